import { defineInterface, getAdvised, GlobalAdvisorAdapterRegistry, loadContext, ProxyFactoryBean } from 'beanweave';
import t from 'tap';
import { node, project } from '../../support/project.js';
import { Box, brief, load, logged, refusal, thrownBy } from './support.js';

const Store = defineInterface('test.Store', ['get']);
class MemoryStore {
  static interfaces = [Store];
  get() {}
}
class Shop {
  static signatures = { constructor: { params: [Store] }, setBackup: { params: ['test.Store'] } };
  constructor(store) {
    this.main = store;
  }
  setBackup(store) {
    this.spare = store;
  }
}

t.test('text takes the type that a property holds or a signature gives, or is refused', async (t) => {
  class Typed {
    static signatures = { constructor: { params: ['int'] }, setLevel: { params: ['boolean'] } };
    big = 0n;
    set = new Set();
    pattern = /x/;
    ratio = 0;
    inner = { size: 0 };
    constructor(port) {
      this.port = port;
    }
    setLevel(level) {
      this.isOn = level;
    }
  }
  const ctx = await load(
    '<bean id="t" class="Typed" c:port="080" p:big="9007199254740993" p:set="a, b" p:pattern="a+" p:ratio="1e-3" p:level="no" p:inner.size="4"/>',
    { Typed },
  );
  t.strictSame(
    { ...ctx.getBean('t') },
    {
      big: 9007199254740993n,
      set: new Set(['a', 'b']),
      pattern: /a+/,
      ratio: 0.001,
      inner: { size: 4 },
      port: 80,
      isOn: false,
    },
  );
  for (const given of [
    'c:port="1.5"',
    'p:ratio=""',
    'p:ratio="9007199254740993"',
    'p:ratio="1,5"',
    'p:big="1.0"',
    'p:pattern="("',
    'p:level="maybe"',
  ]) {
    t.equal(
      (await refusal(`<bean id="t" class="Typed" lazy-init="true" ${given}/>`, { Typed })).code,
      'BW_INVALID_VALUE',
      given,
    );
  }
});

t.test('YAML scalars keep their types, and plain mappings are plain objects', async (t) => {
  const ctx = await load(
    `beans: { box: { class: Box, args: [7, '7', true, null, { a: { b: [{ ref: other }] } }] }, other: { set: [1] } }`,
    { Box },
  );
  t.strictSame(ctx.getBean('box').args, [7, '7', true, null, { a: { b: [new Set([1])] } }]);
});

t.test(
  'beans, properties and keys named like members of Object are ordinary, and no prototype is written to',
  async (t) => {
    const ctx = await load(
      `<bean id="constructor" class="Box" p:__proto__-ref="__proto__"/>
     <util:properties id="__proto__"><prop key="__proto__">x</prop></util:properties>`,
      { Box },
    );
    t.ok(ctx.getBean('constructor') instanceof Box);
    t.strictSame(Object.entries(ctx.getBean('__proto__')), [['__proto__', 'x']]);
    t.equal(ctx.containsBean('toString'), false);
    for (const path of ['__proto__.polluted', 'constructor.prototype.polluted', 'toString.polluted']) {
      t.equal(
        (await refusal(`<bean class="Box"><property name="${path}" value="1"/></bean>`, { Box })).code,
        'BW_UNKNOWN_PROPERTY',
        path,
      );
    }
    t.equal({}.polluted ?? {}.toString.polluted, undefined);
  },
);

t.test('lookup by class or interface takes the one bean, or the primary one', async (t) => {
  const stores = '<bean id="a" class="MemoryStore"/><bean id="b" class="MemoryStore" lazy-init="true"/>';
  const ctx = await load(stores, { MemoryStore });
  t.strictSame([...ctx.getBeansOfType(Store).keys()], ['a', 'b']);
  t.match(
    thrownBy(() => ctx.getBean(Store)),
    { code: 'BW_AMBIGUOUS_BEAN', message: /'a' and 'b'/ },
  );
  t.equal(thrownBy(() => ctx.getBean(Box)).code, 'BW_UNKNOWN_BEAN');
  const withProxy = await load(`${stores}<bean id="p" class="ProxyFactoryBean" p:target-ref="a" primary="true"/>`, {
    MemoryStore,
  });
  t.equal(withProxy.getBean(Store), withProxy.getBean('p'));
  t.strictSame([...withProxy.getBeansOfType(MemoryStore).keys()], ['a', 'b'], 'an interface proxy is not of the class');
  t.ok(withProxy.getBean('&p') instanceof ProxyFactoryBean);
});

