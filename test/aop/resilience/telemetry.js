// OpenTelemetry's own SDK, which is among the clients and not in the library's folder.
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { root } from '../../support/project.js';

const clients = join(root, 'test/clients');
const require = createRequire(join(clients, 'package.json'));
const { metrics } = require('@opentelemetry/api');
const { MeterProvider, MetricReader } = require('@opentelemetry/sdk-metrics');

class Reader extends MetricReader {
  async onForceFlush() {}
  async onShutdown() {}
}

/** Until the test ends, the process runs in a folder where the API is found. */
export function installApi(t) {
  const before = process.cwd();
  process.chdir(clients);
  t.teardown(() => process.chdir(before));
}

/** Returns the way to read the histograms, and each series of theirs as `name error count`. */
export function registerSdk(t) {
  const reader = new Reader();
  metrics.setGlobalMeterProvider(new MeterProvider({ readers: [reader] }));
  t.teardown(() => metrics.disable());
  return async () => {
    const histograms = (await reader.collect()).resourceMetrics.scopeMetrics.flatMap((scope) => scope.metrics);
    const lineOf = ({ attributes, value }) => `${Object.values(attributes).join(' ')} ${value.count}`;
    return { histograms, series: histograms.flatMap(({ dataPoints }) => dataPoints.map(lineOf)).sort() };
  };
}
