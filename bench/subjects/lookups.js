// Lookups by name from 24 call sites. Each consumer is a prototype that takes a prototype and a singleton.
import assert from 'node:assert/strict';
import { Container, decorate, inject, injectable } from 'inversify';
import { importApplication, SERVICES, times, total } from '../application.js';
import { contextOf, prototypeProxies } from '../contexts.js';
import { nanosecondsEach } from '../timing.js';

async function timeLookups(app, container, method, prefix) {
  const sites = app[`${method}_${prefix}`];
  const bases = total(times(SERVICES, (at) => at));
  const batchOf = (lookups) => () =>
    assert.equal(total(sites.map((site) => site(container, lookups))), bases * lookups);
  // Short loops first, as for calls.
  times(10_000, batchOf(2));
  const figure = await nanosecondsEach(SERVICES * 500, batchOf(500));
  const [first, second] = app.kept;
  if (prefix === 'shared') assert.equal(first, second);
  else assert.ok(first !== second && first.own !== second.own && first.shared === second.shared);
  return figure;
}

export async function ours({ folder, prefix, besideAdvice = false }) {
  const app = await importApplication(folder);
  const beans = times(
    SERVICES,
    (at) => `<bean id="shared${at}" class="Service${at}"/>
    <bean id="own${at}" class="Service${at}" scope="prototype"/>
    <bean id="consumer${at}" class="Consumer${at}" scope="prototype">
      <constructor-arg ref="own${at}"/><constructor-arg ref="shared${at}"/>
    </bean>`,
  );
  if (besideAdvice) beans.push(...prototypeProxies(['automatic']));
  return timeLookups(app, await contextOf(folder, app, beans), 'getBean', prefix);
}

export async function peer({ folder, prefix }) {
  const app = await importApplication(folder);
  const container = new Container();
  for (const [at, Consumer] of app.consumers.entries()) {
    const Service = app.services[at];
    decorate(injectable(), Service);
    decorate(injectable(), Consumer);
    decorate(inject(`own${at}`), Consumer, 0);
    decorate(inject(`shared${at}`), Consumer, 1);
    container.bind(`shared${at}`).to(Service).inSingletonScope();
    container.bind(`own${at}`).to(Service).inTransientScope();
    container.bind(`consumer${at}`).to(Consumer).inTransientScope();
  }
  return timeLookups(app, container, 'get', prefix);
}

/** One container with one bean, and one loop: the case in which a lookup is easiest for V8 to specialise. */
function timePlainLoop(lookUp, base) {
  const LOOKUPS = 20_000;
  return nanosecondsEach(LOOKUPS, () => assert.equal(lookUp(LOOKUPS), base * LOOKUPS));
}

export async function oursPlain({ folder }) {
  const app = await importApplication(folder);
  const context = await contextOf(folder, app, ['<bean id="shared1" class="Service1"/>']);
  return timePlainLoop((lookups) => app.getBean_shared[1](context, lookups), 1);
}

export async function peerPlain({ folder }) {
  const app = await importApplication(folder);
  const container = new Container();
  decorate(injectable(), app.services[1]);
  container.bind('shared1').to(app.services[1]).inSingletonScope();
  return timePlainLoop((lookups) => app.get_shared[1](container, lookups), 1);
}
