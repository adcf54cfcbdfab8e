import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { command, node, project, root, run, tsc, xml } from '../support/project.js';

t.jobs = 2;
const beanweave = (cwd, ...args) => node(cwd, command, ...args);

const SHOP = `
  console.log('noise on import');
  setInterval(() => {}, 1000);
  export class Users { constructor() { throw new Error('constructed'); } save(user) {} find(id) {} static make() { throw new Error('called'); } }
  export class Trace { order = 5; invoke = (call) => call.proceed(); }
  export class Audit { note(id) {} }
  export class Odd { matches() { throw new Error('called'); } }
  export const classes = { 'shop.Users': Users };`;

const SOUND = xml(`<bean id="users" class="./shop.js#Users" p:password="\${password:}"/>
<bean id="made" class="./shop.js#Users" factory-method="make"/>
<bean id="globalTrace" class="./shop.js#Trace"/><bean id="audit" class="./shop.js#Audit"/>
<bean id="odd" class="DefaultPointcutAdvisor" p:advice-ref="globalTrace"><property name="pointcut"><bean class="./shop.js#Odd"/></property></bean>
<bean id="user.proxy" class="ProxyFactoryBean" p:target-ref="users" p:interceptorNames="global*"/>
<aop:config><aop:aspect ref="audit"><aop:before method="note" pointcut="execution(* find(..)) and args(id)"/></aop:aspect></aop:config>`);

const folder = project({
  'shop.js': SHOP,
  'aop.xml': SOUND,
  'warned.xml': xml(
    '<bean id="u" class="./shop.js#Users"/><bean class="ProxyFactoryBean" p:target-ref="u" p:interceptorNames="none*"/>',
  ),
  'prod.yaml':
    "profile: prod\nbeans:\n  u: { class: shop.Users, scope: job, properties: { peer: { ref: '${peer}' } } }\n",
  'names.xml': xml(
    '<bean id="a&quot;] --&gt; x[" class="Map"/><bean id="b\\" class="Map" depends-on="c"/><bean id="c" class="Map"/>',
  ),
});

t.test('validate constructs nothing, exits though a module keeps a timer, and prints one line', async (t) => {
  t.strictSame(await beanweave(folder, 'validate', 'aop.xml'), {
    status: 0,
    stdout: 'aop.xml: valid, 6 beans\n',
    stderr: 'noise on import\n',
  });
});

t.test('a warning fails only under --strict, and --each takes the files apart', async (t) => {
  t.match(await beanweave(folder, 'validate', 'warned.xml'), {
    status: 0,
    stderr: /1\) BW_GLOBAL_UNMATCHED {2}warned.xml:2:/,
  });
  t.match(await beanweave(folder, 'validate', '--each', '--strict', 'warned.xml', 'names.xml'), {
    status: 1,
    stdout: /^names.xml: valid/,
  });
});

t.test('--json has the places, the common options take effect, and a supplied value is not printed', async (t) => {
  const options = ['--profile', 'prod', '--classes', 'shop.js', '--scope', 'job', '--set', 'peer=hunter2=x'];
  const { status, stdout } = await beanweave(folder, 'validate', 'prod.yaml', '--json', ...options);
  const message = "Bean 'u' refers to '${peer}' in the property 'peer', but no bean has that name.";
  t.strictSame(
    [status, JSON.parse(stdout)],
    [
      1,
      [
        {
          severity: 'error',
          code: 'BW_UNKNOWN_BEAN',
          message,
          file: join(folder, 'prod.yaml'),
          line: 3,
          column: 66,
          bean: 'u',
        },
      ],
    ],
  );
});

