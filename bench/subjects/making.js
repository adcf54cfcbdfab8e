// Makes a proxy with a configuration of its own, and calls it once. Only a class's first proxy compiles code.
import assert from 'node:assert/strict';
import { AsyncLocalStorage } from 'node:async_hooks';
import { asFunction, createContainer } from 'awilix';
import tsAspect from 'ts-aspect';
import { ADVICE_CLASSES, importApplication, SERVICES, times, total } from '../application.js';
import { importBuild } from '../build.js';
import { contextOf, countsOf, prototypeProxies } from '../contexts.js';
import { nanosecondsEach } from '../timing.js';

const { ProxyFactory } = await importBuild();

/** `batch` makes one object of each class, and calls it. */
async function timeBatches(batch, counts) {
  let batches = 0;
  const counted = () => (batches++, batch());
  await counted();
  const compiled = [];
  const Real = Function;
  globalThis.Function = new Proxy(Real, {
    construct: (_, args) => (compiled.push(args.at(-1)), new Real(...args)),
  });
  // So much code runs here that a warm-up by the clock is too short on a busy machine.
  while (batches < 3000) await counted();
  globalThis.Function = Real;
  const figure = await nanosecondsEach(SERVICES, counted);
  assert.equal(compiled.filter((source) => /beanweave-(chain|proxy)-/.test(source)).length, 0);
  assert.equal(total(counts()), batches * SERVICES);
  return figure;
}

function timeMaking(app, make, counts) {
  return timeBatches(() => app.callers.forEach((call, at) => call([make(at)], 1)), counts);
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

/** The peers advise only the method that is called, where a proxy stands for all eight. */
function peerContainer(app, lifetime) {
  const aspects = app.peerAspects.map((Class) => new Class());
  const container = createContainer();
  const names = times(SERVICES, (at) => `service${at}`);
  for (const [at, Service] of app.services.entries()) {
    const make = () => {
      const service = new Service();
      tsAspect.addAspect(service, 'work', tsAspect.Advice.Before, aspects[at % ADVICE_CLASSES]);
      return service;
    };
    container.register(names[at], asFunction(make, { lifetime }));
  }
  return { container, names, counts: () => aspects.map(({ count }) => count) };
}

export async function byPeers({ folder }) {
  const app = await importApplication(folder);
  const { container, names, counts } = peerContainer(app, 'TRANSIENT');
  return timeMaking(app, (at) => container.resolve(names[at]), counts);
}

function timeRequests(request, counts) {
  return timeBatches(async () => {
    for (let at = 0; at < SERVICES; at++) assert.equal(await request(at), at + 1);
  }, counts);
}

export async function inScope({ folder }) {
  const app = await importApplication(folder);
  const context = await contextOf(folder, app, prototypeProxies(['scoped']));
  const proxies = times(SERVICES, (at) => [context.getBean(`scoped${at}`)]);
  const request = (at) => context.runInScope('request', async () => app.callers[at](proxies[at], 1));
  return timeRequests(request, () => countsOf(context));
}

export async function inPeerScope({ folder }) {
  const app = await importApplication(folder);
  const { container, names, counts } = peerContainer(app, 'SCOPED');
  const current = new AsyncLocalStorage();
  async function request(at) {
    const scope = container.createScope();
    try {
      return await current.run(scope, async () => app.callers[at]([current.getStore().resolve(names[at])], 1));
    } finally {
      await scope.dispose();
    }
  }
  return timeRequests(request, counts);
}
