import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import * as decorators from 'beanweave/decorators';
import t from 'tap';
import { project } from '../../support/project.js';
import { configuration, decorated, load, problemsOf } from './support.js';

const { Bean, ComponentScan, ConditionalOnProperty, Configuration, Import, Order, Primary, Profile, Value } =
  decorators;

const HEAD = `import { annotate } from 'beanweave';
import * as d from 'beanweave/decorators';
const mark = (type, ...all) => all.forEach((each) => (Array.isArray(each) ? annotate(type, ...each) : annotate(type, each)));
`;

async function importConfig(files) {
  const modules = Object.entries(files).map(([name, text]) => [name, name.endsWith('.js') ? HEAD + text : text]);
  return import(pathToFileURL(join(project(Object.fromEntries(modules)), 'config.js')));
}

const present = (ctx, names) => names.filter((name) => ctx.containsBean(name));

t.test('Import takes classes, files and objects, each once, and the importing class wins', async (t) => {
  const { App } = await importConfig({
    'base.yaml': 'propertyPlaceholder: { location: app.properties }\nbeans: { a: { class: Map }, b: { class: Set } }',
    'app.properties': 'greeting=hello\nmode=on',
    'config.js': `
      class Clock { constructor(b) { this.b = b; } }
      class Shared { static count = 0; shared() { return ++Shared.count; } }
      class Left {}
      export class App { a(text) { return text; } }
      mark(Shared, d.Configuration(), ['shared', d.Bean()]);
      mark(Left, d.Configuration(), d.Import(Shared, App));
      mark(App, d.Configuration(), d.Import(Left, Shared, Clock, './base.yaml', { beans: { c: { class: Map } } }));
      mark(App, ['a', d.Bean()], ['a', d.Value('\${greeting}')], ['a', d.ConditionalOnProperty('mode')]);`,
  });
  const ctx = await load(App);
  t.strictSame([ctx.getBean('a'), ctx.getBean('shared'), ctx.getBean('c')], ['hello', 1, new Map()]);
  t.equal(ctx.getBean('clock').b, ctx.getBean('b'));
  t.strictSame(await problemsOf(configuration(class Lost {}, Import('./lost.xml'))), [
    'BW_FILE_UNREADABLE Lost.imports[0]',
  ]);
});

t.test('classes, objects and files mix in one list', async (t) => {
  const file = join(
    project({ 'a.yaml': 'beans: { listed: { list: [{ ref: one }] }, two: { class: Set } }' }),
    'a.yaml',
  );
  const [First, Second] = [
    class Config {
      one() {
        return 1;
      }
      two() {}
    },
    class Config {
      all(listed, two, three) {
        return [listed, two, three];
      }
    },
  ].map((type) => configuration(type));
  const ctx = await load([First, file, Second, { beans: { three: { class: Map } } }]);
  t.strictSame(ctx.getBean('all'), [[1], new Set(), new Map()]);
});

t.test('Profile turns classes and methods on', async (t) => {
  class Cloud {
    queue() {
      return 'queue';
    }
  }
  class App {
    memory() {
      return 'memory';
    }
    disk() {
      return 'disk';
    }
    both() {
      return 'both';
    }
    holder() {
      return this.memory();
    }
  }
  configuration(App, Import(configuration(Cloud, Profile('eu', 'us'))), {
    memory: [Bean('store'), Profile('!prod')],
    disk: [Bean('store'), Profile('prod')],
    both: [Bean(), Profile('prod'), Profile('us')],
  });
  const beansUnder = async (profiles) => {
    const ctx = await load(App, { profiles });
    return [ctx.getBean('holder'), ...present(ctx, ['queue', 'both'])];
  };
  t.strictSame(await beansUnder([]), ['memory']);
  t.strictSame(await beansUnder(['prod', 'eu']), ['disk', 'queue']);
  t.strictSame(await beansUnder(['prod', 'us']), ['disk', 'queue', 'both']);
  t.strictSame(await problemsOf(configuration(class And {}, Profile('a & b'))), ['BW_UNSUPPORTED And']);
});

