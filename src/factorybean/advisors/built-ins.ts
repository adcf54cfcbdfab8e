// Advisors, pointcuts and ready-made advice as beans.
import { dirname, resolve } from 'node:path';
import {
  DelegatePerTargetObjectIntroductionInterceptor,
  DelegatingIntroductionInterceptor,
} from '../../aop/advice/introductions.js';
import { DefaultPointcutAdvisor } from '../../aop/advisors/advisor.js';
import { DefaultIntroductionAdvisor } from '../../aop/advisors/introduction-advisor.js';
import {
  AspectJExpressionPointcutAdvisor,
  NameMatchMethodPointcutAdvisor,
  RegexpMethodPointcutAdvisor,
} from '../../aop/advisors/pattern-advisors.js';
import { ConcurrencyThrottleInterceptor } from '../../aop/interceptors/concurrency-throttle.js';
import { ExposeInvocationInterceptor } from '../../aop/interceptors/expose-invocation.js';
import { OpenTelemetryInterceptor } from '../../aop/interceptors/open-telemetry.js';
import { PerformanceMonitorInterceptor } from '../../aop/interceptors/performance-monitor.js';
import {
  BREAKER_NUMBERS,
  CircuitBreakerInterceptor,
  CircuitStateChangedEvent,
} from '../../aop/interceptors/resilience/circuit-breaker.js';
import { FallbackInterceptor } from '../../aop/interceptors/resilience/fallback.js';
import { MetricsInterceptor } from '../../aop/interceptors/resilience/metrics.js';
import { RateLimitInterceptor } from '../../aop/interceptors/resilience/rate-limit.js';
import { RetryInterceptor } from '../../aop/interceptors/retry.js';
import { TimeoutInterceptor } from '../../aop/interceptors/timeout.js';
import { DebugInterceptor, SimpleTraceInterceptor } from '../../aop/interceptors/trace.js';
import { AnnotationMatchingPointcut } from '../../aop/pointcuts/annotation-pointcut.js';
import { ComposablePointcut } from '../../aop/pointcuts/composable-pointcut.js';
import { ControlFlowPointcut } from '../../aop/pointcuts/control-flow-pointcut.js';
import { AspectJExpressionPointcut } from '../../aop/pointcuts/expression-pointcut.js';
import { JdkRegexpMethodPointcut, NameMatchMethodPointcut } from '../../aop/pointcuts/name-pointcuts.js';
import { checkedPointcut } from '../../aop/pointcuts/pointcut.js';
import { DefaultAdvisorAdapterRegistry } from '../../aop/proxy/adapter-registry.js';
import { ignore } from '../../aop/support/promises.js';
import { BuiltInContext } from '../container/contracts/built-in-context.js';
import { allOfKind, defineBuiltIns, type BuiltIn, type Kinds } from '../definitions/built-in.js';
import { convertText } from '../definitions/convert.js';
import { propertyOf, type Argument } from '../definitions/definition.js';
import { AdvisorAdapterRegistrationManager } from './adapter-registration.js';
import { DefaultBeanFactoryPointcutAdvisor } from './named-advice-advisor.js';
import { expectPatternMatch } from './pattern-matches.js';

function settleExpression(pointcut: AspectJExpressionPointcut, context = BuiltInContext.of(pointcut)): void {
  const { blueprint, diagnostics } = context.container;
  pointcut.settleIn(blueprint.names, diagnostics.observer(context.definition, context.placeOf('expression')));
}

function settleAdvisor(advisor: DefaultPointcutAdvisor): void {
  const context = BuiltInContext.of(advisor);
  if (advisor instanceof AspectJExpressionPointcutAdvisor) settleExpression(advisor.pointcut, context);
  if (advisor instanceof NameMatchMethodPointcutAdvisor || advisor instanceof RegexpMethodPointcutAdvisor)
    expectPatternMatch(advisor.pointcut, context);
  const place = context.placeOf(propertyOf(context.definition, 'expression') ? 'expression' : 'pointcut');
  context.at(place, () => advisor.pointcut && checkedPointcut(advisor.pointcut));
  const isNamed = advisor instanceof DefaultBeanFactoryPointcutAdvisor && advisor.adviceBeanName !== undefined;
  // A subclass's getter may give what its init method is still to make.
  const hasOwnGetter = advisor.getAdvice !== DefaultPointcutAdvisor.prototype.getAdvice;
  if (advisor.advice === undefined && !isNamed && !hasOwnGetter)
    throw context.error('BW_UNKNOWN_ADVICE', "is an advisor, but has no 'advice'.");
}

