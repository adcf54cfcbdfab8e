import type { Invocation } from '../../advice/advice.js';
import { declareKind } from '../../advice/kinds.js';
import { declareRole } from '../../engine/roles.js';
import { memoize } from '../../support/memoize.js';
import { proceedThen } from '../calls.js';
import { ConfigurableInterceptor, type Options } from '../configurable.js';
import { loadOpenTelemetry, type MeterProvider, type OpenTelemetryApi } from '../open-telemetry-api.js';
import { functionNameOf, typeOfError } from '../open-telemetry.js';

/** The SDK's own buckets are made for milliseconds. */
const BUCKETS = [0.001, 0.005, 0.01, 0.025, 0.05, 0.075, 0.1, 0.25, 0.5, 0.75, 1, 2.5, 5, 7.5, 10, 30, 60];

/** One for each provider, whichever interceptor asks. A meter that was fetched before an SDK came never records. */
const histogramOf = memoize((provider: MeterProvider) =>
  provider.getMeter('beanweave').createHistogram('beanweave.call.duration', {
    description: 'The duration of calls to advised methods.',
    unit: 's',
    advice: { explicitBucketBoundaries: BUCKETS },
  }),
);

/**
 * Records how long each call took to settle, in the OpenTelemetry histogram `beanweave.call.duration`.
 *
 * @example
 * factory.addAdvice(new MetricsInterceptor());
 */
export class MetricsInterceptor extends ConfigurableInterceptor {
  #api: OpenTelemetryApi | undefined;

  static {
    declareRole(this.prototype, 'observer');
    declareKind(this.prototype, 'metrics');
  }

  constructor(options?: Options<MetricsInterceptor, never>) {
    super();
    this.configure(options);
  }

  /** A container calls this before `afterPropertiesSet`. @internal */
  findApiFrom(configFolder: string | undefined): OpenTelemetryApi {
    return (this.#api ??= loadOpenTelemetry(configFolder, 'MetricsInterceptor'));
  }

  override afterPropertiesSet(): void {
    super.afterPropertiesSet();
    this.findApiFrom(undefined);
  }

  invoke(invocation: Invocation): unknown {
    const { metrics } = this.findApiFrom(undefined);
    const attributes: Record<string, string> = { 'code.function.name': functionNameOf(invocation) };
    const start = performance.now();
    return proceedThen(invocation, (outcome, failed) => {
      if (failed) attributes['error.type'] = typeOfError(outcome);
      histogramOf(metrics.getMeterProvider()).record((performance.now() - start) / 1000, attributes);
    });
  }
}
