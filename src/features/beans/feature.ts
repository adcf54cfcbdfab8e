import type { Feature } from '../../config/extension/feature.js';
import { CustomScopeConfigurer } from '../../factorybean/container/scopes/custom-scope-configurer.js';
import { defineBuiltIns } from '../../factorybean/definitions/built-in.js';
import { withFactorySettings } from './factory-settings.js';
import { asJavaCollection } from './java-collections.js';

/** The built-ins of Spring's own `beans` package. The elements of that namespace are read by src/config. */
export const BEANS: Feature = {
  namespace: 'beans',
  lackingElements: {
    'replaced-method': 'Use around advice that does not proceed.',
    meta: 'Remove it, or keep the note in <description>.',
  },
  extendBean: (reader, bean, definition) => asJavaCollection(withFactorySettings(reader, bean, definition)),
  lazyBuiltIns: {
    names: /(^|\.)((List|Set|Map|Properties|FieldRetrieving|MethodInvoking)Factory|MethodInvoking)Bean$/,
    load: async () => (await import('./factory-built-ins.js')).FACTORY_BUILT_INS,
  },
  builtIns: defineBuiltIns('beans.factory.config', {
    CustomScopeConfigurer: { type: CustomScopeConfigurer, properties: { scopes: 'strings' } },
  }),
};