function settleOpenTelemetry(interceptor: OpenTelemetryInterceptor | MetricsInterceptor): void {
  const path = BuiltInContext.of(interceptor).placeOf()?.file.path;
  interceptor.findApiFrom(path && resolve(dirname(path)));
}

// Where only the real bean can show that it is fit, a rehearsal goes on as if it were.
function settleFallback(fallback: FallbackInterceptor): void {
  const { bean, method = '' } = fallback;
  if (bean && BuiltInContext.of(fallback).container.stage.mayGainMethod(bean, method))
    fallback.bean = { [method]: ignore };
}

function settleRateLimit(limit: RateLimitInterceptor): void {
  if (BuiltInContext.of(limit).container.stage.mayHaveMore(limit.client)) limit.client = undefined;
}

/** A bean may hold a breaker to read its state, so a reload keeps the very object where it can. */
function adjustBreaker(running: CircuitBreakerInterceptor, twin: CircuitBreakerInterceptor): void {
  for (const property of BREAKER_NUMBERS) running[property] = twin[property];
}

function isUnnamedFlag({ name, value }: Argument): boolean {
  if (name !== undefined) return false;
  if (value.kind === 'literal') return typeof value.value === 'boolean';
  return value.kind === 'text' && convertText(value.text, 'boolean') !== undefined;
}

export const ORDERED: Kinds = { order: 'number' };
export const PROXY_FLAGS = allOfKind('boolean', ['proxyTargetClass', 'optimize', 'exposeProxy', 'opaque', 'frozen']);
const ADVISOR: Kinds = { ...ORDERED, advice: 'advice' };
const FILTERED: Kinds = { classFilter: 'collaborator' };
const NAMES: Kinds = { mappedName: 'string', mappedNames: 'strings' };
const PATTERNS: Kinds = { pattern: 'string', patterns: 'strings' };
const LOGGING: Kinds = { ...ORDERED, logger: 'object', level: 'string', logArguments: 'boolean' };

