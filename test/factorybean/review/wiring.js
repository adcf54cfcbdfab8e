import { EventEmitter } from 'node:events';
import { Writable } from 'node:stream';
import { RetryInterceptor } from 'beanweave';
import t from 'tap';
import { Box, brief, load } from '../container/support.js';
import { node, project } from '../../support/project.js';

class Orders {
  constructor(repo, mailer) {
    this.given = [repo, mailer];
  }
  static open(url, token) {
    return new Orders(url, token);
  }
  connect(host) {
    return { host };
  }
}
const warningsOf = async (config, classes, options) =>
  brief((await load(config, { Box, Orders, ...classes }, options)).warnings);
const unfilledIn = async (type, more = '') =>
  (await warningsOf(`beans: { a: { class: type, ${more} } }`, { type })).map(
    (line) => /parameters? (.*?) of/.exec(line)[1],
  );

t.test('a parameter that gets nothing is named', async (t) => {
  t.same(await warningsOf('<bean id="orders" class="Orders" c:repo="1"/>'), [
    "BW_CONSTRUCTOR_ARGUMENTS 2: Bean 'orders' gives nothing to the parameter 'mailer' of the constructor of 'Orders'. / " +
      "Add the argument. If it is meant to be left out, give '#{undefined}' as its value, or give the parameter a default.",
  ]);
  t.same(await unfilledIn(Orders), ["'repo' and 'mailer'"]);
  t.same(await unfilledIn(Orders, 'lazyInit: true, args: [1]'), ["'mailer'"]);
  t.same(await unfilledIn(class extends Orders {}, 'args: [1]'), ["'mailer'"], 'inherited');
  class Compiled extends Orders {
    constructor() {
      super(...arguments);
    }
  }
  t.same(await unfilledIn(Compiled, 'args: [1]'), ["'mailer'"], 'forwarded');
  t.same(await unfilledIn(Orders, 'factoryMethod: open, args: [1]'), ["'token'"]);
  t.match(
    await warningsOf('beans: { o: { class: Orders, args: [1, 2] }, c: { factoryBean: o, factoryMethod: connect } }'),
    [/'host' of 'connect'/],
  );
  t.match(
    await warningsOf('beans: { f: { class: module, factoryMethod: make } }', { module: { make: (size) => [size] } }),
    [/'size'/],
  );
  t.match(await warningsOf('beans: { b: { class: Box, args: [{ class: Orders, args: [1] }] } }'), [
    /An inner bean of 'b'.*'mailer'/,
  ]);
});

t.test('also under a scan', async (t) => {
  const component = (name, body = '') => `export class ${name} { ${body} }\nComponent()(${name});\n`;
  const source = `import { Component } from 'beanweave/decorators';\n${component('Repo')}${component('Shop', 'constructor(repo, mailer) {}')}`;
  const warnings = await warningsOf('componentScan: { basePackage: app }', {}, { files: { 'app/shop.js': source } });
  t.match(warnings, [/Bean 'shop' gives nothing to the parameter 'mailer' .* A scan fills/]);
});

t.test('a config can say that it is meant', async (t) => {
  for (const config of [
    '<bean id="a" class="Orders" c:repo="r" c:mailer="#{undefined}"/>',
    `beans: { a: { class: Orders, scope: prototype, args: [r, '#{undefined}'] } }`,
  ]) {
    const ctx = await load(config, { Orders });
    t.strictSame(
      [ctx.getBean('a').given, ctx.getBean('a').given, ctx.warnings],
      [['r', undefined], ['r', undefined], []],
    );
  }
  t.same(await unfilledIn(Orders, 'args: [1, null]'), []);
});

t.test('a parameter that can do without is not warned of', async (t) => {
  const QUIET = [
    class {
      constructor(size = 1, ...rest) {
        this.all = [size, rest];
      }
    },
    class {
      constructor(options, clock) {
        this.options = options ?? {};
        if (clock === undefined) this.clock = Date;
      }
    },
    class extends Orders {
      constructor() {
        super(1, 2);
      }
    },
    class {
      constructor(peer) {
        this.setPeer(peer);
      }
      setPeer() {}
    },
    class extends EventEmitter {},
    class extends Writable {},
    class extends Error {},
    class extends RetryInterceptor {},
    Date,
  ];
  for (const type of QUIET) t.same(await unfilledIn(type), [], String(type).slice(0, 40));
  class Named {
    constructor(name) {
      this.name = name;
    }
  }
  t.same(await unfilledIn(Named, 'properties: { name: n }'), [], 'a property sets the same field');
});

t.test("nor is one of a package's class", async (t) => {
  const files = {
    'node_modules/modern/package.json': '{ "type": "module", "exports": "./index.js" }',
    'node_modules/modern/index.js':
      'export class Client { constructor(options) {} } export class Base { constructor(options) {} } export const open = (options) => ({});',
    'node_modules/old/index.js': 'exports.Pool = class Pool { constructor(options) {} };',
    'own.js': "import { Base } from 'modern'; export class Own extends Base {}",
    'pool.js': "import old from 'old'; export const { Pool } = old;",
  };
  const config = `beans:
    client: { class: modern#Client }
    opened: { class: modern, factoryMethod: open }
    own: { class: ./own.js#Own }`;
  const ctx = await load(config, {}, { files });
  t.same(brief(ctx.warnings), []);
  t.same(await unfilledIn((await import(`${ctx.folder}/pool.js`)).Pool), [], "given in 'classes'");
});