t.test('so does ConditionalOnProperty', async (t) => {
  const isOn = async (condition, properties) => {
    const ctx = await load(configuration(class App {}, ConditionalOnProperty(condition)), { properties });
    return ctx.containsBean('app');
  };
  t.equal(await isOn('bw.on', {}), false);
  t.equal(await isOn('bw.on', { 'bw.on': 'anything' }), true);
  t.equal(await isOn('bw.on', { 'bw.on': 'FALSE' }), false);
  t.equal(await isOn({ name: 'bw.on', matchIfMissing: true }, {}), true);
  t.equal(await isOn({ value: 'bw.on', havingValue: false }, { 'bw.on': false }), true);
  t.equal(await isOn({ prefix: 'bw', name: 'kind', havingValue: 'redis' }, { bw: { kind: 'Redis' } }), true);
  t.equal(await isOn({ prefix: 'bw', name: ['a', 'b'], havingValue: 'x' }, { bw: { a: 'x', b: 'y' } }), false);
  const later = { propertyPlaceholder: { location: join(project({ 'a.properties': 'bw.on=1' }), 'a.properties') } };
  const App = configuration(class App {}, ConditionalOnProperty('bw.on'));
  t.ok((await load([later, App])).containsBean('app'));
  t.strictSame(await problemsOf([App, later]), ['BW_PLACEHOLDER_DOUBT App'], 'properties that come too late');
});

const SCANNED = {
  'shop/stores.js': `
    export class Store {}
    export class Disk extends Store {}
    export class Memory extends Store {}
    export class Cloud extends Store {}
    export class Tape extends Store {}
    mark(Disk, d.Repository(), d.Primary());
    mark(Memory, d.Repository('cache'), d.Qualifier('fast'), d.Profile('!prod'));
    mark(Cloud, d.Repository('cache'), d.Qualifier('fast'), d.Profile('prod'));
    mark(Tape, d.Component(), d.ConditionalOnProperty('bw.tape'));`,
  'shop/orders.js': `
    import { Store } from './stores.js';
    export class Orders { most = 0; constructor(usual, currency) { Object.assign(this, { usual, currency }); } }
    mark(Orders, d.Service(), d.Autowired(Store), ['most', d.Value('\${bw.most:3}')]);
    mark(Orders, ['quick', d.Autowired(Store)], ['quick', d.Qualifier('fast')]);`,
  'shop/more/money.js': `
    export class Money { currency() { return 'EUR'; } }
    mark(Money, d.Configuration(), d.Import('./rates.yaml'), ['currency', d.Bean()]);`,
  'shop/more/rates.yaml': 'beans: { rates: { class: Map } }',
};
const ALL = ['disk', 'cache', 'tape', 'orders', 'money', 'currency', 'rates'];

t.test('a scan finds components and configurations, and their decorators count', async (t) => {
  const { configs, folder } = await importConfig({
    ...SCANNED,
    'config.js': `
      export const folder = new URL('.', import.meta.url);
      export const configs = [d.ComponentScan(), d.ComponentScan('shop'), d.ComponentScan({ basePackages: ['./shop'] })]
        .map((scan) => { class App {} mark(App, d.Configuration(), scan); return App; });`,
  });
  for (const config of [...configs, { componentScan: { basePackage: new URL('shop', folder) } }]) {
    const ctx = await load(config);
    const { usual, quick, most, currency } = ctx.getBean('orders');
    t.strictSame([usual.constructor.name, quick.constructor.name, most, currency], ['Disk', 'Memory', 3, 'EUR']);
    t.strictSame(present(ctx, ALL), ALL.toSpliced(2, 1));
  }
  const ctx = await load(configs[0], { profiles: 'prod', properties: { 'bw.tape': true } });
  t.strictSame([ctx.getBean('orders').quick.constructor.name, ctx.containsBean('tape')], ['Cloud', true]);
});

