// Calls to 24 classes through 12 classes of advice, all warmed up together.
import assert from 'node:assert/strict';
import tsAspect from 'ts-aspect';
import { ADVICE_CLASSES, importApplication, MOST_LAYERS, SERVICES, times, total } from '../application.js';
import { importBuild } from '../build.js';
import { contextOf, writeContext } from '../contexts.js';
import { nanosecondsEach } from '../timing.js';

const { NameMatchMethodPointcutAdvisor, ProxyFactory } = await importBuild();

const instancesOf = (classes) => classes.map((Class) => new Class());
const chainFor = (service, advice, layers) => times(layers, (layer) => advice[(service + layer) % ADVICE_CLASSES]);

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

export async function aspect({ folder, advice: kind, pointcut, reloads = 0, firstPointcut = pointcut, destroy = '' }) {
  const app = await importApplication(folder);
  const elementsOf = (round) => [
    ...app.services.map(({ name }, at) => `<bean id="for${at % ADVICE_CLASSES}-${at}" class="${name}"/>`),
    ...app[kind].map(
      ({ name }, at) => `<bean id="aspect${at}" class="${name}" destroy-method="${destroy}">
        <property name="round" value="${round}"/></bean>
      <aop:config><aop:aspect ref="aspect${at}">
        <aop:around method="around" pointcut="bean(for${at}-*) and ${round === 0 ? firstPointcut : pointcut}"/>
      </aop:aspect></aop:config>`,
    ),
  ];
  const context = await contextOf(folder, app, elementsOf(0));
  const proxies = times(SERVICES, (at) => [context.getBean(`for${at % ADVICE_CLASSES}-${at}`)]);
  for (let round = 1; round <= reloads; round++) {
    app.callers.forEach((call, at) => call(proxies[at], 100));
    writeContext(folder, elementsOf(round));
    await context.reload();
  }
  const aspects = times(ADVICE_CLASSES, (at) => context.getBean(`aspect${at}`));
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
