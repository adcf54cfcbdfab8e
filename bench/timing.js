import { Bench } from 'tinybench';

/** The median nanoseconds for one operation, where each run of `batch` does `operations` of them. */
export async function nanosecondsEach(operations, batch) {
  const bench = new Bench({ warmupTime: 600, warmupIterations: 20, time: 400, iterations: 20, throws: true });
  const [task] = await bench.add('batch', batch).run();
  return (task.result.latency.p50 * 1e6) / operations;
}