t.test("a compiled subclass of Node's class can be autowired", async (t) => {
  class Bus extends EventEmitter {
    constructor() {
      super(...arguments);
    }
  }
  t.same(await warningsOf('beans: { bus: { class: Bus, autowire: constructor } }', { Bus }), []);
});

t.test('a config whose parameters all get something loads no JavaScript parser', async (t) => {
  const folder = project({
    'app.js': `import { EventEmitter } from 'node:events';
      export class Repo extends EventEmitter {}
      export class Orders { constructor(repo, table, size = 1) {} }
      export class Rush extends Orders { constructor(repo) { super(repo, 'rush'); } }`,
    'a.yaml': `beans:
      repo: { class: ./app.js#Repo }
      orders: { class: ./app.js#Orders, args: [{ ref: repo }, t] }
      rush: { class: ./app.js#Rush, args: [{ ref: repo }] }`,
    'main.js': `import { createRequire } from 'node:module';
      import { loadContext } from 'beanweave';
      await loadContext('a.yaml', { strict: true });
      const loaded = Object.keys(createRequire(import.meta.url).cache);
      console.log(['yaml', 'acorn'].filter((name) => loaded.some((file) => file.includes(name))).join());`,
  });
  t.match(await node(folder, 'main.js'), { stdout: /^yaml\n$/, stderr: /^$/ });
});

t.test("text that is exactly another bean's id is warned of", async (t) => {
  const given = (args, more = '') =>
    `beans:\n  repo: { class: Box, aliases: [store] }\n  orders: { class: Orders, args: ${args}${more} }`;
  t.same(await warningsOf(given('[repo, 1]')), [
    "BW_CONSTRUCTOR_ARGUMENTS 3: Bean 'orders' gives the parameter 'repo' the text 'repo', which is the name of a bean. / " +
      `For the bean, write ref="repo" (in YAML, { ref: repo }). If the text is meant, write '#{string(repo)}'.`,
  ]);
  t.match(await warningsOf(given('{ repo: 1, mailer: store }')), [/'mailer' the text 'store'/]);
  t.match(await warningsOf(given('[repo, 1]', ', factoryMethod: open')), [/'url' the text 'repo'/]);
  t.match(await warningsOf('<bean id="repo" class="Box"/><bean class="Orders" c:repo="repo" c:mailer="m"/>'), [
    /the text 'repo'/,
  ]);

  for (const args of [
    "['#{string(repo)}', 1]",
    '[{ idref: repo }, 1]',
    '[{ value: repo, type: string }, 1]',
    '[orders, 1]',
    '[Repo, 1]',
  ])
    t.same(await warningsOf(given(args)), [], args);
  class Queue {
    constructor(queueName) {
      this.name = queueName;
    }
  }
  class Typed {
    static signatures = { constructor: { params: ['string'] } };
    constructor(about) {
      this.about = about;
    }
  }
  for (const type of [Queue, Typed]) t.same(await warningsOf(given('[repo]'), { Orders: type }), [], type.name);
  const table = 'beans: { users: { class: Box, args: [{ ref: repo }] }, repo: { class: Orders, args: [users, 1] } }';
  t.same(await warningsOf(table), [], 'a bean that needs this one could not be given to it');
});

t.test("'false' that reaches a parameter or a property as text", async (t) => {
  class Plain {
    isOn = true;
    label = '';
    unset;
    constructor(flag = true) {
      this.flag = flag;
    }
  }
  class Signed extends Plain {
    static signatures = { constructor: { params: ['String'] } };
  }
  class Parsing {
    constructor(flag = 'true') {
      this.flag = flag === 'true';
    }
  }
  const classes = { Plain, Signed, Parsing };
  const ARGUMENT = '<constructor-arg value="false"/>';
  for (const [type, body, receiver] of [
    ['Plain', ARGUMENT, 'argument 1'],
    ['Plain', '<constructor-arg name="flag" value="${bw.flag:false}"/>', "the argument 'flag'"],
    ['Plain', '<property name="unset" value="${bw.flag:false}"/>', "the property 'unset'"],
    ['Plain', '<property name="unset"><value>false</value></property>', "the property 'unset'"],
    ['Plain', '<property name="isOn" value="false"/><property name="label" value="false"/>'],
    ['Plain', '<constructor-arg value="#{string(false)}"/><property name="unset" value="#{boolean(false)}"/>'],
    ['Plain', '<constructor-arg type="boolean" value="false"/>'],
    ['Signed', ARGUMENT],
    ['Parsing', ARGUMENT],
  ]) {
    const { warnings } = await load(`<bean id="b" class="${type}">${body}</bean>`, classes);
    const receivers = warnings.map(({ message }) => /'false' reaches (.*) as text/.exec(message)?.[1]);
    t.strictSame(receivers, receiver ? [receiver] : [], `${type} ${body}`);
  }
});

t.test("a prototype whose arguments come from a lookup method's call", async (t) => {
  class Ticket {
    constructor(number) {
      this.number = number;
    }
  }
  class Desk {
    issue() {}
  }
  const TICKET = '<bean id="ticket" class="Ticket" scope="prototype"/>';
  const DESK = '<bean id="desk" class="Desk"><lookup-method name="issue" bean="ticket"/></bean>';
  const ctx = await load(TICKET + DESK, { Ticket, Desk }, { strict: true });
  t.equal(ctx.getBean('desk').issue(7).number, 7);
  t.match((await load(TICKET, { Ticket })).warnings, [{ code: 'BW_CONSTRUCTOR_ARGUMENTS' }]);
});
