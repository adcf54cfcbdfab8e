// Makes a proxy with a configuration of its own, and calls it once. Only a class's first proxy compiles code.
import assert from 'node:assert/strict';
import { ProxyFactory } from '../../dist/bundle/index.js';
import { ADVICE_CLASSES, importApplication, SERVICES, times, total } from '../application.js';
import { contextOf, countsOf, prototypeProxies } from '../contexts.js';
import { nanosecondsEach } from '../timing.js';

async function timeMaking(app, make, counts) {
  let batches = 0;
  const batch = () => {
    batches++;
    app.callers.forEach((call, at) => call([make(at)], 1));
  };
  batch();
  const compiled = [];
  globalThis.Function = new Proxy(Function, {
    construct: (Real, args) => (compiled.push(args.at(-1)), new Real(...args)),
  });
  // So much code runs here that a warm-up by the clock is too short on a busy machine.
  times(1000, batch);
  const figure = await nanosecondsEach(SERVICES, batch);
  assert.equal(compiled.filter((source) => /beanweave-(chain|proxy)-/.test(source)).length, 0);
  assert.equal(total(counts()), batches * SERVICES);
  return figure;
}

export async function byFactory({ folder }) {
  const app = await importApplication(folder);
  const advice = app.interceptors.map((Class) => new Class());
  const make = (at) => {
    const factory = new ProxyFactory(new app.services[at]());
    factory.addAdvice(advice[at % ADVICE_CLASSES]);
    return factory.getProxy();
  };
  return timeMaking(app, make, () => advice.map(({ count }) => count));
}

export async function byContext({ folder, bean }) {
  const app = await importApplication(folder);
  const context = await contextOf(folder, app, prototypeProxies([bean]));
  const names = times(SERVICES, (at) => bean + at);
  return timeMaking(
    app,
    (at) => context.getBean(names[at]),
    () => countsOf(context),
  );
}
