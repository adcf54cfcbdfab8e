import assert from 'node:assert/strict';
import fc from 'fast-check';
import t from 'tap';
import { compileDottedWildcard } from '../../../dist/aop/pointcut-language/name-pattern.js';
import { parsePointcut } from '../../../dist/aop/pointcut-language/parse.js';
import { printPointcut } from '../../../dist/aop/pointcut-language/print.js';
import { applies, CALLS, compile } from './shop.js';

const pick = fc.constantFrom;
const joined = (...parts) =>
  fc.tuple(...parts.map((part) => (typeof part === 'string' ? pick(part) : part))).map((list) => list.join(''));
const listOf = (item, separator, minLength = 0) =>
  fc.array(item, { minLength, maxLength: 3 }).map((list) => list.join(separator));
const maybe = (item) => fc.oneof(pick(''), pick(''), item);
const operator = pick('&&', ' || ', ' and ', ' or ');

const annotation = joined(pick('@', '!@'), pick('app.meta.Secured', '*..C*', '(app.meta.* || !A)'), ' ');
const { type } = fc.letrec((tie) => ({
  type: fc.oneof(
    { maxDepth: 3 },
    joined(pick('*', 'app..*', 'app.Repo', 'app.*.Base', 'int', 'String', 'Set<?>'), pick('', '', '+', '[]')),
    joined('!', tie('type')),
    joined('(', tie('type'), operator, tie('type'), ')'),
    joined('(', annotation, tie('type'), ')'),
  ),
}));
const parameter = fc.oneof(pick('..', '*'), joined(maybe(annotation), type, maybe(pick('...'))));
const head = joined(maybe(annotation), pick('', 'public ', '!static '), fc.oneof(pick('*'), type));
const owner = maybe(fc.oneof(pick('app..', 'app.Repo+.'), joined('(', type, ').')));
const method = joined(owner, pick('*', '*e*', 'load', 'or'), '(', fc.oneof(pick('..'), listOf(parameter, ',')), ')');
const { expression } = fc.letrec((tie) => ({
  expression: fc.oneof(
    { maxDepth: 3 },
    joined('execution(', head, ' ', method, maybe(joined(' throws ', listOf(type, ',', 1))), ')'),
    joined('within(', type, ')'),
    pick('args(int)', 'args(.., Order)', 'args(*)', 'this(app.Repo)', 'bean(m*)', '@args(.., app.meta.Entity)'),
    joined(pick('!', 'not '), tie('expression')),
    joined(tie('expression'), operator, tie('expression')),
    joined('(', tie('expression'), ')'),
  ),
}));

function holds(title, ...property) {
  t.test(title, async (t) => t.doesNotThrow(() => fc.assert(fc.property(...property), { seed: 1, numRuns: 400 })));
}

holds('printing and parsing round-trips', expression, (text) => {
  const tree = parsePointcut(text);
  assert.deepEqual(parsePointcut(printPointcut(tree)), tree);
});

function outcomes(text) {
  const pointcut = compile(text);
  return Object.values(CALLS).map((call) => applies(pointcut, ...call));
}

holds('&&, || and ! obey boolean logic', expression, expression, (a, b) => {
  const [left, right] = [outcomes(a), outcomes(b)];
  const expected = (combine) => left.map((each, index) => combine(each, right[index]));
  assert.deepEqual(
    outcomes(`(${a}) && (${b})`),
    expected((x, y) => x && y),
  );
  assert.deepEqual(
    outcomes(`(${a}) || (${b})`),
    expected((x, y) => x || y),
  );
  assert.deepEqual(
    outcomes(`!(${a})`),
    expected((x) => !x),
  );
});

const damaged = fc
  .tuple(
    expression,
    fc.nat(),
    fc.nat(4),
    fc.oneof(fc.string({ unit: 'binary', maxLength: 2 }), pick(...'().,*@!<[+\n')),
  )
  .map(([text, at, cut, added]) => text.slice(0, at % text.length) + added + text.slice((at % text.length) + cut));

holds('random text compiles, or gets a coded error that shows it', fc.oneof(damaged, damaged, fc.string()), (text) => {
  try {
    outcomes(text);
  } catch (error) {
    assert.match(error.code, /^BW_/);
    assert.ok(error.message.includes(text));
  }
});

const segment = listOf(pick('a', 'b', '*'), '', 1);
const dottedPattern = joined(segment, listOf(joined(pick('.', '..'), segment), ''));
const dottedName = fc.array(pick('a', 'b', 'ab'), { minLength: 1, maxLength: 5 }).map((list) => list.join('.'));

holds('a name pattern means what the obvious regular expression does', dottedPattern, dottedName, (pattern, name) => {
  const source = pattern.replace(/\.\.|\.|\*/g, (token) => ({ '..': '\\.(\\w+\\.)*', '.': '\\.', '*': '\\w*' })[token]);
  assert.equal(compileDottedWildcard(pattern)(name), new RegExp(`^${source}$`).test(name));
});
