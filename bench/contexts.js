import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ADVICE_CLASSES, SERVICES, times } from './application.js';
import { importBuild } from './build.js';

const { loadContext } = await importBuild();

export const xmlOf = (elements) => `<beans xmlns="http://www.springframework.org/schema/beans"
  xmlns:aop="http://www.springframework.org/schema/aop">\n${elements.join('\n')}\n</beans>\n`;

export function writeContext(folder, elements) {
  const file = join(folder, 'context.xml');
  writeFileSync(file, xmlOf(elements));
  return file;
}

/** Writes a file whose beans name the application's classes, and returns a function that loads it. */
export function loaderOf(folder, app, elements) {
  const file = writeContext(folder, elements);
  const lists = [app.services, app.consumers, app.interceptors, app.arounds, app.bindings];
  const classes = Object.fromEntries(lists.flat().map((Class) => [Class.name, Class]));
  return () => loadContext(file, { classes, onWarning: ({ message }) => console.error(message) });
}

export const contextOf = (folder, app, elements) => loaderOf(folder, app, elements)();

const PROTOTYPE_PROXIES = {
  explicit: (at) => `<bean id="target${at}" class="Service${at}" scope="prototype"/>
    <bean id="explicit${at}" class="ProxyFactoryBean">
      <property name="singleton" value="false"/>
      <property name="targetName" value="target${at}"/>
      <property name="interceptorNames" value="advice${at % ADVICE_CLASSES}"/>
    </bean>`,
  automatic: (at) => `<bean id="automatic${at}" class="Service${at}" scope="prototype"/>
    <aop:config><aop:advisor advice-ref="advice${at % ADVICE_CLASSES}" pointcut="bean(automatic${at})"/></aop:config>`,
  scoped: (at) => `<bean id="scoped${at}" class="Service${at}" scope="request"><aop:scoped-proxy/></bean>
    <aop:config><aop:advisor advice-ref="advice${at % ADVICE_CLASSES}" pointcut="bean(scoped${at})"/></aop:config>`,
};

/** For each service, a proxy of each kind named: `explicit0`, `automatic0` and so on. */
export const prototypeProxies = (kinds) => [
  ...times(ADVICE_CLASSES, (at) => `<bean id="advice${at}" class="Interceptor${at}"/>`),
  ...kinds.flatMap((kind) => times(SERVICES, PROTOTYPE_PROXIES[kind])),
];

/** The calls that the beans `advice0` and so on have counted. */
export function countsOf(context, beans = ADVICE_CLASSES) {
  return times(beans, (at) => context.getBean(`advice${at}`).count);
}
