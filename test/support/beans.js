// Beans that are made on the spot, for configurations that are objects.
import { loadContext } from 'beanweave';

/** The definition of a bean whose class has these members. */
export function bean(members, definition = {}) {
  class Sample {}
  for (const [name, value] of Object.entries(members))
    Object.defineProperty(Sample.prototype, name, { value, writable: true, configurable: true });
  return { class: Sample, ...definition };
}

/** A log, and a way to load contexts that keeps their warnings and closes them after the test. */
export function recorder(t) {
  const [log, warnings] = [[], []];
  const load = async (config, options) => {
    const ctx = await loadContext(config, { onWarning: (warning) => warnings.push(warning), ...options });
    t.teardown(() => ctx.close().catch(() => {}));
    return ctx;
  };
  return { log, warnings, load, say: (line) => void log.push(line), codes: () => warnings.map(({ code }) => code) };
}

export const boom = new Error('boom');

export function explode() {
  throw boom;
}

export const never = () => new Promise(() => {});

/** What the work throws or rejects with. */
export async function errorOf(work) {
  try {
    await work();
  } catch (error) {
    return error;
  }
  throw new Error('It did not fail.');
}
