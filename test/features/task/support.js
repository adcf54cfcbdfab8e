import { join } from 'node:path';
import FakeTimers from '@sinonjs/fake-timers';
import { annotate, loadContext } from 'beanweave';
import { project, xml } from '../../support/project.js';

export const [SECOND, MINUTE, HOUR, DAY] = [1000, 60_000, 3_600_000, 86_400_000];
export const turn = () => new Promise(setImmediate);
export const codesOf = (warnings) => warnings.map(({ code }) => code);

export function gate() {
  let open;
  const promise = new Promise((resolve) => (open = resolve));
  return Object.assign(promise, { open });
}

/** Whether a promise is still pending once all that needs no timer and no server has run. */
export async function isPending(promise) {
  const later = async () => {
    for (let turns = 0; turns < 5; turns++) await turn();
    return true;
  };
  return Promise.race([Promise.allSettled([promise]).then(() => false), later()]);
}

/** A class with these methods. `decorators` has one or several for some of them. */
export function classWith(methods, decorators = {}) {
  class Sample {}
  for (const [name, value] of Object.entries(methods))
    Object.defineProperty(Sample.prototype, name, { value, writable: true, configurable: true });
  for (const [name, given] of Object.entries(decorators))
    for (const decorator of [given].flat()) annotate(Sample, name, decorator);
  return Sample;
}

/** Its `tickAsync` fires the timers one by one, and `jump` is a stall. It is removed when the test ends. */
export function fakeClock(t, now = '2027-01-04T00:00:00.500Z') {
  const toFake = ['setTimeout', 'clearTimeout', 'setInterval', 'clearInterval', 'Date'];
  const clock = FakeTimers.install({ now: new Date(now), toFake, shouldClearNativeTimers: true, loopLimit: 1e6 });
  t.teardown(() => clock.uninstall());
  const start = clock.now;
  return Object.assign(clock, {
    seconds: () => Math.round((clock.now - start) / SECOND),
    wait: (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds)),
  });
}

/** The context, with the warnings that it gives. It is closed when the test ends. */
export async function load(t, config, options) {
  const warnings = [];
  const ctx = await loadContext(config, { onWarning: (warning) => warnings.push(warning), ...options });
  t.teardown(() => ctx.close());
  return Object.assign(ctx, { warnings });
}

/** A context in which the bean `job` has one scheduled method. */
export function loadJob(t, run, schedule, beans, options) {
  const scheduled = [{ ref: 'job', method: 'run', ...schedule }];
  return load(t, { beans: { job: { class: classWith({ run }) }, ...beans }, scheduled }, options);
}

/** Text that starts with `<` is the body of an XML file, and any other a YAML file. */
export function fileOf(text, files) {
  const [name, content] = text.trimStart().startsWith('<') ? ['app.xml', xml(text)] : ['app.yaml', text];
  return join(project({ [name]: content, ...files }), name);
}
