import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { defineInterface } from 'beanweave';
import t from 'tap';
import { brief, load, refusal } from '../container/support.js';
import { command, node, project, root } from '../../support/project.js';

const started = [];
class Users {
  constructor(repo = {}) {
    this.repo = repo;
    started.push('users');
  }
  save() {}
}
class Guard {
  before() {
    throw new Error('denied');
  }
}
class Log {
  static signatures = { open: { returns: Log } };
  static open() {
    return new FileLog();
  }
  info() {}
}
class FileLog extends Log {
  flush() {}
}
const classes = { Users, Guard, Log, logs: { make: () => ({ info() {} }), guard: () => new Guard() } };
const config = (pointcut, bean = '{ class: Map }') => `beans:
  log: ${bean}
  users: { class: Users }
  guard: { class: Guard }
aop: { advisors: [{ adviceRef: guard, pointcut: '${pointcut}' }] }`;
const warningsOf = async (text, more) => brief((await load(text, { ...classes, ...more })).warnings);
const LAZY = '{ class: logs, factoryMethod: make, lazyInit: true }';
const TYPED = '{ class: Log, factoryMethod: open, lazyInit: true }';
const SURE = /^BW_NOTHING_MATCHED 5: This pointcut matches no method of any bean/;

t.test("a factory's product that has not been made leaves a pointcut in doubt", async (t) => {
  t.same(await warningsOf(config('execution(* sav(..))', LAZY)), [
    'BW_NOTHING_MATCHED 5: This pointcut matches no method that is known: / execution(* sav(..)) / ' +
      "No method is named 'sav'. Did you mean 'save'? / It may yet match 'log', whose class only shows once it is made. / " +
      "If that is meant, name the bean in the pointcut, with 'and bean(log)', or give the factory method a signature with 'returns'.",
  ]);
  t.same(await warningsOf(config('execution(* info(..)) and bean(log)', LAZY)), [], 'unless it names the bean');
  t.match(await warningsOf(config('execution(* sav(..)) and bean(users)', LAZY)), [SURE], 'or names another');
  t.match(await warningsOf(config('execution(* sav(..)) and !bean(log)', LAZY)), [SURE]);
});

t.test('once it is made, the real bean settles it', async (t) => {
  const eager = '{ class: logs, factoryMethod: make }';
  t.same(await warningsOf(config('execution(* info(..))', eager)), []);
  t.match(await warningsOf(config('execution(* inf(..)) and bean(log)', eager)), [SURE]);
  t.same(await warningsOf(config('execution(* info(..))', `{ class: Set, args: [[${eager}]] }`)), [], 'an inner bean');
  const listed = (pointcut) => `beans:
    log: ${eager}
    guard: { class: Guard }
    guarding: { class: AspectJExpressionPointcutAdvisor, properties: { advice: { ref: guard }, expression: '${pointcut}' } }
    front: { class: ProxyFactoryBean, properties: { targetName: log, interceptorNames: guarding } }`;
  t.same(await warningsOf(listed('execution(* info(..))')), [], 'behind a proxy that nobody has asked for');
  t.match(await warningsOf(listed('execution(* inf(..))')), [/matches no method of any bean/]);
});

t.test('a name pattern is never in doubt', async (t) => {
  const byName = (pattern) => `beans:
    log: ${LAZY}
    guard: { class: Guard }
    creator: { class: BeanNameAutoProxyCreator, properties: { beanNames: '${pattern}', interceptorNames: guard } }`;
  t.same(await warningsOf(byName('lo*')), []);
  t.match(await warningsOf(byName('lag')), [/'lag' in beanNames matches no bean.*Did you mean 'log'\?$/]);
});

t.test("a factory's declared class may have a subclass that matches", async (t) => {
  t.same(await warningsOf(config('execution(* flush(..))', TYPED), { FileLog }), [], 'one is known');
  t.match(await warningsOf(config('execution(* flush(..))', TYPED)), [/^BW_SUBCLASS_ONLY 5: .*'and bean\(log\)'/]);
  t.same(await warningsOf(config('execution(* flush(..)) and bean(log)', TYPED)), []);
  t.match(await warningsOf(config('execution(* Users.flush(..))', TYPED)), [SURE], 'no subclass of it is a Users');
});

