// Calls to 24 classes through 12 classes of advice, all warmed up together.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import tsAspect from 'ts-aspect';
import { annotate, AspectJProxyFactory, NameMatchMethodPointcutAdvisor, ProxyFactory } from '../../dist/index.js';
import { Around, Aspect } from '../../dist/decorators.js';
import { ADVICE_CLASSES, MOST_LAYERS, SERVICES, times } from '../application.js';
import { nanosecondsEach } from '../timing.js';

const importApplication = (folder) => import(pathToFileURL(join(folder, 'application.mjs')));
const instancesOf = (classes) => classes.map((Class) => new Class());
const chainFor = (service, advice, layers) => times(layers, (layer) => advice[(service + layer) % ADVICE_CLASSES]);
const total = (numbers) => numbers.reduce((sum, each) => sum + each, 0);

function proxyOf(target, chain) {
  const factory = new ProxyFactory(target);
  for (const advice of chain) factory.addAdvice(advice);
  return factory.getProxy();
}

/** `objects` has a list for each call site to cycle over. The results and the advice's counts are checked. */
async function timeCalls(app, objects, counters, { layers, async = false }) {
  const callers = async ? app.asyncCallers : app.callers;
  let made = 0;
  const batchOf = (calls) => {
    const expected = total(times(SERVICES, (service) => total(times(calls, (at) => (at & 7) + 1 + service))));
    const check = (sum) => ((made += SERVICES * calls), assert.equal(sum, expected));
    if (!async) return () => check(total(callers.map((call, at) => call(objects[at], calls))));
    return async () => {
      let sum = 0;
      for (const [at, call] of callers.entries()) sum += await call(objects[at], calls);
      check(sum);
    };
  };
  // Short loops first, or V8 compiles each caller in the middle of its loop and keeps that poorer code.
  const primer = batchOf(objects[0].length + 1);
  while (made < 500_000) await primer();
  const calls = async ? 200 : 2000;
  const figure = await nanosecondsEach(SERVICES * calls, batchOf(calls));
  assert.equal(total(counters.map(({ count }) => count)), made * layers);
  return figure;
}

export async function advised({ folder, advice: kind = 'interceptors', layers = 1, objects = 1, async }) {
  const app = await importApplication(folder);
  const advice = instancesOf(app[kind]);
  const proxies = app.services.map((Service, at) =>
    times(objects, () => proxyOf(new Service(), chainFor(at, advice, layers))),
  );
  return timeCalls(app, proxies, advice, { layers, async });
}

export async function unadvised({ folder }) {
  const app = await importApplication(folder);
  const advice = instancesOf(app.interceptors);
  const proxies = app.services.map((Service, at) => {
    const advisor = new NameMatchMethodPointcutAdvisor(advice[at % ADVICE_CLASSES]);
    advisor.setMappedName('load');
    return [proxyOf(new Service(), [advisor])];
  });
  return timeCalls(app, proxies, advice, { layers: 0 });
}

export async function aspect({ folder, advice: kind, pointcut }) {
  const app = await importApplication(folder);
  for (const Class of app[kind]) {
    annotate(Class, Aspect());
    annotate(Class, 'around', Around(pointcut));
  }
  const aspects = instancesOf(app[kind]);
  const proxies = app.services.map((Service, at) => {
    const factory = new AspectJProxyFactory(new Service());
    factory.addAspect(aspects[at % ADVICE_CLASSES]);
    return [factory.getProxy()];
  });
  return timeCalls(app, proxies, aspects, { layers: 1 });
}

export async function handWritten({ folder, layers = 1, async }) {
  const app = await importApplication(folder);
  const wrappers = [];
  const outermost = app.services.map((Service, at) => {
    let inner = new Service();
    for (let layer = 0; layer < layers; layer++)
      wrappers.push((inner = new app.wrappers[at * MOST_LAYERS + layer](inner)));
    return [inner];
  });
  return timeCalls(app, outermost, wrappers, { layers, async });
}

export async function peer({ folder, layers = 1, objects = 1 }) {
  const app = await importApplication(folder);
  const aspects = instancesOf(app.peerAspects);
  const targets = app.services.map((Service, at) =>
    times(objects, () => {
      const target = new Service();
      for (const each of chainFor(at, aspects, layers))
        tsAspect.addAspect(target, 'work', tsAspect.Advice.Before, each);
      return target;
    }),
  );
  return timeCalls(app, targets, aspects, { layers });
}

/** Makes a proxy with a configuration of its own, and calls it once. After the first of a class, nothing compiles. */
export async function making({ folder }) {
  const app = await importApplication(folder);
  const advice = instancesOf(app.interceptors);
  let batches = 0;
  const batch = () => {
    batches++;
    app.services.forEach((Service, at) => app.callers[at]([proxyOf(new Service(), chainFor(at, advice, 1))], 1));
  };
  batch();
  globalThis.Function = new Proxy(Function, { construct: () => assert.fail('Code was compiled for a later proxy.') });
  const figure = await nanosecondsEach(SERVICES, batch);
  assert.equal(total(advice.map(({ count }) => count)), batches * SERVICES);
  return figure;
}
