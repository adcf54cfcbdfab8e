// The part of the public interface that needs no container.
export {
  DefaultAdvisorAdapterRegistry,
  GlobalAdvisorAdapterRegistry,
  type AdvisorAdapter,
} from './proxy/adapter-registry.js';
export type {
  AfterReturningAdvice,
  Invocation,
  JoinPoint,
  MethodBeforeAdvice,
  MethodInterceptor,
  MethodSignature,
  ThrowsAdvice,
} from './advice/advice.js';
export {
  DelegatePerTargetObjectIntroductionInterceptor,
  DelegatingIntroductionInterceptor,
} from './advice/introductions.js';
export { DefaultPointcutAdvisor, StaticMethodMatcherPointcutAdvisor, type Advisor } from './advisors/advisor.js';
export type { PointcutAdvisor } from './advisors/spring-advisor.js';
export { DefaultIntroductionAdvisor } from './advisors/introduction-advisor.js';
export {
  AspectJExpressionPointcutAdvisor,
  NameMatchMethodPointcutAdvisor,
  RegexpMethodPointcutAdvisor,
} from './advisors/pattern-advisors.js';
export { AspectJProxyFactory } from './aspects/aspectj-proxy-factory.js';
export { ConcurrencyThrottleInterceptor } from './interceptors/concurrency-throttle.js';
export { ExposeInvocationInterceptor } from './interceptors/expose-invocation.js';
export { OpenTelemetryInterceptor } from './interceptors/open-telemetry.js';
export { PerformanceMonitorInterceptor } from './interceptors/performance-monitor.js';
export { CircuitBreakerInterceptor, CircuitStateChangedEvent } from './interceptors/resilience/circuit-breaker.js';
export { FallbackInterceptor } from './interceptors/resilience/fallback.js';
export { MetricsInterceptor } from './interceptors/resilience/metrics.js';
export { RateLimitInterceptor } from './interceptors/resilience/rate-limit.js';
export { RetryInterceptor } from './interceptors/retry.js';
export { TimeoutInterceptor } from './interceptors/timeout.js';
export { DebugInterceptor, SimpleTraceInterceptor } from './interceptors/trace.js';
export { AnnotationMatchingPointcut } from './pointcuts/annotation-pointcut.js';
export { ComposablePointcut, Pointcuts } from './pointcuts/composable-pointcut.js';
export { ControlFlowPointcut } from './pointcuts/control-flow-pointcut.js';
export { AspectJExpressionPointcut } from './pointcuts/expression-pointcut.js';
export { JdkRegexpMethodPointcut, NameMatchMethodPointcut } from './pointcuts/name-pointcuts.js';
export {
  DynamicMethodMatcherPointcut,
  StaticMethodMatcherPointcut,
  type ClassFilter,
  type MethodMatcher,
  type Pointcut,
} from './pointcuts/pointcut.js';
export type { Advised, AdvisedListener, ProxyKindSelector } from './proxy/advised.js';
export { AopContext } from './engine/aop-context.js';
export { ProxyFactory } from './proxy/proxy-factory.js';
export { getAdvised, isAopProxy, isClassProxy, isInterfaceProxy } from './proxy/state.js';
export {
  EmptyTargetSource,
  HotSwappableTargetSource,
  SingletonTargetSource,
  type TargetSource,
} from './targets/target-source.js';
export { annotate, defineAnnotation, type AnnotationType, type Decorator } from './types/annotations.js';
export type { Method } from './types/method.js';
export { defineInterface } from './types/tokens.js';
export type { Interface, Signature } from './types/type.js';
