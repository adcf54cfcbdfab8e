import t from 'tap';
import { TypeNames } from '../../../dist/aop/types/type-names.js';
import { advised, CALLS, compile, names as shopNames, parameters, refusal, withPointcuts } from './shop.js';

class Pointcuts {
  static signatures = { numbered: { params: ['int'] } };
  audited(secured) {}
  single(value) {}
  numbered(id) {}
  minified(a) {}
  careless(forgotten) {}
}
withPointcuts(Pointcuts, {
  area: 'within(Mailer)',
  quiet: 'area() && !execution(* send(..))',
  audited: '@annotation(secured)',
  single: 'args(value)',
  numbered: 'single(id)',
  minified: { expression: 'args(.., last)', argNames: ['last'] },
  careless: 'bean(a)',
  hen: 'egg()',
  egg: 'bean(a) || hen()',
});
const ShopPointcuts = withPointcuts(class extends Pointcuts {}, { area: 'bean(orders)' });

const names = new TypeNames(shopNames);
names.add('app.Pointcuts', Pointcuts);
names.add('app.shop.ShopPointcuts', ShopPointcuts);
const scope = { names, aspect: Pointcuts, parameters: parameters('entry') };

t.test('a reference goes to the aspect, or to the class that it names', async (t) => {
  t.equal(advised('quiet()', scope), 'queue digest');
  t.equal(advised('app.Pointcuts.quiet()', { names }), 'queue digest');
  t.equal(advised('Pointcuts.quiet()', { names }), 'queue digest');
  t.equal(compile('quiet()', scope).explain(CALLS.send[0]), '!execution(* send(..))');
});

t.test('a subclass inherits named pointcuts, and its overrides count inside them', async (t) => {
  t.equal(advised('quiet()', { names, aspect: ShopPointcuts }), 'load save getName ping');
});

t.test('values pass out through the parameters', async (t) => {
  const binding = (expression, call) => compile(expression, scope).match(CALLS[call][0]).bindings.get('entry');
  t.strictSame(binding('app.Pointcuts.audited(entry)', 'save'), { from: 'constant', value: { role: 'admin' } });
  t.strictSame(binding('numbered(entry)', 'load'), { from: 'argument', index: 0 });
  t.strictSame(binding('minified(entry)', 'send'), { from: 'argument', index: -1 });
  t.strictSame([...compile('numbered(entry)', scope).bound], ['entry']);
});

t.test('types filter on both sides of a reference', async (t) => {
  t.equal(advised('numbered(entry)', scope), 'load');
  t.equal(advised('single(entry)', { ...scope, parameters: [{ name: 'entry', type: Set }] }), 'digest');
  t.equal(advised('single(app.model.Order) || numbered(*)', scope), 'load save');
});

t.test('a reference that cannot work is refused', async (t) => {
  const refused = (expression, where = scope) => refusal(() => compile(expression, where));
  t.strictSame(refused('quite()'), [
    'BW_POINTCUT_REFERENCE',
    "'app.Pointcuts' has no named pointcut 'quite', in this pointcut:",
    'quite()',
    "Did you mean 'quiet'?",
  ]);
  t.strictSame(refused('withn(app.Mailer)', {}), [
    'BW_POINTCUT_REFERENCE',
    "'withn' is neither a designator nor a named pointcut, in this pointcut:",
    'withn(app.Mailer)',
    "Did you mean 'within'?",
  ]);
  t.strictSame(refused('app.Pointcut.area()'), [
    'BW_POINTCUT_REFERENCE',
    "No class is named 'app.Pointcut', in this pointcut:",
    'app.Pointcut.area()',
    "Did you mean 'app.Pointcuts'?",
  ]);
  t.strictSame(refused('hen()'), [
    'BW_POINTCUT_REFERENCE',
    "Named pointcuts refer to each other (app.Pointcuts.hen -> app.Pointcuts.egg -> app.Pointcuts.hen), in the named pointcut 'app.Pointcuts.egg':",
    ...['bean(a) || hen()', 'It is reached from:', 'hen()'],
  ]);
  t.strictSame(refused('single()'), [
    'BW_ADVICE_BINDING',
    "'app.Pointcuts.single' takes 'value' but is given none, in this pointcut:",
    'single()',
  ]);
  t.strictSame(refused('careless(entry)'), [
    'BW_ADVICE_BINDING',
    "Nothing binds the parameter 'forgotten', in the named pointcut 'app.Pointcuts.careless':",
    ...['bean(a)', 'It is reached from:', 'careless(entry)'],
  ]);
  t.equal(refused('!single(entry)')[1], "The parameter 'entry' is bound under '!' or '||', in this pointcut:");
});

t.test('references that fan out or nest without end are refused', async (t) => {
  const chain = (length, step) => {
    const steps = Array.from({ length }, (_, index) => [`p${index}`, step(`p${index + 1}()`)]);
    return { aspect: withPointcuts(class Chain {}, { ...Object.fromEntries(steps), [`p${length}`]: 'args()' }) };
  };
  const [once, twice] = [(next) => next, (next) => `${next} || ${next}`];
  t.equal(advised('p0()', chain(12, twice)), 'getName ping');
  t.match(
    refusal(() => compile('p0()', chain(60, twice))),
    ['BW_LIMIT', 'Written out, the named pointcuts pass the limit of 200,000 characters'],
  );
  t.match(
    refusal(() => compile('p0()', chain(300, once))),
    ['BW_LIMIT', 'Named pointcuts are nested more than 200 levels deep'],
  );
});
