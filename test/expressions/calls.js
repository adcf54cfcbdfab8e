// Keys and conditions: expressions about a method call.
import { ProxyFactory } from 'beanweave';
import t from 'tap';
import { callScope, evaluatorFor } from '../../dist/aop/interceptors/call-expressions.js';
import { STANDALONE } from '../../dist/aop/proxy/environment.js';
import { parseExpression } from '../../dist/expressions/index.js';
import { thrownBy } from '../factorybean/container/support.js';

class Books {
  region = 'eu';
  find(isbn, { page } = {}, ...rest) {
    return [isbn, page, rest];
  }
  save(book, isbn) {
    return [book, isbn];
  }
}

const method = { name: 'find', declaringClass: Books, implementation: Books.prototype.find };
const call = { method, target: new Books(), args: ['a1', { page: 2, at: new Date(0) }, 'x', new Books()] };
const scope = callScope(method, STANDALONE);
const evaluate = (text, more, result) => parseExpression(text).forCall({ ...scope, ...more })(call, result);

t.test('an expression says which names it uses', async (t) => {
  const { variables, beans, types } = parseExpression('@a.of(#id, #result, #id, T(app.Key), T(Math))');
  t.strictSame([variables, beans, types], [['id', 'result'], ['a'], ['app.Key']]);
});

t.test('it sees the parameters, the root and the result', async (t) => {
  for (const [text, value] of [
    ["#isbn + ':' + #p1.page + #a2", 'a1:2x'],
    ['#rest.size()', 2],
    ['#root.methodName + #root.method.name + #root.target.region + #root.args[0]', 'findfindeua1'],
    ['methodName + targetClass.simpleName', 'findBooks'],
    ["#root['methodName']", 'find'],
    ["'' + #p1.at", '1970-01-01T00:00:00.000Z'],
    ['#rest instanceof T(java.util.List)', true],
    ['{#p9, #root.args[9], #p1.absent, #p3[absent]}', [undefined, null, null, null]],
  ])
    t.strictSame(evaluate(text), value, text);
  t.equal(evaluate('#result.status', { hasResult: true }, { status: 503 }), 503);
  t.equal(evaluate('#event + event + #root.event', { extras: { event: ({ args }) => args[0] } }), 'a1a1a1');
  t.equal(evaluate('@prefix + #isbn', { findBean: (name) => () => `${name}:` }), 'prefix:a1');
});

t.test('an unknown name is refused when the expression is bound', async (t) => {
  for (const [text, code, message] of [
    ['true or #isnb', 'BW_UNKNOWN_VARIABLE', "Did you mean '#isbn'?\nThis is at column 9"],
    ['#page', 'BW_UNKNOWN_VARIABLE', "'#p0' for the first argument"],
    ['isbn', 'BW_UNKNOWN_VARIABLE', "Did you mean '#isbn'?"],
    ['#root.arsg', 'BW_UNKNOWN_VARIABLE', "Did you mean 'args'?"],
    ['#result', 'BW_UNKNOWN_VARIABLE', "There is no '#result' here"],
    ['@keys', 'BW_UNKNOWN_BEAN', "'keys'"],
    ['T(app.Keys)', 'BW_CLASS_NOT_FOUND', "'app.Keys'"],
    ["beansOf('a')", 'BW_UNSUPPORTED', "only works in a bean's values"],
  ])
    t.match(
      thrownBy(() => parseExpression(text).forCall(scope)),
      { code, message },
      text,
    );
});

t.test('what would make two calls share a key is refused when it is evaluated', async (t) => {
  const byName = parseExpression('#isbn').forCall({ parameters: undefined });
  t.match(
    thrownBy(() => byName(call)),
    { code: 'BW_UNKNOWN_VARIABLE', message: 'does not show its parameters' },
  );
  t.match(
    thrownBy(() => evaluate("'a' + #p3.regoin")),
    { code: 'BW_UNKNOWN_PROPERTY' },
  );
  t.match(
    thrownBy(() => evaluate("'a' + #p1")),
    { code: 'BW_INVALID_VALUE' },
  );
});

t.test('a condition is true, false or null', async (t) => {
  const holds = parseExpression('#result').conditionForCall({ ...scope, hasResult: true });
  t.strictSame(
    [true, false, null, undefined, 'false'].map((result) => holds(call, result)),
    [true, false, false, false, false],
  );
  t.match(
    thrownBy(() => holds(call, 1)),
    { code: 'BW_INVALID_VALUE' },
  );
});

t.test("advice binds an expression to each method's own parameters", async (t) => {
  const factory = new ProxyFactory(new Books());
  factory.addAdvice({ invoke: evaluatorFor((scope) => parseExpression('#isbn').forCall(scope)) });
  const books = factory.getProxy();
  t.strictSame([books.find('a'), books.save({}, 'b'), books.find('c')], ['a', 'b', 'c']);
});