t.test('autowiring by type works where a type is known, and otherwise says why not', async (t) => {
  const classes = { MemoryStore, Shop, ...logged().classes };
  const ctx = await load(
    `<bean id="byConstructor" class="Shop" autowire="constructor"/><bean id="byType" class="Shop" autowire="byType"/>
     <bean id="store" class="MemoryStore"/><bean class="MemoryStore" autowire-candidate="false"/>`,
    classes,
  );
  t.ok(
    ctx.getBean('byConstructor').main === ctx.getBean('store') && ctx.getBean('byType').spare === ctx.getBean('store'),
  );
  t.match(await refusal('<bean class="Shop" autowire="constructor" lazy-init="true"/>', classes), {
    code: 'BW_AUTOWIRE',
    message: "No bean is of the type 'test.Store'",
  });
  class Needy {
    constructor(needs) {}
  }
  t.match(await refusal('<bean class="Needy" autowire="constructor"/>', { Needy }), {
    code: 'BW_AUTOWIRE',
    message: /'needs'.*no type that JavaScript keeps/,
  });
  class Untyped {
    setStore(store) {}
  }
  t.match(await refusal('<bean class="Untyped" autowire="byType"/>', { Untyped }), {
    code: 'BW_AUTOWIRE',
    message: /no type for 'store'/,
  });
  const lenient = await load('<bean class="Untyped"/>', { Untyped }, { attributes: 'default-autowire="byType"' });
  t.match(lenient.warnings, [{ code: 'BW_AUTOWIRE' }]);
});

t.test("a child context uses its parent's beans and templates, and its advisors count for globals", async (t) => {
  const { log, classes } = logged();
  const parent = await load(
    `<bean id="part" class="Part" destroy-method="shut"/><bean id="globalOuter" class="Spy" p:label="parent" p:order="1"/>
     <bean id="template" abstract="true" class="ProxyFactoryBean" p:interceptorNames="global*"/>`,
    classes,
  );
  const child = await load(
    `<bean id="globalInner" class="Spy" p:label="child" p:order="2"/>
     <bean id="part" parent="template"><property name="target"><ref parent="part"/></property></bean>`,
    undefined,
    { parent },
  );
  child.getBean('part').work();
  await child.close();
  t.strictSame(log, ['parent work', 'child work']);
  t.equal(parent.getBean('part').name, 'part');
});

t.test('an override is used as it is, by name and by class, and a misspelt one is refused', async (t) => {
  const fake = { get: () => 'fake', [Symbol.dispose]: () => t.fail('disposed') };
  const config =
    '<bean id="store" class="MemoryStore" p:size="${unset:1}"/><bean id="shop" class="Shop" c:_0-ref="store" p:log-ref="log"/>';
  const ctx = await load(config, { MemoryStore, Shop }, { overrides: { store: fake, log: console } });
  t.ok(ctx.getBean('shop').main === fake && ctx.getBean(Store) === fake && ctx.getBean('shop').log === console);
  await ctx.close();
  t.match(await refusal(config, { MemoryStore, Shop }, { overrides: { stor: fake, log: console } }), {
    code: 'BW_UNKNOWN_BEAN',
    message: "Did you mean 'store'?",
  });
});

