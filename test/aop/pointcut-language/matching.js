import t from 'tap';
import { compileTypePattern, valueTest } from '../../../dist/aop/pointcut-language/compile.js';
import { annotate } from '../../../dist/aop/types/annotations.js';
import { describeMethod } from '../../../dist/aop/types/method.js';
import { defineInterface } from '../../../dist/aop/types/tokens.js';
import { advised, applies, compile, names, namesFor, refusal, siteOf } from './shop.js';
import { Base, Cached, CALLS, Mailer, Order, Orders, Refusal, Repo, RushOrder } from './shop.js';

const ALL = Object.keys(CALLS).join(' ');

function table(title, rows) {
  t.test(title, async (t) => {
    for (const [expression, methods] of Object.entries(rows)) t.equal(advised(expression), methods, expression);
  });
}

table('the shapes that real files have', {
  'execution (* app.Repo+.* (*))': 'load save',
  'within(app..*)&&!execution(* get*(..))': 'load save ping send queue digest',
  'execution(* app.**.service.*.*(..))': 'load save getName',
  'execution(* app.service..*+.*(..))': 'load save getName ping',
  'execution(* app..sa*(Order))': 'save',
  'args(*,int,*)': 'queue',
  'execution(* (!app.Repo+).*(..))': 'getName ping send queue digest',
  'execution(* (app.Repo+ && app.service.Base+).*(..))': 'load save getName',
  'execution(@(app.meta.Secured || app.meta.Cached) * *(..))': 'load save',
  'execution(@ app..Secured * *(..))': 'save',
  'execution(* *(java.util.Set<? extends app.Order>))': 'digest',
  'execution(* *(String[], int...))': 'queue',
  'execution(* app.\n  Mailer.send(..))': 'send',
});

table('a method belongs to its class, and to the supertypes that have it', {
  'execution(* app.Repo.*(..))': 'load',
  'execution(* app.service.Base.*(..))': 'getName ping',
  'execution(* app.shop.service.Orders.*(..))': 'load save getName',
  'execution(* app.*.*(..))': 'load send queue digest',
  'execution(* app.Mailer..*(..))': 'send queue digest',
  'execution(* Object.*(..))': '',
  'execution(* Object+.*(..))': ALL,
  'execution(* (@app.meta.Secured *).*(..))': 'load save getName',
  'within(app.Repo)': '',
  'within(app.Repo+)': 'load save getName',
  'within(app.service.*)': 'ping',
  'within(*Orders) || within(Unnamed)': '',
});

table('signatures', {
  'execution(public !static * *(..))': ALL,
  'execution(private * *(..)) || execution(!public * *(..))': '',
  'execution(!void *())': 'getName',
  'execution(boolean || Promise *(..))': 'send queue',
  'execution(Object *(..))': 'load',
  'execution(erased.Invoice *(..)) || execution(* *(erased.Invoice))': '',
  'execution(app.model.* *(..))': 'load digest',
  'execution(java.util.List *(..))': 'digest',
  'execution(* *(long))': 'load',
  'execution(* *(java.lang.String, java.lang.Object))': 'send',
  'execution(* *(Object+, ..))': 'save send queue digest',
  'execution(* *(.., app.model.Order, ..))': 'save',
  'execution(* *(*, int[]))': '',
  'execution(* *(Array, *))': 'queue',
  'execution(* *(@app.meta.Entity *))': 'save',
  'execution(* *(@app.meta.Entity (*)))': '',
  'execution(* *(..) throws Exception+)': 'save',
  'execution(* *(..) throws Exception)': '',
  'execution(* *(*) throws !app.model.Refusal)': 'load digest',
});

table('annotations are not inherited', {
  '@annotation(app.meta.Cached)': 'load',
  '@annotation(Cached)': 'load',
  'execution(!@app.meta.Cached * *(*))': 'save digest',
  'execution(@app.meta.Cached * app.Repo.*(..))': '',
  '@within(app.meta.Secured)': 'load save getName',
  '@target(app.meta.Secured)': 'load save getName ping',
  '@args(app.meta.Entity)': 'save',
  '@args(*, app.meta.Entity)': 'send',
});

