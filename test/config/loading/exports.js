import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import t from 'tap';
import { Box, brief, load, refusal } from '../../factorybean/container/support.js';
import { command, node, project, xml } from '../../support/project.js';

const files = {
  'app/lib.js': `
    export const log = [];
    class Store {
      save() { return 'saved'; }
      setBeanName() { log.push('named'); }
      afterPropertiesSet() { log.push('set'); }
      start() { log.push('start'); }
      stop() { log.push('stop'); }
      [Symbol.dispose]() { log.push('disposed'); }
    }
    export const store = new Store();
    export const settings = Object.freeze({ port: 80, load() { return 'loaded'; } });
    export function greet(who) { return 'hello ' + who; }
    export function makeLog() { return {}; }
    export const PORT = 0, name = 'lib', later = Promise.resolve({ ready: true });
    export const globalTag = { invoke: (call) => 'tag(' + call.proceed() + ')' };
    export default { only: {} };`,
  'app/Limits.js': 'export class Limits { static MAX = 5; static Inner = class { static ON = false; }; }',
  'old.cjs': 'module.exports = { retries: 3, client: {} };',
};
const libOf = (ctx) => import(pathToFileURL(join(ctx.folder, 'app/lib.js')));

t.test('an export or a static field is a bean, or a value, in XML and YAML', async (t) => {
  const names = [
    './app/lib.js#settings',
    './app/lib.js#greet',
    './app/lib.js#PORT',
    './app/lib.js#name',
    './app/lib.js#settings.port',
    './app/lib.js#later',
    './old.cjs#retries',
    './app/Limits.js#Limits.MAX',
    'app.Limits.MAX',
    'app.Limits.Inner.ON',
    'Math.PI',
    'Number.EPSILON',
    'node:os#EOL',
    'org.springframework.core.Ordered.LOWEST_PRECEDENCE',
  ];
  const constant = (name, id = '') => `<util:constant ${id} static-field="${name}"/>`;
  for (const config of [
    `${names.map((name, at) => constant(name, `id="b${at}"`)).join('')}<bean id="box" class="Box"><constructor-arg><list>${names.map((name) => constant(name)).join('')}</list></constructor-arg></bean>`,
    `beans:\n${names.map((name, at) => `  b${at}: { export: '${name}' }\n`).join('')}  box: { class: Box, args: [${JSON.stringify(names.map((name) => ({ export: name })))}] }`,
  ]) {
    const ctx = await load(config, { Box }, { files });
    const { settings, greet } = await libOf(ctx);
    const expected = [
      settings,
      greet,
      0,
      'lib',
      80,
      { ready: true },
      3,
      5,
      5,
      false,
      Math.PI,
      Number.EPSILON,
      '\n',
      2 ** 31 - 1,
    ];
    t.strictSame(
      [names.map((_, at) => ctx.getBean(`b${at}`)), ctx.getBean('box').args[0], ctx.warnings],
      [expected, expected, []],
    );
    t.equal(ctx.getBean('b0'), settings);
  }
  const listed = {};
  const ctx = await load(
    'beans: { main: { export: ./app/lib.js }, listed: { export: ./gone.js#x }, box: { class: Box, args: [{ export: csv }] } }',
    { Box, './gone.js#x': listed },
    { files },
  );
  t.strictSame(
    [ctx.getBean('main'), ctx.getBean('listed') === listed, ctx.getBean('box').args],
    [{ only: {} }, true, [{ export: 'csv' }]],
  );
});

t.test('an export gets advice, and can be advice', async (t) => {
  const ctx = await load(
    `beans:
      store: { export: ./app/lib.js#store }
      settings: { export: ./app/lib.js#settings }
      greet: { export: ./app/lib.js#greet }
      globalTag: { export: ./app/lib.js#globalTag }
      front: { class: ProxyFactoryBean, properties: { target: { class: Map }, interceptorNames: ['global*'] } }
aop: { advisors: [{ adviceRef: globalTag, pointcut: 'execution(* app.Store.save(..)) or execution(* load()) or bean(greet)' }] }`,
    {},
    { files },
  );
  const results = [
    ctx.getBean('store').save(),
    ctx.getBean('settings').load(),
    ctx.getBean('greet')('you'),
    ctx.getBean('front').has(1),
  ];
  t.strictSame([results, ctx.warnings], [['tag(saved)', 'tag(loaded)', 'tag(hello you)', 'tag(false)'], []]);
  t.equal(ctx.getBean((await libOf(ctx)).store.constructor), ctx.getBean('store'));
});