t.test('classes load by path, package and dotted name, from ES modules and CommonJS', async (t) => {
  const files = {
    'services/user.js':
      'export class UserService { find() {} } export class Other {} export const make = (x) => ({ x });',
    'services/only.js': 'export class Only { find() {} }',
    'services/main.mjs': 'export default class Main { find() {} }',
    'old/whole.cjs': 'module.exports = class Whole { find() {} };',
    'old/computed.cjs': "module.exports = Object.fromEntries([['Hidden', class { find() {} }]]);",
    'old/compiled.cjs':
      "Object.defineProperty(exports, '__esModule', { value: true }); exports.default = class Compiled { find() {} };",
    'shop/Outer.js': 'export class Outer { static Inner = class { find() {} }; find() {} }',
    'node_modules/pg/package.json': '{ "exports": { "import": "./index.mjs" } }',
    'node_modules/pg/index.mjs': 'export class Pool { find() {} }',
  };
  const expected = {
    './services/user.js#UserService': 'services.UserService',
    './services/only.js': 'services.Only',
    './services/main.mjs': 'services.Main',
    './old/whole.cjs': 'old.Whole',
    './old/computed.cjs#Hidden': 'old.Hidden',
    './old/compiled.cjs': 'old.Compiled',
    'shop.Outer': 'shop.Outer',
    'shop.Outer$Inner': 'shop.Outer$Inner',
    'pg#Pool': 'pg.Pool',
    'node:events#EventEmitter': 'events.EventEmitter',
  };
  const beans = Object.keys(expected).map((name, at) => `<bean id="b${at}" class="${name}"/>`);
  const ctx = await load(
    `${beans.join('')}<bean id="made" class="./services/user.js" factory-method="make" c:x="1"/>`,
    {},
    { files },
  );
  t.strictSame(
    beans.map((_, at) => ctx.explain(`b${at}`).className),
    Object.values(expected),
  );
  t.strictSame(ctx.getBean('made'), { x: '1' });
});

t.test('a prototype ProxyFactoryBean has a configuration for each proxy, and warns of globals once', async (t) => {
  class Bare {
    before() {}
  }
  const ctx = await load(
    `<bean id="part" class="Part"/><bean id="globalBare" class="Bare"/>
     <bean id="proxy" class="ProxyFactoryBean" p:singleton="false" p:targetName="part" p:interceptorNames="global*"/>`,
    { Bare, ...logged().classes },
  );
  t.not(getAdvised(ctx.getBean('proxy')), getAdvised(ctx.getBean('proxy')));
  t.strictSame(brief(ctx.warnings), [
    "BW_GLOBAL_SKIPPED 3: Bean 'proxy' lists 'global*', which skips 'globalBare': a global only takes advisors and interceptors. / Wrap it in a DefaultPointcutAdvisor, or list it by name.",
    "BW_GLOBAL_UNMATCHED 3: Bean 'proxy' lists 'global*', but no advisor or interceptor has a name that starts like that.",
  ]);
});

t.test('advice that only its real object shows to be advice is let through by the checks at load', async (t) => {
  const seen = [];
  const note = (name) => (invocation) => (seen.push(name), invocation.proceed());
  class Field {
    invoke = note('field');
  }
  class Assigned {
    constructor() {
      Object.assign(this, { invoke: note('assigned') });
    }
    static make = () => ({ invoke: note('made') });
  }
  class Custom {}
  class Adapter {
    supportsAdvice = (advice) => advice instanceof Custom;
    getInterceptor = () => ({ invoke: note('adapted') });
  }
  const ctx = await load(
    `<bean id="globalField" class="Field"/><bean id="assigned" class="Assigned"/><bean id="made" class="Assigned" factory-method="make"/>
     <bean id="custom" class="Custom"/><bean class="Adapter"/><bean class="AdvisorAdapterRegistrationManager"/><bean id="part" class="Part"/>
     <bean id="proxy" class="ProxyFactoryBean" p:interceptorNames="global*,assigned,made,custom,part"/>`,
    { Field, Assigned, Custom, Adapter, ...logged().classes },
  );
  t.teardown(() => GlobalAdvisorAdapterRegistry.reset());
  ctx.getBean('proxy').work();
  t.strictSame([seen, ctx.warnings], [['field', 'assigned', 'made', 'adapted'], []]);
});

