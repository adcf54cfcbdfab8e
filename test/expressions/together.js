// Expressions with decorators, reloads and the command line.
import { Autowired, Value } from 'beanweave/decorators';
import t from 'tap';
import { decorated } from '../config/configuration/support.js';
import { load, refusal } from '../factorybean/container/support.js';
import { advise, failureOf, running, tag, Users, USERS } from '../reload/support.js';
import { command, node, project, writeFiles, xml } from '../support/project.js';
import { loadWith, refusalWith, Shop } from './support.js';

const USER = '<context:annotation-config/><bean id="user" class="User" lazy-init="true"/>';

t.test('the Value decorator takes any expression', async (t) => {
  class User {
    static signatures = { constructor: { params: ['int', 'Array'] } };
    constructor(none, shops) {
      Object.assign(this, { none, shops });
    }
  }
  const onClass = Autowired(Value('${absent:#{null}}'), Value('#{beansOf(T(app.Outlet))}'));
  decorated(User, onClass, { rate: Value('#{T(tax.Rates).FULL + shop.count}') });
  const files = { 'tax/Rates.js': 'export class Rates { static FULL = 20; }' };
  const { none, shops, rate } = (await loadWith(USER, { more: { User }, files })).getBean('user');
  t.strictSame([none, shops.map((each) => each instanceof Shop), rate], [null, [true], 27]);
});

t.test("a Value's faults are found at load", async (t) => {
  for (const [text, code] of [
    ['#{1 +}', 'BW_SYNTAX'],
    ['#{1 + shpo}', 'BW_UNKNOWN_BEAN'],
    ['#{T(tax.None).FULL}', 'BW_CLASS_NOT_FOUND'],
  ]) {
    const User = decorated(class {}, [], { rate: Value(text) });
    t.match(await refusalWith(USER, { more: { User } }), { code, message: /column \d/ }, text);
  }
});

t.test("a built-in's condition sees beans and classes, and an unknown one is refused at load", async (t) => {
  const heard = [];
  class Placed {
    constructor(total) {
      this.total = total;
    }
  }
  class Office {
    hear({ total }) {
      heard.push(total);
    }
  }
  const config = (condition) => `
beans: { shop: { class: Shop }, office: { class: Office } }
listeners: [{ event: Placed, ref: office, method: hear, condition: '${condition}' }]`;
  const classes = { Placed, Office, Shop };
  const files = { 'tax/Rates.js': 'export class Rates { static FULL = 20; }' };
  const ctx = await load(config('#event.total > @shop.count + T(tax.Rates).FULL'), classes, { files });
  for (const total of [27, 28]) ctx.publishEvent(new Placed(total));
  t.strictSame(heard, [28]);
  t.match(await refusal(config('1 > @shpo.count'), classes), { code: 'BW_UNKNOWN_BEAN', message: 'column 5' });
  t.match(await refusal(config('1 > T(tax.None).A'), classes), { code: 'BW_CLASS_NOT_FOUND', message: 'column 5' });
});

t.test('a reload replaces advice whose expression, or a setting that it read, has changed', async (t) => {
  const body = (name) => `<context:property-placeholder location="app.properties"/>${USERS}
    ${tag('a', name)}${advise(['a', 'bean(users)'])}`;
  const first = "#{environment['bw.name'] + T(Users).name}";
  const { ctx, edit } = await running(body(first), { files: { 'app.properties': 'bw.name=one' } });
  t.strictSame(await edit(body("#{ environment[ 'bw.name' ]+T(Users).name }")), { changed: [] });
  writeFiles(ctx.folder, { 'app.properties': 'bw.name=two' });
  await edit(body(first));
  t.equal(ctx.getBean('users').find(), 'twoUsers(find)');
  await edit(body("#{environment['bw.name'].toUpperCase()}"));
  t.equal(ctx.getBean('users').find(), 'TWO(find)');
});

t.test('a reload does not leave a list from beansOf behind', async (t) => {
  const body = (...ids) => `${USERS}<bean id="list" class="Holder" p:tags="#{beansOf(T(Tag))}"/>
    ${ids.map((id) => tag(id)).join('')}${advise(...ids.map((id) => [id, 'bean(users)']))}`;
  const { edit } = await running(body('a', 'b'), {}, { Holder: class extends Users {} });
  t.strictSame(await edit(body('a', 'b')), { changed: [] });
  for (const ids of [['a'], ['a', 'b', 'c']])
    t.match(await failureOf(edit(body(...ids))), { code: 'BW_RESTART_NEEDED', message: "Bean 'list' holds" });
});

t.test('graph shows each bean that is named', async (t) => {
  const beans = ['a', 'b', 'c'].map((id) => `<bean id="${id}" class="Map"/>`).join('');
  const user = `<bean id="user" class="Object" p:one="#{a.size > 0 ? @b : 'c'}" p:all="#{beansOf(T(Set))}"/>`;
  const folder = project({ 'aop.xml': xml(`${beans}<bean id="d" class="Set"/>${user}`) });
  const { stdout } = await node(folder, command, 'graph', 'aop.xml');
  t.strictSame(stdout.match(/(?<=n4 -->.*)n\d/g), ['n0', 'n1', 'n3']);
});

t.test('the language is loaded by the first expression that needs it', async (t) => {
  const main = `
    import { createRequire } from 'node:module';
    import { loadContext } from 'beanweave';
    for (const value of ['\${a:b} #{int(1)} #{map}', '#{1 + 1}']) {
      await loadContext({ beans: { map: { class: Map }, user: { class: Object, properties: { value } } } });
      console.log(Object.keys(createRequire(import.meta.url).cache).some((file) => file.includes('expression-language')));
    }`;
  t.equal((await node(project({ 'main.mjs': main }), 'main.mjs')).stdout, 'false\ntrue\n');
});