t.test('wrong usage is status 2, and a problem status 1', async (t) => {
  for (const args of [
    [],
    ['check'],
    ['validate'],
    ['graph', 'aop.xml', '--format', 'png'],
    ['validate', 'aop.xml', '--set', 'hunter2'],
    ['validate', 'aop.xml', '--sett=a=hunter2'],
    ['validate', 'aop.xml', '--classes', 'none.js'],
  ]) {
    const { status, stdout, stderr } = await beanweave(folder, ...args);
    t.strictSame([status, stdout, /hunter2|\n +at /.test(stderr)], [2, '', false], args.join(' '));
  }
  for (const args of [
    ['convert', 'none.xml'],
    ['explain', 'aop.xml', 'usres'],
    ['explain', 'aop.xml', 'users.sve'],
  ]) {
    t.match(await beanweave(folder, ...args), { status: 1, stdout: /^$/, stderr: /BW_/ }, args.join(' '));
  }
  t.match(await run(process.execPath, [command, 'explain', '--help'], { env: { FORCE_COLOR: '1' } }), {
    status: 0,
    stdout: /Examples:\n {2}beanweave explain/,
  });
});

const FIELDS = `       note: its 'invoke' is an instance field, so it depends on running user code
       note: its 'order' is an instance field or a getter, so its position depends on running user code`;