table('objects, arguments and beans', {
  'this(app.Repo)': 'load save getName ping',
  'target(Mailer)': 'send queue digest',
  'target(*) && this(Object)': ALL,
  'args()': 'getName ping',
  'args(..)': ALL,
  'args(Object)': 'load save digest',
  'args(app.model.RushOrder)': 'save',
  'args(.., Order)': 'save send',
  'args(String[], .., java.lang.Integer)': 'queue',
  'args(java.util.Set)': 'digest',
  'bean(*ers)': 'load save getName ping',
  'bean(mail/*-1.é)': 'send queue digest',
  '!bean(orders) && args(*)': 'digest',
});

t.test('a class or an annotation that is named in a pattern and does not exist gets a warning', async (t) => {
  for (const [expression, name, hint] of [
    ['bean(a) || execution(* app.Mailr.*(..))', 'app.Mailr', "Did you mean 'app.Mailer'?"],
    ['execution(!@app.meta.Secure * *(..))', 'app.meta.Secure', "Did you mean 'app.meta.Secured'?"],
    ['execution(* *(@old.Entity *))', 'old.Entity', "Did you mean 'app.meta.Entity'?"],
    ['!within(app.Rep+)', 'app.Rep', "Did you mean 'app.Repo'?"],
    ['within(Orders)', 'Orders', "Did you mean 'app.shop.service.Orders'?"],
    [
      'execution(* app.service.*(..))',
      'app.service',
      "It is a package: its classes are 'app.service.*', and with those of its sub-packages 'app.service..*'.",
    ],
  ]) {
    t.strictSame(compile(expression).unknownClasses, [
      `Nothing is named '${name}', so that matches no method, in this pointcut:\n${expression}\n${hint}`,
    ]);
  }
});

t.test('a class cannot stand for an annotation', async (t) => {
  t.strictSame(
    refusal(() => compile('within(@app.Mailer *)')),
    [
      'BW_POINTCUT_REFERENCE',
      "'app.Mailer' is not an annotation, in this pointcut:",
      'within(@app.Mailer *)',
      'Annotations are made with defineAnnotation().',
    ],
  );
});

t.test('each spelling of a primitive means the same, and built-in classes go by their names', async (t) => {
  const values = ['a', 1.5, true, new Date(0), new TypeError('no'), new String('a')];
  for (const [index, spellings] of [
    'String string java.lang.String',
    'int Integer long double number java.lang.Integer',
    'boolean java.lang.Boolean',
    'Date',
    'Error TypeError',
  ].entries()) {
    for (const type of spellings.split(' ')) {
      const passing = values.filter((value) => applies(compile(`args(${type})`), CALLS.ping[0], [value]));
      t.strictSame(passing, [values[index]], type);
    }
  }
});

t.test("names may contain '-'", async (t) => {
  const dashed = namesFor({ 'my-app.mail-out.Mailer': Mailer });
  const pointcut = compile('execution(* my-app.mail-out.Mailer.*(..)) && within(my-*..*)', { names: dashed });
  t.equal(applies(pointcut, siteOf(Mailer, 'send', { names: dashed })), true);
});

t.test('this looks at the proxy, and target at the target', async (t) => {
  const introduced = siteOf(Mailer, 'send', { proxyTypes: [Repo] });
  const expressions = ['this(app.Repo)', 'target(app.Repo)', 'this(app.Mailer)', 'target(app.Mailer)'];
  t.strictSame(
    expressions.map((each) => applies(compile(each), introduced)),
    [true, false, false, true],
  );
});

t.test('an inherited method answers to an interface that only the subclass lists', async (t) => {
  class Monitor extends Base {
    static interfaces = [defineInterface('app.Pingable', ['ping'])];
  }
  const pointcut = compile('execution(* app.Pingable.*(..))');
  t.equal(applies(pointcut, siteOf(Monitor, 'ping')), true);
  t.equal(applies(pointcut, siteOf(Monitor, 'getName')), false);
});

t.test('a field and an inherited method keep their annotations', async (t) => {
  class Parent extends Base {}
  class Child extends Parent {}
  annotate(Parent, 'handle', Cached());
  annotate(Parent, 'ping', Cached());
  const field = siteOf(Child, 'handle', { method: describeMethod(Child, 'handle', () => {}) });
  const pointcut = compile('@annotation(app.meta.Cached)');
  t.equal(applies(pointcut, field), true);
  t.equal(applies(pointcut, siteOf(Child, 'ping')), true);
  t.equal(applies(pointcut, siteOf(Base, 'ping')), false);
});