t.test('a declared interface settles it too', async (t) => {
  const Flushing = defineInterface('app.Flushing', ['flush']);
  class Opener {
    static signatures = { open: { returns: Flushing } };
    static open() {}
  }
  for (const pointcut of ['execution(* flush(..))', 'execution(* app.Flushing.*(..))', 'target(app.Flushing)'])
    t.same(await warningsOf(config(pointcut, TYPED), { Log: Opener }), [], pointcut);
  t.match(await warningsOf(config('execution(* flash(..))', TYPED), { Log: Opener }), [/^BW_SUBCLASS_ONLY/]);
});

t.test('validate gives the doubt as a warning, in JSON and under --strict', async (t) => {
  const files = { 'app.js': 'export const makeLog = () => ({ info() {} }); export class Guard { before() {} }' };
  const yaml = (pointcut) => `beans:
  log: { class: ./app.js, factoryMethod: makeLog }
  guard: { class: ./app.js#Guard }
aop: { advisors: [{ adviceRef: guard, pointcut: '${pointcut}' }] }`;
  const folder = project({ ...files, 'a.yaml': yaml('execution(* info(..))'), 'b.yaml': yaml('bean(log)') });
  const { status, stdout } = await node(
    folder,
    command,
    'validate',
    'a.yaml',
    'b.yaml',
    '--each',
    '--strict',
    '--json',
  );
  t.equal(status, 1);
  t.same(
    JSON.parse(stdout).map(({ severity, code, file, line }) => [severity, code, file, line]),
    [['warning', 'BW_NOTHING_MATCHED', join(folder, 'a.yaml'), 4]],
  );
});

t.test('strict refuses a pointcut before any bean starts, unless a real bean might match it', async (t) => {
  for (const pointcut of ['execution(* sav(..))', 'within(servces..*)', 'bean(user)']) {
    started.length = 0;
    t.same(
      [(await refusal(config(pointcut), classes, { strict: true })).code, started],
      ['BW_NOTHING_MATCHED', []],
      pointcut,
    );
  }
  class Late {
    constructor() {
      Object.assign(this, { extra() {} });
    }
  }
  const ctx = await load(config('execution(* extra(..))', '{ class: Late }'), { ...classes, Late }, { strict: true });
  t.throws(() => ctx.getBean('log').extra(), /denied/);
});

t.test('a pointcut that matches nothing says why', async (t) => {
  const inFolders = { 'app.services.UserService': Users };
  const text = (pointcut) => config(pointcut).replace('class: Users', 'class: app.services.UserService');
  const reasonFor = async (pointcut) =>
    brief((await load(text(pointcut), { Guard, ...inFolders })).warnings).join('\n');
  for (const [written, meant] of [
    ['*Service', '*..*Service'],
    ['app.*', 'app..*'],
    ['services.*', '*..services.*'],
  ]) {
    t.match(await reasonFor(`execution(* ${written}.save(..))`), `does not match 'app.services.UserService'`);
    t.match(await reasonFor(`within(${written})`), `Write '${meant}'.`);
    t.equal(await reasonFor(`within(${meant})`), '');
  }
  for (const pointcut of [
    'execution(* app.Ordering+.*(..))',
    'within(Ordering+)',
    'target(Ordering)',
    'within(*..*Port+)',
  ])
    t.match(await reasonFor(pointcut), /TypeScript interface, it is erased/, pointcut);
  t.match((await refusal(text('this(app.Ordering)'), { Guard, ...inFolders })).text, /TypeScript interface/);
  t.notMatch(await reasonFor('execution(* *..*Service.sav(..))'), /interface|Write/);
});

t.test("the README's pointcut matches a class in any folder", async (t) => {
  const [, pointcut] = /pointcut: (execution.*?) \}/.exec(readFileSync(join(root, 'README.md'), 'utf8'));
  for (const file of ['users.js', 'services/users.js', 'src/users.js', 'src/shop/services/users.js']) {
    const files = { [file]: 'export class UserService { save() {} }' };
    const ctx = await load(
      config(pointcut).replace('class: Users', `class: ./${file}#UserService`),
      { Guard },
      { files },
    );
    t.throws(() => ctx.getBean('users').save(), /denied/, file);
  }
});

