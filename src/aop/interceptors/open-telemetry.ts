import { types } from 'node:util';
import { messageOf } from '../../errors.js';
import type { Invocation } from '../advice/advice.js';
import { declareKind } from '../advice/kinds.js';
import { declareRole } from '../engine/roles.js';
import { currentDeadline } from '../lifetime/deadline.js';
import { GENERATOR_METHODS, overrideMethod, type Failure } from '../lifetime/lasting-results.js';
import { untilEnded } from '../lifetime/until-ended.js';
import { ignore } from '../support/promises.js';
import { classOf } from '../types/type.js';
import { classNameOfCall, mayBePutOff, nameOfCall } from './calls.js';
import { ConfigurableInterceptor, type Options } from './configurable.js';
import { isError, show } from './logging.js';
import { loadOpenTelemetry, type OpenTelemetryApi, type Span, type Tracer } from './open-telemetry-api.js';

/** An error passes through the span of each call that it fails, and only the first gets its stack. */
const recorded = new WeakSet<object>();

/** The attribute `code.function.name`. */
export function functionNameOf(invocation: Invocation): string {
  return `${classNameOfCall(invocation)}.${invocation.method.name}`;
}

/** The attribute `error.type`. */
export function typeOfError(error: unknown): string {
  if (!isError(error)) return '_OTHER';
  const { name } = classOf(error);
  // One class stands for all of the web's errors, such as AbortError.
  return (name === 'DOMException' ? error.name : name) || '_OTHER';
}

function recordFailure(span: Span, code: number, error: unknown): void {
  span.setAttribute('error.type', typeOfError(error));
  // What is thrown without being an error is data, which is not recorded.
  if (!isError(error)) {
    span.setStatus({ code });
    return;
  }
  span.setStatus({ code, message: messageOf(error) });
  if (!recorded.has(error)) span.recordException(error);
  recorded.add(error);
}

/** Makes an active span round each call. It ends when the call has settled, or its generator has ended. */
export class OpenTelemetryInterceptor extends ConfigurableInterceptor {
  /** The instrumentation scope of the spans. */
  tracerName = 'beanweave';
  /** Record the arguments too. They often hold passwords and personal data. */
  recordArguments = false;

  #api: OpenTelemetryApi | undefined;

  static {
    declareRole(this.prototype, 'observer');
    declareKind(this.prototype, 'bystander');
  }

  constructor(options?: Options<OpenTelemetryInterceptor, 'tracerName' | 'recordArguments'>) {
    super();
    this.configure(options);
  }

  /** A container calls this before `afterPropertiesSet`. @internal */
  findApiFrom(configFolder: string | undefined): OpenTelemetryApi {
    return (this.#api ??= loadOpenTelemetry(configFolder, 'OpenTelemetryInterceptor'));
  }

  override afterPropertiesSet(): void {
    super.afterPropertiesSet();
    this.demand('tracerName', typeof this.tracerName === 'string' && this.tracerName !== '', 'text');
    this.demand('recordArguments', typeof this.recordArguments === 'boolean', 'true or false');
    this.findApiFrom(undefined);
  }

  invoke(invocation: Invocation): unknown {
    const { context, trace, SpanStatusCode } = this.findApiFrom(undefined);
    // The tracer is not kept, since the program may replace its provider.
    const span = this.#start(trace.getTracer(this.tracerName), invocation);
    const active = trace.setSpan(context.active(), span);
    const ended = (failure?: Failure): void => {
      if (failure && span.isRecording()) recordFailure(span, SpanStatusCode.ERROR, failure.error);
      span.end();
    };
    const deadline = currentDeadline();
    const wasInTime = !deadline?.reason;
    const follows = (value: unknown): boolean => {
      // After a timeout, no caller is going to get the generator and finish it.
      if (!types.isGeneratorObject(value) || (wasInTime && deadline?.reason)) return false;
      // A generator's body runs in the flow of whoever asks for its next value.
      for (const name of GENERATOR_METHODS) {
        overrideMethod(value, name, (resume, args) => context.with(active, () => resume(...args)));
      }
      return true;
    };
    const watch = { isPromised: mayBePutOff(invocation), follows, ended, unawaited: ignore };
    return context.with(active, () => untilEnded(() => invocation.proceed(), watch));
  }

  #start(tracer: Tracer, invocation: Invocation): Span {
    const attributes = { 'code.function.name': functionNameOf(invocation) };
    const span = tracer.startSpan(nameOfCall(invocation), { attributes });
    if (this.recordArguments && span.isRecording()) span.setAttribute('beanweave.arguments', invocation.args.map(show));
    return span;
  }
}