t.test('a class goes by each of its names, or else by its own', async (t) => {
  const twice = namesFor({ 'one.Mailer': Mailer, 'two.Post$Office': Mailer });
  for (const expression of [
    'within(one.*)',
    'within(two.Post$Office)',
    'within(two.Post.*)',
    'this(two.Post.Office)',
  ]) {
    t.equal(applies(compile(expression, { names: twice }), siteOf(Mailer, 'send', { names: twice })), true, expression);
  }
  t.equal(applies(compile('within(Ba*e)'), siteOf(Base, 'ping', { names: twice })), true);
});

t.test("a user's class may share its name with a global one", async (t) => {
  const Minified = class {};
  const pointcut = compile('args(Event)', { names: namesFor({ 'app.Event': Minified }) });
  const values = [new Minified(), new (class Event {})(), new Event('tick'), new Order()];
  t.strictSame(
    values.map((value) => applies(pointcut, CALLS.save[0], [value])),
    [true, true, true, false],
  );
});

t.test('args goes by the call, and execution by the declaration', async (t) => {
  const [load] = CALLS.load;
  t.equal(applies(compile('args(String, *)'), load, ['one', 'more']), true);
  t.equal(applies(compile('args(int)'), load, ['1']), false);
  t.equal(compile('execution(* *(int))').match(load).verdict, true);
  t.equal(compile('execution(* *(String))').match(load).verdict, false);
});

t.test('null has a type only where the signature declares it', async (t) => {
  for (const absent of [null, undefined]) {
    const matching = (expression) => applies(compile(expression), CALLS.save[0], [absent]);
    t.strictSame(['args(*)', 'args(Object)', 'args(app.model.Order)'].map(matching), [true, true, true]);
    t.strictSame(['args(String)', 'args(app.model.RushOrder)'].map(matching), [false, false]);
  }
});

t.test('patterns that would make a backtracking matcher hang are answered', async (t) => {
  const deep = namesFor({ [`${'a.'.repeat(200)}${'a'.repeat(200)}`]: Mailer });
  const site = siteOf(Mailer, 'send', { names: deep });
  t.equal(applies(compile(`within(${'a..'.repeat(60)}b..*)`), site), false);
  t.equal(applies(compile(`within(a..${'*a'.repeat(60)}*b*)`), site), false);
  t.equal(applies(compile(`within(${'a..'.repeat(60)}${'*a'.repeat(60)})`), site), true);
  t.equal(advised(Array(1200).fill('args()').join('||')), 'getName ping');
});

t.test('explain gives the clause that decided', async (t) => {
  const explain = (expression) => compile(expression).explain(CALLS.load[0]);
  t.equal(explain('within(app..*) and bean(mailer) and args()'), 'bean(mailer)');
  t.equal(explain('bean(mailer) or within(app..*) and args(int)'), 'within(app..*) && args(int)');
  t.equal(explain('bean(a) or bean(orders) and bean(b)'), 'bean(a) || bean(b)');
  t.equal(explain('args(int) or bean(orders)'), 'bean(orders)');
  t.equal(explain('within(app..*) and not (bean(a) or bean(orders))'), '!bean(orders)');
});

t.test('a type pattern tests classes', async (t) => {
  const matching = (text) => [Base, Orders, Mailer].filter(compileTypePattern(text, names));
  t.strictSame(matching('app.Repo+'), [Orders]);
  t.strictSame(matching('app..* and not app.service.Base+'), [Mailer]);
  t.strictSame(matching('@app.meta.Secured * or app.*'), [Orders, Mailer]);
});

t.test('valueTest tests one value', async (t) => {
  const [order, error, orders] = [new RushOrder(), new Refusal(), new Orders()];
  const values = ['a', 1, 1n, true, null, order, error, orders, []];
  const passing = (type) => values.filter(valueTest(type, names));
  t.strictSame(passing('java.lang.String'), ['a']);
  t.strictSame(passing(Number), [1]);
  t.strictSame(passing('bigint'), [1n]);
  t.strictSame(passing(Order), [order]);
  t.strictSame(passing(Repo), [orders]);
  t.strictSame(passing('java.lang.RuntimeException'), [error]);
  t.strictSame(passing('List<Order>'), [[]]);
  t.strictSame(passing('Object'), values);
  t.strictSame(
    refusal(() => valueTest('app.model.Refusel', names)),
    ['BW_POINTCUT_REFERENCE', "No type is named 'app.model.Refusel'.", "Did you mean 'app.model.Refusal'?"],
  );
});