t.test("a warning about the option 'reloadable' names it", async (t) => {
  const classes = { Shop: class {}, shops: { open: () => ({}) } };
  for (const [bean, reloadable, message] of [
    ['{ class: Shop }', 'execution(* sell(..))', /matches no method of any bean/],
    ['{ class: Shop }', 'within(app.Shop)', /Nothing is named 'app.Shop'/],
    ['{ class: shops, factoryMethod: open, lazyInit: true }', 'execution(* sell(..))', /may yet match 'shop'/],
  ]) {
    const { warnings } = await load(`beans: { shop: ${bean} }`, classes, { reloadable });
    t.match(warnings, [{ code: 'BW_NOTHING_MATCHED', message: /^The option 'reloadable': / }]);
    t.match(warnings[0].message, message);
  }
});

t.test("at load, a FactoryBean's getObjectType() settles the doubt about its product", async (t) => {
  class Stall {
    sell() {}
  }
  class Stalls {
    getObject() {
      return new Stall();
    }
    getObjectType() {
      return Stall;
    }
  }
  const loadWith = (method) =>
    load(
      `<bean id="stall" class="Stalls"/><bean id="debug" class="DebugInterceptor"/>
      <aop:config><aop:advisor advice-ref="debug" pointcut="execution(* ${method}(..))"/></aop:config>`,
      { Stalls },
    );
  t.strictSame((await loadWith('sell')).warnings, []);
  t.match((await loadWith('sel')).warnings, [{ code: 'BW_NOTHING_MATCHED', message: /may yet match 'stall'/ }]);
});

t.test('a pointcut of names or regular expressions that matches nothing', async (t) => {
  class Late {
    constructor() {
      Object.assign(this, { save: () => 'saved' });
    }
    other() {}
  }
  const classes = { Users, Guard, Late };
  const byName = (names) =>
    `<bean id="guarded" class="NameMatchMethodPointcutAdvisor" p:advice-ref="guard" p:mappedNames="${names}"/>`;
  const ADVISORS = {
    names: byName,
    'a regular expression': (name) =>
      `<bean id="guarded" class="RegexpMethodPointcutAdvisor" p:advice-ref="guard" p:pattern=".*\\.${name}"/>`,
    'a pointcut bean': (name) =>
      `<bean id="where" class="NameMatchMethodPointcut" p:mappedName="${name}"/>
      <bean id="guarded" class="DefaultPointcutAdvisor" p:advice-ref="guard" p:pointcut-ref="where"/>`,
  };
  const AUTOMATIC = '<bean class="DefaultAdvisorAutoProxyCreator"/>';
  const LISTED = '<bean id="front" class="ProxyFactoryBean" p:target-ref="users" p:interceptorNames="guarded"/>';
  const beans = (type) => `<bean id="users" class="${type}"/><bean id="guard" class="Guard"/>`;
  for (const [kind, advisorFor] of Object.entries(ADVISORS)) {
    for (const applying of [AUTOMATIC, LISTED]) {
      started.length = 0;
      const error = await refusal(beans('Users') + advisorFor('svae') + applying, classes, { strict: true });
      t.strictSame([error.code, started], ['BW_NOTHING_MATCHED', []], kind);
      for (const type of ['Users', 'Late']) {
        const ctx = await load(beans(type) + advisorFor('save') + applying, classes, { strict: true });
        t.throws(() => ctx.getBean(applying === LISTED ? 'front' : 'users').save(), /denied/, `${kind}, on ${type}`);
      }
    }
  }
  const warningsOf = async (config) => brief((await load(beans('Users') + config, classes)).warnings);
  t.match(await warningsOf(byName('svae') + LISTED), [/'svae' \/ Did you mean 'save'\?$/]);
  t.strictSame(await warningsOf(byName('save,find*') + LISTED), []);
});

t.test('a pointcut may name a function field that the constructor of an unmade bean works out', async (t) => {
  class Chooser {
    constructor(isQuick = true) {
      this.save = isQuick ? () => 'quick' : () => 'slow';
    }
    other() {}
  }
  const config = (attribute, method) => `<bean id="b" class="Chooser" ${attribute}/><bean id="guard" class="Guard"/>
    <aop:config><aop:advisor advice-ref="guard" pointcut="execution(* ${method}(..))"/></aop:config>`;
  for (const attribute of ['scope="prototype"', 'lazy-init="true"']) {
    const ctx = await load(config(attribute, 'save'), { Chooser, Guard }, { strict: true });
    t.throws(() => ctx.getBean('b').save(), /denied/);
    t.match((await load(config(attribute, 'svae'), { Chooser, Guard })).warnings, [{ code: 'BW_NOTHING_MATCHED' }]);
  }
});
