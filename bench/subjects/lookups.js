// Lookups by name from 24 call sites. Each consumer is a prototype that takes a prototype and a singleton.
import assert from 'node:assert/strict';
import { Container, decorate, inject, injectable } from 'inversify';
import { importApplication, SERVICES, times, total } from '../application.js';
import { contextOf } from '../contexts.js';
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

export async function ours({ folder, prefix }) {
  const app = await importApplication(folder);
  const beans = times(
    SERVICES,
    (at) => `<bean id="shared${at}" class="Service${at}"/>
    <bean id="own${at}" class="Service${at}" scope="prototype"/>
    <bean id="consumer${at}" class="Consumer${at}" scope="prototype">
      <constructor-arg ref="own${at}"/><constructor-arg ref="shared${at}"/>
    </bean>`,
  );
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
