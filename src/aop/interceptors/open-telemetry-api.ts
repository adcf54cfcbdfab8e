// `@opentelemetry/api` is an optional peer. Only what is used of it is declared here, so that nobody needs its types.
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { BeanweaveError } from '../../errors.js';
import lazy from '../../lazy-modules.cjs';
import { leaveTraceOutsideCalls } from '../lifetime/call-local.js';

export interface Span {
  setAttribute(name: string, value: string | string[]): unknown;
  setStatus(status: { code: number; message?: string }): unknown;
  recordException(error: object): void;
  isRecording(): boolean;
  end(): void;
}

export interface Tracer {
  startSpan(name: string, options: { attributes: Record<string, string> }): Span;
}

export interface MeterProvider {
  getMeter(name: string): {
    createHistogram(name: string, options: object): { record(value: number, attributes: object): void };
  };
}

export interface OpenTelemetryApi {
  readonly metrics: { getMeterProvider(): MeterProvider };
  readonly trace: { getTracer(name: string): Tracer; setSpan(context: object, span: Span): object };
  readonly context: { active(): object; with<Result>(context: object, work: () => Result): Result };
  readonly ROOT_CONTEXT: object;
  readonly SpanStatusCode: { readonly ERROR: number };
}

const PACKAGE = '@opentelemetry/api';

const adopted = new WeakSet<OpenTelemetryApi>();

/** The timers of a long-lived bean must not add their spans to the trace of the call that it was first needed for. */
function adopt(api: OpenTelemetryApi): OpenTelemetryApi {
  if (!adopted.has(api)) leaveTraceOutsideCalls((work) => api.context.with(api.ROOT_CONTEXT, work));
  adopted.add(api);
  return api;
}

function isMissing(error: unknown): boolean {
  return (error as NodeJS.ErrnoException).code === 'MODULE_NOT_FOUND';
}

/** The copy that the program itself uses: as seen from its configuration, from beanweave, or from where it runs. */
export function loadOpenTelemetry(configFolder: string | undefined, neededBy: string): OpenTelemetryApi {
  const from = (folder: string) => (): unknown => createRequire(join(folder, 'package.json'))(PACKAGE);
  const ways = [...(configFolder ? [from(configFolder)] : []), lazy.openTelemetry, from(process.cwd())];
  for (const load of ways) {
    try {
      return adopt(load() as OpenTelemetryApi);
    } catch (error) {
      if (!isMissing(error)) throw error;
    }
  }
  throw new BeanweaveError(
    'BW_CLASS_NOT_FOUND',
    `${neededBy} needs the package '${PACKAGE}', which is not installed.\nRun: npm install ${PACKAGE}`,
  );
}
