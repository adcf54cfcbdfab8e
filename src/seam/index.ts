// All that an optional feature sees of the loader and the container. It is internal.
//
// A feature is a folder of src/features, and a line in src/features.ts. This one would add <audit:log level="..."/>:
//
//   export const AUDIT: Feature<{ readonly auditLog?: { readonly level: string } }> = {
//     namespace: 'audit',
//     sections: [{
//       key: 'auditLog', element: 'audit:log', turn: 'after beans', repeats: 'single',
//       readXml: (reading, element) => reading.leafNode(element, rules({ level: ATTRIBUTE.nonEmpty }), ['level']),
//       async declare(reader, { auditLog }, { declarations }) {
//         const { AuditLog } = await import('./built-ins.js'); // Only a config that has the key loads this.
//         const level = reader.written(auditLog!, 'level');
//         if (level) declarations.add(builtInDefinition(AuditLog, 'auditLog', level.place, { level: text(level.text, level.place) }));
//       },
//     }],
//   };
//
// Its built-ins.ts describes the class with `defineBuiltIns`, and its schema.json the key. From there on AuditLog is a
// bean like any other: it is rehearsed, explained and destroyed, and reaches its container in `[START]`.
//
// A singleton built-in with `start()`, `stop()` and `getPhase()` or `isAutoStartup()` takes part in the phases, as a
// user's bean does; without `getPhase()` it is in the default one. A rehearsal calls none of those. Its container has
// `shutdown.keepOpenFor(what, cutShort)` for work that close() must wait for, `shutdown.grace.over` to hear that the time
// is up, and `events.announce(event)`, which costs nothing where nothing listens. A built-in that calls users'
// methods finds the object with `receiverOf`, and tells `explain` and `graph` by adding to `container.duties`.

// The feature itself.
export type { Feature } from '../config/extension/feature.js';

// From XML to the document.
export { ATTRIBUTE, rules, type Convert } from '../config/xml/attribute-rules.js';
export type { Element } from '../config/xml/elements.js';
export { placedAt, type Placed, type Reading } from '../config/xml/reading.js';

// From the document to definitions.
export type { BlockReader } from '../config/blocks/block-reader.js';
export type { Declarations } from '../config/definitions/declarations.js';
export { useSharedCreator } from '../config/definitions/shared-creator.js';
export { listOf, type OneOrMany } from '../config/document/document.js';
export { builtInDefinition, innerBean, literal, text } from '../factorybean/definitions/built-in-definition.js';
export { propertyOf, scopeOf } from '../factorybean/definitions/definition.js';
export type { BeanDefinition, MapEntry, ValueDefinition } from '../factorybean/definitions/definition.js';

// Built-in classes, and their part in the making of beans.
export { PROXY_FLAGS } from '../factorybean/advisors/built-ins.js';
export { environmentFor } from '../factorybean/advisors/environment.js';
export type { AdvisorWithOrigin } from '../factorybean/advisors/origins.js';
export { receiverOf } from '../factorybean/advisors/receiver.js';
export { BuiltInContext } from '../factorybean/container/contracts/built-in-context.js';
export type { Container, Located } from '../factorybean/container/contracts/container.js';
export { FORGET, START, SUBSTITUTION, type Substitution } from '../factorybean/container/contracts/extension-points.js';
export { missingMethod } from '../factorybean/container/creation/user-calls.js';
export { isUnknown } from '../factorybean/container/contracts/stage.js';
export type { Task } from '../factorybean/container/flow/flow.js';
export {
  allOfKind,
  defineBuiltIns,
  type BuiltIn,
  type Kinds,
  type OwnKind,
} from '../factorybean/definitions/built-in.js';
export { ProxyFactoryBean } from '../factorybean/proxies/proxy-factory-bean.js';
export { Managers } from './managers.js';

// Decorators.
export { enabling } from '../factorybean/configuration/configuration-decorators.js';
export { checkOptions, isFlag, isName, onlyOn } from '../factorybean/configuration/decorator-arguments.js';
export { declareDecoratorAdvisor } from './decorator-advisor.js';
export { needsSwitch } from '../factorybean/definitions/switched-decorators.js';
export { MarkedMethodFinder } from './marked-methods.js';

// Messages.
export { emitWarning, showPlace, type Place, type Report } from '../problems.js';
export { didYouMean, isSlipFor, quoteAll } from '../suggest.js';
export { advisedMethods } from './advised-methods.js';
export { warnOfMisspeltMethods } from './misspelt-methods.js';

// Where features meet.
export type { Audience, Multicaster } from '../factorybean/container/contracts/events.js';
export { openTransactions, provideTransactions, tellWatchers, watchTransactions } from './transactions.js';
export type { Outcome, TransactionPart } from './transactions.js';
