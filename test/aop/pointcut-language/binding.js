import t from 'tap';
import { advised, CALLS, compile, namesFor, parameters, refusal, siteOf, withPointcuts } from './shop.js';
import { applies, Cached, Entity, Mailer, Order, RushOrder, Secured } from './shop.js';

function bindings(expression, call, ...list) {
  return Object.fromEntries(compile(expression, { parameters: parameters(...list) }).match(CALLS[call][0]).bindings);
}

t.test('parameters are bound by name', async (t) => {
  t.strictSame(bindings('args(first, .., last) && this(me) && target(it)', 'send', 'it', 'me', 'first', 'last'), {
    first: { from: 'argument', index: 0 },
    last: { from: 'argument', index: -1 },
    me: { from: 'proxy' },
    it: { from: 'target' },
  });
  t.strictSame(bindings('args(*,id,*,*)', 'send', 'id'), { id: { from: 'argument', index: 1 } });
  t.strictSame([...compile('args(id)', { parameters: parameters('joinPoint', 'id') }).bound], ['id']);
});

t.test('a typed parameter also filters', async (t) => {
  const typed = (type) => ({ parameters: [{ name: 'x', type }] });
  t.equal(advised('args(x)', typed(undefined)), 'load save digest');
  t.equal(advised('args(x)', typed('unknown')), 'load save digest');
  t.equal(advised('args(x)', typed('int')), 'load');
  t.equal(advised('args(x)', typed(Order)), 'save');
  t.equal(advised('target(x)', typed('app.Mailer')), 'send queue digest');
  t.equal(advised('@annotation(x)', typed(Cached)), 'load');
  t.equal(advised('@annotation(x)', typed('Secured')), 'save');
});

t.test('a bound annotation is the object that it was given', async (t) => {
  const constant = (value) => ({ secured: { from: 'constant', value } });
  t.strictSame(bindings('@annotation(secured)', 'save', 'secured'), constant({ role: 'admin' }));
  t.strictSame(bindings('@within(secured)', 'save', 'secured'), constant({ role: 'clerk' }));
  t.strictSame(bindings('@target(secured)', 'ping', 'secured'), constant({ role: 'clerk' }));
  t.strictSame(bindings('@args(entity)', 'save', 'entity').entity.compute([new RushOrder()]), { table: 'orders' });
  t.strictSame(bindings('@args(.., entity)', 'send', 'entity').entity.compute(['a', new Order()]), { table: 'orders' });
});

t.test('an untyped parameter stands for its namesake, the only annotation, or any', async (t) => {
  const scope = { parameters: parameters('mark') };
  t.equal(advised('@annotation(CACHED)', { parameters: parameters('CACHED') }), 'load');

  const alone = { ...scope, names: namesFor({ 'app.meta.Secured': Secured }) };
  t.equal(advised('@annotation(mark)', alone), 'save');
  t.strictSame(compile('@annotation(mark)', alone).warnings, []);

  t.equal(advised('@annotation(mark)', scope), 'load save');
  const pointcut = compile('@annotation(mark)', scope);
  t.strictSame(pointcut.warnings.join().split('\n'), [
    "Nothing says which annotation the parameter 'mark' stands for, so it matches any, in this pointcut:",
    '@annotation(mark)',
    "Name the parameter after the annotation, or give its type: static signatures = { method: { params: ['app.Audited'] } }.",
  ]);
  const Aspect = withPointcuts(class extends Mailer {}, { send: 'bean(a)' });
  t.equal(applies(pointcut, siteOf(Aspect, 'send')), false, "the library's own annotations do not count");
});

t.test('a binding that cannot work is refused', async (t) => {
  const SOMETIMES = "It would have no value on some calls. Bind it in a clause that is joined by '&&'.";
  for (const [expression, problem, ...hint] of [
    ['!args(name)', "The parameter 'name' is bound under '!' or '||'", SOMETIMES],
    ['bean(a) || bean(b) && this(name)', "The parameter 'name' is bound under '!' or '||'", SOMETIMES],
    ['args(name) && target(name)', "The parameter 'name' is bound twice"],
    ['args(nmae)', "'nmae' is neither a parameter nor a type", "Did you mean 'name'?"],
    ['args(who)', "'who' is neither a parameter nor a type", "It can bind 'name'."],
  ]) {
    t.strictSame(
      refusal(() => compile(expression, { parameters: parameters('name') })),
      ['BW_ADVICE_BINDING', `${problem}, in this pointcut:`, expression, ...hint],
    );
  }
});

t.test('a type that does not exist, or is of the wrong kind, is refused', async (t) => {
  const list = parameters({ name: 'typo', type: 'app.Mailr' }, { name: 'entity', type: Entity });
  for (const [expression, problem, hint] of [
    ['target(app.Mailr)', "No type or annotation is named 'app.Mailr'", "Did you mean 'app.Mailer'?"],
    ['@within(old.Secured)', "No type or annotation is named 'old.Secured'", "Did you mean 'app.meta.Secured'?"],
    [
      'args(x.Nothing)',
      "No type or annotation is named 'x.Nothing'",
      "Put it on the class path, or list it in the 'classes' option.",
    ],
    ['args(typo)', "The parameter 'typo' has the unknown type 'app.Mailr'", "Did you mean 'app.Mailer'?"],
    ['@annotation(app.Mailer)', "'app.Mailer' is not an annotation", 'Annotations are made with defineAnnotation().'],
    [
      'this(entity)',
      "'app.meta.Entity' is an annotation, but stands for the type of a value",
      "Annotations go with '@annotation', '@within', '@target' and '@args'.",
    ],
  ]) {
    t.strictSame(
      refusal(() => compile(expression, { parameters: list })),
      ['BW_POINTCUT_REFERENCE', `${problem}, in this pointcut:`, expression, hint],
    );
  }
});
