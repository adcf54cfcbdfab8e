// What an optional feature sees of this layer: the public interface, and what ready-made advice is built from.
export * from './public.js';

// Advice, and the call in hand.
export {
  ACTS_ONCE,
  ADVICE_AT,
  ANSWERS_AT,
  DETAIL_AT,
  IS_IDLE_AT,
  MAY_BE_SKIPPED,
  PREPARE_AT,
} from './advice/abilities.js';
export { Advisor } from './advisors/advisor.js';
export { callScope, evaluatorFor } from './interceptors/call-expressions.js';
export { classOfCall, environmentOfCall, mayBePutOff, nameOfCall } from './interceptors/calls.js';
export { Configurable, ConfigurableInterceptor, LONGEST_TIMER } from './interceptors/configurable.js';
export { exposedProxy, withCurrentProxy } from './engine/aop-context.js';
export { STANDALONE, type ProxyEnvironment } from './proxy/environment.js';
export { innermostTarget } from './shapes/marks.js';
export { declaredOrder, hasMethod, HIGHEST_PRECEDENCE, ORDER, sortedByOrder } from './shapes/roles.js';

// The lifetime of a call.
export { CallLocal, outsideCall, outsideCallInTrace } from './lifetime/call-local.js';
export { checkDeadline, currentDeadline, Deadline, underDeadline } from './lifetime/deadline.js';
export { neverRetry } from './lifetime/final-errors.js';
export { GENERATOR_METHODS, overrideMethod, type Failure } from './lifetime/lasting-results.js';
export { waitersOfSharedWork, watchSharedWork } from './lifetime/shared-work.js';
export type { Shutdown } from './lifetime/shutdown.js';

// Classes and their annotations.
export {
  allMarks,
  annotatedMembers,
  defineCheckedAnnotation,
  findAnnotation,
  placesOfAnnotations,
} from './types/annotations.js';
export { provideBackgroundMethods, runsInBackground } from './types/background-methods.js';
export { describeMethod, inheritedMethod } from './types/method.js';
export { fieldWritesIn, isArrowThatUsesThis, keepsStateInMap, usesPrivateMembers } from './types/own-state.js';
export { isNative } from './types/syntax.js';
export type { Site } from './types/site.js';
export type { TypeNames } from './types/type-names.js';
export {
  classesFrom,
  classOf,
  isInstance,
  isObject,
  isSubtype,
  isType,
  prototypeOf,
  supertypesOf,
  typesOf,
} from './types/type.js';
export type { AnyFunction, Class, Type } from './types/type.js';
