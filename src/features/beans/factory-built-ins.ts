import { defineBuiltIns, type BuiltIn, type Kinds } from '../../factorybean/definitions/built-in.js';
import { ListFactoryBean, MapFactoryBean, PropertiesFactoryBean, SetFactoryBean } from './collection-factory-beans.js';
import { FieldRetrievingFactoryBean, MethodInvokingBean, MethodInvokingFactoryBean } from './member-factory-beans.js';

const SINGLETON: Kinds = { singleton: 'boolean' };
const TARGET: Kinds = { targetObject: 'object', targetClass: 'export' };
const METHOD: Kinds = { ...TARGET, targetMethod: 'string', staticMethod: 'export', arguments: 'anything' };

export const FACTORY_BUILT_INS: readonly BuiltIn[] = defineBuiltIns('beans.factory.config', {
  ListFactoryBean: {
    type: ListFactoryBean,
    properties: { ...SINGLETON, sourceList: 'anything', targetListClass: 'string' },
    isAdvisable: true,
  },
  SetFactoryBean: {
    type: SetFactoryBean,
    properties: { ...SINGLETON, sourceSet: 'anything', targetSetClass: 'string' },
    isAdvisable: true,
  },
  MapFactoryBean: {
    type: MapFactoryBean,
    properties: { ...SINGLETON, sourceMap: 'anything', targetMapClass: 'string' },
    isAdvisable: true,
  },
  PropertiesFactoryBean: {
    type: PropertiesFactoryBean,
    properties: {
      ...SINGLETON,
      properties: 'anything',
      propertiesArray: 'anything',
      locations: 'anything',
      localOverride: 'boolean',
    },
    isAdvisable: true,
  },
  MethodInvokingBean: { type: MethodInvokingBean, properties: METHOD },
  MethodInvokingFactoryBean: {
    type: MethodInvokingFactoryBean,
    properties: { ...METHOD, ...SINGLETON },
    isAdvisable: true,
  },
  FieldRetrievingFactoryBean: {
    type: FieldRetrievingFactoryBean,
    properties: { ...TARGET, targetField: 'string', staticField: 'export' },
    isAdvisable: true,
  },
});
