import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { annotate } from 'beanweave';
import { EventListener, TransactionalEventListener } from 'beanweave/events';
import t from 'tap';
import { brief, load, refusal } from '../../factorybean/container/support.js';
import { errorOf } from '../../support/beans.js';
import { command, node, project, xml } from '../../support/project.js';
import { Placed } from './support.js';

function office() {
  const log = [];
  class Office {
    label = '';
    hear(event) {
      log.push(`${this.label}${event.total}`);
    }
  }
  return { log, classes: { Office, Placed } };
}

t.test('the entries of several files add up, and take placeholders and profiles', async (t) => {
  const { log, classes } = office();
  const files = { 'more.yaml': "listeners: { event: Placed, ref: b, method: hear, order: '${first}' }" };
  const body = `<import resource="more.yaml"/>
    <listener event="Placed" ref="a" method="\${method}" condition="#event.total > \${least}" order="2"/>
    <bean id="a" class="Office" p:label="a"/><bean id="b" class="Office" p:label="b"/>
    <beans profile="off"><listener event="Placed" ref="b" method="hear"/></beans>`;
  const ctx = await load(body, classes, { files, properties: { first: 1, method: 'hear', least: 10 }, strict: true });
  for (const total of [10, 11]) ctx.publishEvent(new Placed(total));
  t.strictSame(log, ['b10', 'b11', 'a11']);
});

t.test('each mistake in an entry is a problem with its place', async (t) => {
  const entries = [
    'event: Plaecd, ref: a, method: hear',
    'event: Placed, ref: aa, method: hear',
    'event: Placed, ref: a, method: haer',
    'event: Placed, ref: a, method: hear, phase: AFTER_COMIT',
    "event: Placed, ref: a, method: hear, condition: '#event.total >'",
    "event: Placed, ref: a, method: hear, condition: '#evnet.total > 1'",
    "event: Placed, ref: a, method: hear, condition: '@nobody.ready'",
    'event: Placed, ref: a, method: hear, fallbackExecution: true',
    'event: Placed, ref: template, method: hear',
  ];
  const yaml = `beans: { a: { class: Office }, template: { abstract: true } }\nlisteners:\n${entries.map((each) => `  - { ${each} }\n`).join('')}`;
  const lines = brief((await refusal(yaml, office().classes)).problems);
  t.match(lines, [
    /^BW_CLASS_NOT_FOUND 3: 'Plaecd' cannot/,
    /^BW_UNKNOWN_BEAN 4: .*'aa'/,
    /^BW_UNKNOWN_METHOD 5: .*Did you mean 'hear'/,
    /^BW_INVALID_VALUE 6: .*Did you mean 'AFTER_COMMIT'/,
    /^BW_SYNTAX 7: /,
    /^BW_UNKNOWN_VARIABLE 8: .*Did you mean '#event'/,
    /^BW_UNKNOWN_BEAN 9: /,
    /^BW_INVALID_DEFINITION 10: /,
    /^BW_ABSTRACT_BEAN 11: /,
  ]);
  t.equal(lines.length, entries.length);
});

t.test('a decorator is checked where it is written, and its names at load', async (t) => {
  const misuses = [
    () => EventListener(),
    () => EventListener('Placed'),
    () => EventListener(Placed, { phase: 'AFTER_COMMIT' }),
    () => EventListener(Placed, { order: '1' }),
    () => TransactionalEventListener(Placed, { phase: 'AFTER' }),
    () => annotate(class {}, EventListener(Placed)),
  ];
  for (const misuse of misuses) t.throws(misuse, { code: 'BW_INVALID_ARGUMENT' });
  t.throws(() => EventListener(Placed, { condition: '1 +' }), { code: /^BW_/ });
  const { classes } = office();
  annotate(classes.Office, 'hear', EventListener(Placed, { condition: '#order.total > 1' }));
  annotate(classes.Office, 'haer', EventListener(Placed));
  const { problems } = await refusal('<bean id="a" class="Office" lazy-init="true"/>', classes);
  t.strictSame(problems.map(({ code }) => code).sort(), ['BW_UNKNOWN_METHOD', 'BW_UNKNOWN_VARIABLE']);
});