export const ADVISOR_BUILT_INS: readonly BuiltIn[] = [
  ...defineBuiltIns('aop.framework.adapter', {
    DefaultAdvisorAdapterRegistry: { type: DefaultAdvisorAdapterRegistry },
    AdvisorAdapterRegistrationManager: { type: AdvisorAdapterRegistrationManager },
  }),
  ...defineBuiltIns('aop.aspectj', {
    AspectJExpressionPointcut: {
      type: AspectJExpressionPointcut,
      properties: { expression: 'expression' },
      args: { expression: 'expression' },
      settle: settleExpression,
    },
    AspectJExpressionPointcutAdvisor: {
      type: AspectJExpressionPointcutAdvisor,
      properties: { ...ADVISOR, expression: 'expression' },
      args: { expression: 'expression', advice: 'advice' },
      settle: settleAdvisor,
    },
  }),
  ...defineBuiltIns('aop.support', {
    DefaultPointcutAdvisor: {
      type: DefaultPointcutAdvisor,
      properties: { ...ADVISOR, pointcut: 'pointcut' },
      args: { pointcut: 'pointcut', advice: 'advice' },
      settle: settleAdvisor,
    },
    DefaultBeanFactoryPointcutAdvisor: {
      type: DefaultBeanFactoryPointcutAdvisor,
      properties: { ...ADVISOR, pointcut: 'pointcut', adviceBeanName: 'adviceName' },
      settle: settleAdvisor,
    },
    NameMatchMethodPointcutAdvisor: {
      type: NameMatchMethodPointcutAdvisor,
      properties: { ...ADVISOR, ...NAMES },
      args: { advice: 'advice' },
      settle: settleAdvisor,
    },
    RegexpMethodPointcutAdvisor: {
      type: RegexpMethodPointcutAdvisor,
      properties: { ...ADVISOR, ...PATTERNS },
      args: { patterns: 'strings', advice: 'advice' },
      settle: settleAdvisor,
    },
    NameMatchMethodPointcut: {
      type: NameMatchMethodPointcut,
      properties: { ...FILTERED, ...NAMES },
      settle: expectPatternMatch,
    },
    JdkRegexpMethodPointcut: {
      type: JdkRegexpMethodPointcut,
      properties: { ...FILTERED, ...PATTERNS, excludedPattern: 'string', excludedPatterns: 'strings' },
      settle: expectPatternMatch,
    },
    ComposablePointcut: {
      type: ComposablePointcut,
      args: { pointcut: 'pointcut' },
      otherArgs: { classFilter: 'collaborator', methodMatcher: 'collaborator' },
    },
    ControlFlowPointcut: { type: ControlFlowPointcut, args: { clazz: 'type', methodName: 'string' } },
    DefaultIntroductionAdvisor: {
      type: DefaultIntroductionAdvisor,
      properties: { ...ORDERED, ...FILTERED },
      args: { advice: 'mixin', intf: 'type' },
    },
    DelegatingIntroductionInterceptor: {
      type: DelegatingIntroductionInterceptor,
      args: { delegate: 'mixin', intf: 'type' },
    },
    DelegatePerTargetObjectIntroductionInterceptor: {
      type: DelegatePerTargetObjectIntroductionInterceptor,
      args: { defaultImplType: 'type', interfaceType: 'type' },
    },
  }),
  ...defineBuiltIns('aop.support.annotation', {
    AnnotationMatchingPointcut: {
      type: AnnotationMatchingPointcut,
      args: { classAnnotationType: 'annotation', methodAnnotationType: 'annotation', checkInherited: 'boolean' },
      otherArgs: { classAnnotationType: 'annotation', checkInherited: 'boolean' },
      meansOtherArgs: (args) => args.some(isUnnamedFlag),
      factories: {
        forClassAnnotation: { annotation: 'annotation' },
        forMethodAnnotation: { annotation: 'annotation' },
      },
    },
  }),
  ...defineBuiltIns('aop.interceptor', {
    SimpleTraceInterceptor: { type: SimpleTraceInterceptor, properties: LOGGING },
    DebugInterceptor: { type: DebugInterceptor, properties: LOGGING },
    PerformanceMonitorInterceptor: {
      type: PerformanceMonitorInterceptor,
      properties: { ...LOGGING, prefix: 'string', suffix: 'string' },
    },
    ConcurrencyThrottleInterceptor: {
      type: ConcurrencyThrottleInterceptor,
      properties: { ...ORDERED, concurrencyLimit: 'number', maxQueue: 'number' },
    },
    ExposeInvocationInterceptor: { type: ExposeInvocationInterceptor, properties: ORDERED },
  }),
  ...defineBuiltIns(undefined, {
    OpenTelemetryInterceptor: {
      type: OpenTelemetryInterceptor,
      properties: { ...ORDERED, tracerName: 'string', recordArguments: 'boolean' },
      settle: settleOpenTelemetry,
    },
    RetryInterceptor: {
      type: RetryInterceptor,
      properties: {
        ...allOfKind('number', ['order', 'maxAttempts', 'delay', 'multiplier', 'maxDelay', 'jitter']),
        retryOn: 'types',
        noRetryOn: 'types',
        retryWhen: 'callExpression',
      },
    },
    CircuitBreakerInterceptor: {
      type: CircuitBreakerInterceptor,
      properties: {
        ...allOfKind('number', ['order', ...BREAKER_NUMBERS]),
        failOn: 'types',
        ignore: 'types',
        failWhen: 'callExpression',
      },
      adjustable: { properties: BREAKER_NUMBERS, adjust: adjustBreaker },
    },
    CircuitStateChangedEvent: { type: CircuitStateChangedEvent },
    FallbackInterceptor: {
      type: FallbackInterceptor,
      properties: { ...ORDERED, method: 'string', bean: 'object', fallbackOn: 'types' },
      settle: settleFallback,
    },
    MetricsInterceptor: { type: MetricsInterceptor, properties: ORDERED, settle: settleOpenTelemetry },
    RateLimitInterceptor: {
      type: RateLimitInterceptor,
      properties: {
        ...allOfKind('number', ['order', 'limit', 'period', 'maxWait']),
        key: 'callExpression',
        client: 'object',
        name: 'string',
      },
      settle: settleRateLimit,
    },
    TimeoutInterceptor: { type: TimeoutInterceptor, properties: { ...ORDERED, timeout: 'number' } },
  }),
];