t.test('an export is started and stopped only where its own definition says so', async (t) => {
  for (const [config, expected] of [
    ['defaults: { initMethod: start, destroyMethod: stop }\nbeans: { a: { export: ./app/lib.js#store } }', []],
    ['beans: { a: { export: ./app/lib.js#store, initMethod: start, destroyMethod: stop } }', ['start', 'stop']],
  ]) {
    const ctx = await load(config, {}, { files });
    await ctx.close();
    t.strictSame((await libOf(ctx)).log, expected);
  }
});

t.test('an export that does not exist is one problem', async (t) => {
  for (const [bean, problem] of [
    ['export: ./app/lib.js#setings', /^BW_CLASS_NOT_FOUND 1: .*has no export 'setings'.*Did you mean 'settings'/],
    ['export: app.Limits.MAXX', /^BW_CLASS_NOT_FOUND 1: .*no value for 'MAXX'.*Did you mean 'MAX'/],
    ['export: app.Limts.MAX', /^BW_CLASS_NOT_FOUND 1: .*Did you mean 'app.Limits'/],
    ['export: ./none.js#a', /^BW_CLASS_NOT_FOUND 1: .*does not exist/],
    ['export: Math.PI, class: Map', /^BW_SCHEMA 1: .*cannot be used together with 'export'/],
  ]) {
    const problems = brief((await refusal(`beans: { a: { ${bean} } }`, {}, { files })).problems);
    t.match([problems.length, problems[0]], [1, problem], bean);
  }
});

t.test('a class that is clearly a plain function is warned of', async (t) => {
  t.match(brief((await load('beans: { a: { class: ./app/lib.js#makeLog } }', {}, { files })).warnings), [
    "BW_INVALID_DEFINITION 1: Bean 'a' has the class './app/lib.js#makeLog', but that is a plain function and no constructor.",
  ]);
  function withFields() {
    this.a = 1;
  }
  function withMethods() {}
  withMethods.prototype.run = () => {};
  for (const A of [withFields, withMethods, function Marker() {}, class a {}])
    t.strictSame((await load('beans: { a: { class: A } }', { A })).warnings, [], A.name);
});

t.test('an export may be an advisor or an aspect that auto-proxying finds, and the source of a path', async (t) => {
  const ctx = await load(
    `aspectjAutoproxy: true
beans:
  store: { export: ./app/lib.js#store, properties: { size: 3 } }
  advisor: { export: ./more.js#advisor }
  aspect: { export: ./more.js#aspect }
  box: { class: Box, args: ['#{store.size}'] }`,
    { Box },
    {
      files: {
        ...files,
        'more.js': `import { AspectJExpressionPointcutAdvisor, annotate } from 'beanweave';
          import { Around, Aspect } from 'beanweave/decorators';
          export const advisor = new AspectJExpressionPointcutAdvisor('execution(* app.Store.save())', { invoke: (call) => 'a(' + call.proceed() + ')' });
          advisor.order = 1;
          class Wrap { wrap(call) { return 'b(' + call.proceed() + ')'; } }
          annotate(Wrap, Aspect());
          annotate(Wrap, 'wrap', Around('execution(* save())'));
          export const aspect = new Wrap();`,
      },
    },
  );
  t.strictSame([ctx.getBean('store').save(), ctx.getBean('box').args, ctx.warnings], ['a(b(saved))', [3], []]);
});

t.test('convert and types know exports', async (t) => {
  const body =
    '<util:constant id="port" static-field="./app/lib.js#PORT"/><bean id="list" class="ListFactoryBean" p:sourceList="a"/>';
  const folder = project({ ...files, 'aop.xml': xml(body) });
  t.match((await node(folder, command, 'convert', 'aop.xml')).stdout, 'port:\n    export: ./app/lib.js#PORT\n');
  t.match((await node(folder, command, 'types', 'aop.xml')).stdout, /port'?: .*\['PORT'\].*\n.*list'?: unknown\[\]/);
});