t.test("a scan takes Spring's filters, and does not declare its own class again", async (t) => {
  const { App } = await importConfig({
    ...SCANNED,
    'config.js': `
      import { Disk } from './shop/stores.js';
      export class App { static count = 0; once() { return ++App.count; } }
      const excludeFilters = [{ classes: [d.Service, Disk] }, { type: 'REGEX', pattern: '.*Money' }];
      mark(App, d.Configuration(), d.ComponentScan({ excludeFilters }), ['once', d.Bean()]);`,
  });
  const ctx = await load(App);
  t.strictSame([present(ctx, ALL), ctx.getBeansOfType(App).size, App.count], [['cache'], 1, 1]);
});

t.test('a scan warns of a class that lacks Configuration(), unless it is extended or imported', async (t) => {
  const { App } = await importConfig({
    'config.js': `
      export class Forgotten { a() { return 1; } }
      export class Base { b() { return 2; } }
      export class Imported { c() { return 3; } }
      export class App extends Base {}
      [[Forgotten, 'a'], [Base, 'b'], [Imported, 'c']].forEach(([type, member]) => mark(type, [member, d.Bean()]));
      mark(App, d.Configuration(), d.ComponentScan(), d.Import(Imported));`,
  });
  await t.rejects(load(App), { code: 'BW_DECORATOR_IDLE', message: /passes over '[\w.-]*Forgotten'/ });
});

t.test('a decorator that would have no effect is warned of', async (t) => {
  const asBean = (...marks) =>
    problemsOf({
      beans: {
        a: {
          class: decorated(
            class A {
              b() {}
            },
            ...marks,
          ),
        },
      },
    });
  const idle = ['BW_DECORATOR_IDLE beans.a'];
  t.strictSame(await asBean(Primary()), idle);
  t.strictSame(await asBean(Profile('dev')), idle);
  t.strictSame(await asBean(Import('./a.xml')), idle);
  t.strictSame(await asBean(Configuration(), { b: Bean() }), idle);
  t.strictSame(await asBean([], { port: Value('80') }), idle);
  t.strictSame(await asBean([], { b: ConditionalOnProperty('on') }), idle);
  class Product {}
  decorated(Product, Primary());
  class App {
    forgotten() {}
    ordered() {
      return new Product();
    }
  }
  configuration(App, [], { forgotten: Primary(), ordered: [Bean(), Order(1)] });
  t.strictSame(await problemsOf(App), ['BW_DECORATOR_IDLE App', 'BW_DECORATOR_IDLE App']);
  class Other {
    product() {
      return new Product();
    }
  }
  t.strictSame(await problemsOf(configuration(Other)), ['BW_DECORATOR_IDLE Other.product()']);
});

t.test('a decorator that is misused says so at once', async (t) => {
  class Any {
    method() {}
  }
  const refused = (use, message) => t.throws(use, { code: 'BW_INVALID_ARGUMENT', message });
  refused(() => Bean({ destroy: 'end' }), /has no option 'destroy'/);
  refused(() => Bean({ type: 'Users' }), /'type' of 'Bean' is of the wrong kind/);
  refused(() => Bean(Any.prototype, 'method', {}), /@Bean\(\)/);
  refused(() => Configuration(Any), /@Configuration\(\)/);
  refused(() => Import(undefined), /import cycle/);
  refused(() => ComponentScan({ basePackage: 'a' }), /Did you mean 'basePackages'/);
  refused(() => ComponentScan({ excludeFilters: { pattern: 'a' } }), /@ComponentScan/);
  refused(() => ConditionalOnProperty({ havingValue: 'a' }), /@ConditionalOnProperty/);
  refused(() => decorated(Any, Bean()), /only goes on a method/);
  refused(() => decorated(Any, Value('a')), /'Value'/);
  refused(() => decorated(Any, [], { method: Import('a.xml') }), /only goes on a class/);
  await t.rejects(load(Any), { code: 'BW_INVALID_ARGUMENT', message: /Decorate it with Configuration\(\)/ });
});