t.test('after a reload, replaced advice listens in place of the old; the entries cannot change', async (t) => {
  const { log, classes } = office();
  class Meter extends classes.Office {
    invoke(call) {
      return call.proceed();
    }
  }
  annotate(Meter, 'hear', EventListener(Placed));
  const bodyWith = (label, order) => `<bean id="meter" class="Meter" p:label="${label}"/><bean id="a" class="Office"/>
    <aop:config><aop:advisor advice-ref="meter" pointcut="bean(a)"/></aop:config>
    <listener event="Placed" ref="a" method="hear" order="${order}"/>`;
  const ctx = await load(bodyWith('old', 1), { ...classes, Meter });
  const reloadAs = (...args) => (writeFileSync(join(ctx.folder, 'aop.xml'), xml(bodyWith(...args))), ctx.reload());
  t.match(await errorOf(() => reloadAs('new', 2)), { code: 'BW_RESTART_NEEDED' });
  ctx.publishEvent(new Placed(1));
  await reloadAs('new', 1);
  ctx.publishEvent(new Placed(2));
  t.strictSame(log, ['1', 'old1', '2', 'new2']);
});

t.test('explain, graph and convert know listeners and lifecycles', async (t) => {
  const folder = project({
    'app.js':
      'export class Placed {}\nexport class Office { hear() {} open() {} }\nexport class Log { onApplicationEvent() {} }',
    'app.xml': xml(`<bean id="office" class="./app.js#Office"><lifecycle start="open" phase="1"/></bean>
<bean id="log" class="./app.js#Log"/>
<listener event="./app.js#Placed" ref="office" method="hear" phase="AFTER_COMMIT" condition="#event.big" order="1"/>`),
  });
  const [explained, graph, converted] = await Promise.all(
    ['explain', 'graph', 'convert'].map(async (name) => (await node(folder, command, name, 'app.xml')).stdout),
  );
  t.match(
    explained,
    /office\.hear: on \S*Placed, AFTER_COMMIT {2}app\.xml:4:1\n {4}if #event\.big\n {4}order 1\n {2}log\.onApplicationEvent: on every event/,
  );
  t.match(graph, /<br>open#58; starts in phase 1<br>hear#58; on \S*Placed, AFTER_COMMIT"/);
  t.match(converted, /lifecycle:\n +start: open\n +phase: 1\n[^]*listeners:[^]*condition: '#event\.big'/);
});

t.test('the code for listeners is loaded only for a bean that listens, however late that shows', async (t) => {
  const hooks = `export async function load(url, context, next) {
    const loaded = await next(url, context);
    if (String(loaded.source).includes('class ContextMulticaster') || String(loaded.source).includes('ContextMulticaster = class'))
      (await import('node:fs')).writeSync(1, 'loaded\\n');
    return loaded;
  }`;
  const main = `import { writeSync } from 'node:fs';
    import { register } from 'node:module';
    register('./hooks.js', import.meta.url);
    const { loadContext } = await import('beanweave');
    class Ear { onApplicationEvent(event) { writeSync(1, (event.word ?? 'own') + '\\n'); } }
    class Maker { make() { return new Ear(); } }
    const late = { factoryBean: 'maker', factoryMethod: 'make', lazyInit: true };
    const ear = process.argv[2] === 'late' ? late : { class: Ear, lazyInit: true };
    const ctx = await loadContext({ beans: { events: { class: 'ApplicationEventPublisher' }, maker: { class: Maker }, ear } });
    ctx.publishEvent({ word: 'first' });
    writeSync(1, 'published\\n');
    ctx.getBean('ear');
    await ctx.publishEvent({ word: 'second' });`;
  const folder = project({ 'hooks.js': hooks, 'main.js': main });
  const [late, lazy] = await Promise.all(['late', 'lazy'].map((way) => node(folder, 'main.js', way)));
  t.equal(late.stdout, 'published\nloaded\nsecond\n');
  t.equal(lazy.stdout, 'loaded\nown\nfirst\npublished\nsecond\n');
});