t.test('wrong arguments get coded errors', async (t) => {
  for (const args of [
    [],
    [[]],
    [7],
    ['https://example.invalid/aop.xml'],
    ['a.xml', null],
    ['a.xml', { profile: 'x' }],
    ['a.xml', { classes: { A: undefined } }],
    ['a.xml', { parent: {} }],
  ]) {
    await t.rejects(loadContext(...args), { code: 'BW_INVALID_ARGUMENT' });
  }
  const ctx = await load('<bean id="box" class="Box"/>', { Box });
  t.equal(thrownBy(() => ctx.getBean()).code, 'BW_INVALID_ARGUMENT');
  t.equal(thrownBy(() => ctx.getBean('bxo')).message, "No bean is named 'bxo'.\nDid you mean 'box'?");
});

t.test(
  'a getter beside a setter shows the type, and a collection becomes the kind that its property holds',
  async (t) => {
    class Ported {
      #size = 0;
      tags = new Set();
      names = [];
      getSize() {
        return this.#size;
      }
      setSize(size) {
        this.#size = size;
      }
    }
    const ported = (
      await load('beans: { a: { class: Ported, properties: { size: "7", tags: [x], names: "a,,b" } } }', { Ported })
    ).getBean('a');
    t.strictSame([ported.getSize(), ported.tags, ported.names], [7, new Set(['x']), ['a', '', 'b']]);
  },
);

t.test(
  "with a signature, arguments go to the parameters of their types, but a subclass's constructor is its own",
  async (t) => {
    class Typed {
      static signatures = { constructor: { params: [Store, 'int', 'String'] } };
      constructor(store, size, name) {
        this.args = [store instanceof MemoryStore, size, name];
      }
    }
    class Named extends Typed {
      constructor(name) {
        super(undefined, 0, name);
      }
    }
    const ctx = await load(
      `<bean id="store" class="MemoryStore"/><bean id="named" class="Named" c:name="abc"/>
     <bean id="typed" class="Typed" autowire="constructor"><constructor-arg type="String" value="x"/><constructor-arg value="4"/></bean>`,
      { MemoryStore, Typed, Named },
    );
    t.strictSame(
      [ctx.getBean('typed').args, ctx.getBean('named').args],
      [
        [true, 4, 'x'],
        [false, 0, 'abc'],
      ],
    );
  },
);

t.test('a lookup by type starts no lazy proxy, and is no cycle for a bean that is being proxied', async (t) => {
  const { log, classes } = logged();
  const ctx = await load(
    `<bean id="shop" class="Shop" autowire="constructor"/><bean class="ProxyFactoryBean" p:target-ref="shop"/><bean id="store" class="MemoryStore"/>
     <bean class="ProxyFactoryBean" p:target-ref="db" lazy-init="true"/><bean id="db" class="Part" init-method="start" lazy-init="true"/>`,
    { ...classes, Shop, MemoryStore },
  );
  t.strictSame([ctx.getBean(Store) === ctx.getBean('shop').main, log], [true, []]);
  t.strictSame(
    ['&store', '&ProxyFactoryBean#0'].map((name) => ctx.containsBean(name)),
    [false, true],
  );
});

t.test(
  "autowiring finds a factory method's product: a primary one that comes later, or one of the parent's",
  async (t) => {
    const classes = { Shop, MemoryStore, Stores: { make: () => new MemoryStore() } };
    const [shop, made] = [
      '<bean id="shop" class="Shop" autowire="constructor"/>',
      '<bean id="made" class="Stores" factory-method="make" primary="true"/>',
    ];
    const ctx = await load(`${shop}<bean class="MemoryStore"/>${made}`, classes);
    t.equal(ctx.getBean('shop').main, ctx.getBean('made'));
    const parent = await load(made, classes);
    t.equal((await load(shop, classes, { parent })).getBean('shop').main, parent.getBean('made'));
  },
);

t.test('a class in the module that awaits the load gets an error, where Node would exit in silence', async (t) => {
  const folder = project({
    'aop.yaml': 'beans: { a: { class: ./main.js#A } }',
    'main.js': "import { loadContext } from 'beanweave'; export class A {} await loadContext('aop.yaml');",
  });
  t.match(await node(folder, 'main.js'), { status: 1, stderr: /BW_CLASS_LOAD_FAILED.*never finishes/s });
});
