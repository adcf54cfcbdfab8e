import type { Class } from '../../aop/types/type.js';
import { defineBuiltIns, type BuiltIn, type BuiltInSpec, type Kinds } from '../../factorybean/definitions/built-in.js';
import { ListFactoryBean, MapFactoryBean, PropertiesFactoryBean, SetFactoryBean } from './collection-factory-beans.js';
import { FieldRetrievingFactoryBean, MethodInvokingBean, MethodInvokingFactoryBean } from './member-factory-beans.js';

const SINGLETON: Kinds = { singleton: 'boolean' };
const TARGET: Kinds = { targetObject: 'object', targetClass: 'export' };
const METHOD: Kinds = { ...TARGET, targetMethod: 'string', staticMethod: 'export', arguments: 'anything' };
const FIELD: Kinds = { ...TARGET, targetField: 'string', staticField: 'export' };

/** A factory that, with its product, is open to advice as a user's bean is. */
const advisable = (type: Class, properties: Kinds): BuiltInSpec => ({ type, properties, isAdvisable: true });

export const FACTORY_BUILT_INS: readonly BuiltIn[] = defineBuiltIns('beans.factory.config', {
  ListFactoryBean: advisable(ListFactoryBean, { ...SINGLETON, sourceList: 'anything', targetListClass: 'string' }),
  SetFactoryBean: advisable(SetFactoryBean, { ...SINGLETON, sourceSet: 'anything', targetSetClass: 'string' }),
  MapFactoryBean: advisable(MapFactoryBean, { ...SINGLETON, sourceMap: 'anything', targetMapClass: 'string' }),
  PropertiesFactoryBean: advisable(PropertiesFactoryBean, {
    ...SINGLETON,
    properties: 'anything',
    propertiesArray: 'anything',
    locations: 'anything',
    localOverride: 'boolean',
  }),
  MethodInvokingBean: { type: MethodInvokingBean, properties: METHOD },
  MethodInvokingFactoryBean: advisable(MethodInvokingFactoryBean, { ...METHOD, ...SINGLETON }),
  FieldRetrievingFactoryBean: advisable(FieldRetrievingFactoryBean, FIELD),
});
