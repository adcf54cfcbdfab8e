// The subjects of the core that many starts never come to, with their files and folders in src. A part is loaded when
// the first of its functions is called (defer-parts.js), so its files must do nothing but declare when they are imported.
// A part pays from a few KB on, and only if ordinary starts call none of it, which test/bundle.test.js checks.
export const PARTS = {
  // All that a generated module has done without.
  sources: [
    'config/classes/choose-export',
    'config/classes/find-file',
    'config/document/schema-validator',
    'config/document/validate',
    'config/reading/',
    'config/source/decode',
    'config/source/read-source',
    'factorybean/stand-ins/simple-class',
  ],
  xml: [
    'config/xml/bean-parts',
    'config/xml/beans',
    'config/xml/blocks',
    'config/xml/check-syntax',
    'config/xml/elements',
    'config/xml/read-xml',
    'config/xml/reading',
    'config/xml/refusals',
    'config/xml/text',
    'config/xml/values',
    'features/aop/xml',
  ],
  featureXml: [
    'features/cache/config/xml',
    'features/context/xml',
    'features/task/config/xml',
    'features/tx/config/xml',
  ],
  yaml: ['config/yaml/'],
  generated: ['config/generated/', 'factorybean/definitions/declared-text'],
  properties: [
    'config/blocks/property-beans',
    'config/blocks/property-locations',
    'config/placeholders/env-file',
    'config/placeholders/java-properties',
  ],
  autowiring: [
    'factorybean/autowiring/autowire-properties',
    'factorybean/autowiring/bean-method-arguments',
    'factorybean/autowiring/by-generated-type',
    'factorybean/autowiring/candidates',
    'factorybean/autowiring/qualifiers',
    'factorybean/autowiring/text-values',
    'factorybean/container/creation/bean-methods',
    'factorybean/container/creation/lookup-methods',
    'factorybean/container/lookup/called-beans',
  ],
  expressions: [
    'aop/interceptors/call-expressions',
    'config/definitions/expression-values',
    'factorybean/container/creation/expression-values',
  ],
  pointcuts: [
    'aop/pointcut-language/bind-either',
    'aop/pointcut-language/match-annotation',
    'aop/pointcut-language/match-arguments',
    'aop/pointcut-language/named-reference',
  ],
  // What looks at a class's source for a parameter that seems to get nothing.
  parameters: ['aop/types/forwarding', 'config/classes/foreign-code', 'factorybean/container/creation/parameter-uses'],
  targets: [
    'factorybean/autoproxy/custom-targets',
    'factorybean/targets/may-be-function',
    'factorybean/targets/mixins',
  ],
  recipes: ['factorybean/container/lookup/compile-recipe'],
  explain: ['aop/pointcut-language/print', 'factorybean/inspection/explain/'],
  fakes: ['config/loading/fakes', 'factorybean/stand-ins/fake'],
  problems: ['config/classes/not-found', 'config/document/schema-messages'],
};