t.test('explain gives the chain through three proxies, and what depends on user code', async (t) => {
  t.equal(
    (await beanweave(folder, 'explain', 'aop.xml', 'user.proxy.find')).stdout,
    `user.proxy: class proxy of Users
  find
    1. around odd  aop.xml:5:1
       matched by a custom pointcut
       note: whether its custom pointcut matches depends on running user code
${FIELDS}
    2. before audit.note  aop.xml:7:37  [runtime check on each call]
       matched by execution(* find(..)) && args(id)
    3. around globalTrace  aop.xml:4:1
       matched by every method, through 'global*' in the interceptorNames of 'user.proxy'
${FIELDS}
    4. around odd  aop.xml:5:1
       matched by a custom pointcut
       note: whether its custom pointcut matches depends on running user code
${FIELDS}
    5. before audit.note  aop.xml:7:37  [runtime check on each call]
       matched by execution(* find(..)) && args(id)
`,
  );
  t.match(
    (await beanweave(folder, 'explain', 'aop.xml', 'users.save')).stdout,
    /does not apply:\n {4}- audit.note {2}aop.xml:7:\d+\n {6}fails on execution\(\* find\(\.\.\)\)/,
  );
  t.match((await beanweave(folder, 'explain', 'aop.xml', 'made')).stdout, /it is a factory's product/);
});

t.test('in a graph, names stay text', async (t) => {
  t.equal(
    (await beanweave(folder, 'graph', 'names.xml')).stdout,
    'flowchart LR\n  n0["a#34;#93; --#62; x#91;<br>Map"]\n  n1["b#92;<br>Map"]\n  n2["c<br>Map"]\n  n1 -->|"depends-on"| n2\n',
  );
  t.match(
    (await beanweave(folder, 'graph', 'names.xml', '--format', 'dot')).stdout,
    '  n0 [label="a\\"] --> x[\\nMap"];\n  n1 [label="b\\\\\\nMap"];',
  );
});

t.test('types gives getBean the types of the beans, and makes a misspelt name an error', async (t) => {
  const typed = project({
    'shop.js': `import { defineInterface } from 'beanweave';
      export class Users {
        /** @param {number} id */ find(id) { return String(id); } static async open() { return new Users(); } count() { return 1; } }
      export class Maker { getObject() { return new Date(); } getObjectType() { return Date; } }
      /** @type {import('beanweave').Interface<{ ping(): boolean }>} */
      export const Remote = defineInterface('Remote', ['ping']);
      export default { 'shop.Listed': class { listed = true; } };`,
    'aop.xml':
      xml(`<bean id="users" name="it's" class="./shop.js#Users" scope="prototype"/><bean id="trace" class="SimpleTraceInterceptor"/>
      <bean id="userProxy" class="ProxyFactoryBean" p:interceptorNames="trace,users"/>
      <bean id="pooled" class="ProxyFactoryBean"><property name="targetSource"><bean class="PrototypeTargetSource" p:targetBeanName="users"/></property></bean>
      <bean id="remote" class="ProxyFactoryBean" p:proxyInterfaces="./shop.js#Remote" p:interceptorNames="trace"/>
      <bean id="opened" class="./shop.js#Users" factory-method="open"/><bean id="count" factory-bean="opened" factory-method="count"/>
      <bean id="date" class="./shop.js#Maker"/><bean id="listed" class="shop.Listed"/><bean id="events" class="node:events#EventEmitter"/>`),
    'main.ts': `import { loadContext } from 'beanweave';
      import type { EventEmitter } from 'node:events';
      import { Maker, Users } from './shop.js';
      type Same<A, B> = 0 extends 1 & A ? false : [A] extends [B] ? ([B] extends [A] ? true : false) : false;
      const is = <Wanted>() => <Got>(value: Got, ...proof: Same<Got, Wanted> extends true ? [] : [never]) => [value, proof];
      const ctx = await loadContext('aop.xml');
      for (const name of ['userProxy', "it's", 'pooled', 'opened'] as const) is<Users>()(ctx.getBean(name));
      is<Users>()(await ctx.getBeanAsync('userProxy'));
      is<Users>()(ctx.getBean(Users));
      is<boolean>()(ctx.getBean('remote').ping());
      is<number>()(ctx.getBean('count'));
      is<Date>()(ctx.getBean('date'));
      is<Maker>()(ctx.getBean('&date'));
      is<boolean>()(ctx.getBean('listed').listed);
      const events: EventEmitter = ctx.getBean('events');
      is<string>()(ctx.getBean<string>('anything'));
      ctx.getBean(String(events));
      // @ts-expect-error
      ctx.getBean('userPorxy');
      // @ts-expect-error
      void ctx.getBeanAsync('userPorxy');
      // @ts-expect-error
      ctx.getBean('userProxy').find('1');`,
    'tsconfig.json': JSON.stringify({
      compilerOptions: {
        strict: true,
        allowJs: true,
        noEmit: true,
        skipLibCheck: true,
        module: 'nodenext',
        target: 'es2022',
        types: ['node'],
      },
    }),
    'types/.keep': '',
  });
  const printed = await beanweave(typed, 'types', 'aop.xml', '--classes', './shop.js');
  await beanweave(typed, 'types', 'aop.xml', '--classes', './shop.js', '--out', 'types/beans.d.ts');
  t.equal(readFileSync(join(typed, 'types/beans.d.ts'), 'utf8'), printed.stdout.replaceAll("'./", "'../"));
  t.strictSame(await tsc(typed), { status: 0, stdout: '', stderr: '' });
});

t.test('types imports the sources of compiled modules, and convert gives built-ins their YAML types', async (t) => {
  const compiled = project({
    'aop.xml': xml('<bean id="orders" class="./src/services/orders.js#Orders"/>'),
    'src/services/orders.ts': 'export class Orders {}',
    'dist/services/orders.js': 'export class Orders {}',
  });
  t.match((await beanweave(compiled, 'types', 'aop.xml')).stdout, "from './src/services/orders.js'");
  t.match(
    (await beanweave(root, 'convert', 'samples/basic/aop.xml')).stdout,
    'singleton: false\n      targetName: cart\n      interceptorNames: [global*]\n',
  );
});

for (const sample of ['samples/basic/aop.xml', 'samples/transfer/context.xml', 'test/reload/service/context.yaml']) {
  t.test(`all five commands work on ${sample}`, async (t) => {
    for (const [name, begins] of Object.entries({
      validate: /: valid/,
      explain: /class proxy of/,
      graph: /advises/,
      convert: /^beans:/m,
      types: /interface Beans/,
    })) {
      t.match(await beanweave(root, name, sample), { status: 0, stdout: begins, stderr: /^$/ }, name);
    }
  });
}
