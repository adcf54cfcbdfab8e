// How time and memory grow with the number of beans, and what is left when they are gone.
import assert from 'node:assert/strict';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { ADVICE_CLASSES, importApplication, median, SERVICES, times, total } from '../application.js';
import { countsOf, loaderOf, prototypeProxies } from '../contexts.js';

const POINTCUTS = 20;

/** Each pointcut picks one class, so 20 beans in 24 are proxied. */
const advisedBeans = (beans) => [
  ...times(beans, (at) => `<bean id="bean${at}" class="Service${at % SERVICES}"/>`),
  ...times(POINTCUTS, (at) => `<bean id="advice${at}" class="Interceptor${at % ADVICE_CLASSES}"/>`),
  '<aop:config>',
  ...times(POINTCUTS, (at) => `<aop:advisor advice-ref="advice${at}" pointcut="execution(* Service${at}.work(..))"/>`),
  '</aop:config>',
];

function callEveryBean(context, beans) {
  for (let at = 0; at < beans; at++) context.getBean(`bean${at}`).work(1, 2);
  const advised = total(times(beans, (at) => Number(at % SERVICES < POINTCUTS)));
  assert.equal(total(countsOf(context, POINTCUTS)), advised);
}

async function heapKiB() {
  // What is held weakly goes only between turns, and some of it only in a later collection.
  for (let round = 0; round < 4; round++) {
    await nextTurn();
    globalThis.gc();
  }
  return process.memoryUsage().heapUsed / 1024;
}

/** The first round pays for code and caches, so only the second counts. */
async function leftBy(count, work) {
  const round = async () => {
    for (let at = 0; at < count; at++) await work(at);
    return heapKiB();
  };
  const before = await round();
  return (await round()) - before;
}

/** Both sizes load 50,000 beans in all, so that their code is equally warm. */
export async function timeToLoad({ folder, beans }) {
  const load = loaderOf(folder, await importApplication(folder), advisedBeans(beans));
  const figures = [];
  while (figures.length < 50_000 / beans) {
    const start = performance.now();
    const context = await load();
    figures.push(performance.now() - start);
    callEveryBean(context, beans);
    await context.close();
  }
  return median(figures);
}

export async function heldByContext({ folder, beans }) {
  const app = await importApplication(folder);
  callEveryBean(await loaderOf(folder, app, advisedBeans(SERVICES))(), SERVICES);
  const load = loaderOf(folder, app, advisedBeans(beans));
  const before = await heapKiB();
  const context = await load();
  callEveryBean(context, beans);
  const held = (await heapKiB()) - before;
  await context.close();
  return held;
}

export async function leftByProxies({ folder }) {
  const app = await importApplication(folder);
  const context = await loaderOf(folder, app, prototypeProxies(['explicit', 'automatic']))();
  const count = 100_000;
  const figure = await leftBy(count, (at) =>
    context.getBean(`${at % 2 ? 'explicit' : 'automatic'}${(at >> 1) % SERVICES}`).work(1, 2),
  );
  assert.equal(total(countsOf(context)), 2 * count);
  return figure;
}

export async function leftByContexts({ folder }) {
  const load = loaderOf(folder, await importApplication(folder), advisedBeans(SERVICES));
  return leftBy(1000, async () => {
    const context = await load();
    callEveryBean(context, SERVICES);
    await context.close();
  });
}
