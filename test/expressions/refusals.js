// What is left out is refused by name, faults are found at load with their column, and size has limits.
import fc from 'fast-check';
import t from 'tap';
import { parseBeanExpression } from '../../dist/expressions/index.js';
import { failureOf, gives, refusalOf, valueOf } from './support.js';

t.test('what the language leaves out is refused by name', async (t) => {
  for (const [value, message] of [
    ["#{shop.name = 'x'}", /Assignment/],
    ['#{shop.count++}', /Assignment/],
    ['#{new app.Person()}', /'new'/],
    ['#{shop.sizes.?[#this > 3]}', /Selection/],
    ['#{shop.sizes?.^[#this > 3]}', /Selection/],
    ['#{shop.sizes.$[#this > 3]}', /Selection/],
    ['#{shop.tags.![length()]}', /Projection/],
    ['#{1 between {0, 2}}', /'between'/],
  ])
    t.match(await refusalOf(value), { code: 'BW_UNSUPPORTED', message }, value);
});

t.test('a fault is found at load, with its column', async (t) => {
  for (const [value, code, column, message] of [
    ["#{'' + * 'a'}", 'BW_SYNTAX', 6, "Expected a value, but found '*'."],
    ["#{1 + 'a}", 'BW_SYNTAX', 5, 'A quote is not closed.'],
    ['#{1 === 1}', 'BW_SYNTAX', 3, "Write '=='"],
    ['#{2 ^ 2 ^ 2}', 'BW_SYNTAX', 7, 'do not chain'],
    ['#{}', 'BW_SYNTAX', 1, 'found the end'],
    ['#{beansOf(shop.name)}', 'BW_SYNTAX', 1, 'beansOf takes one type'],
    ['#{true ? 1 : shpo.count}', 'BW_UNKNOWN_BEAN', 12, "Did you mean 'shop'?"],
    ['#{  @shpo}', 'BW_UNKNOWN_BEAN', 3, "Did you mean 'shop'?"],
    ['#{ shpo }', 'BW_UNKNOWN_BEAN', 2, "Did you mean 'shop'?"],
    ['#{1 + T(app.Limit).MAX}', 'BW_CLASS_NOT_FOUND', 5, "'app.Limit'"],
    ['#{beansOf(T(app.None))}', 'BW_CLASS_NOT_FOUND', 9, "'app.None'"],
    ['#{true ? 1 : #shop}', 'BW_UNKNOWN_VARIABLE', 12, "There is no variable '#shop'"],
    ['#{1 + shop.cuont}', 'BW_UNKNOWN_PROPERTY', 10, "Did you mean 'count'?"],
    ['#{shop.twise(1)}', 'BW_UNKNOWN_METHOD', 6, "Did you mean 'twice'?"],
    ['#{T(app.Limits).MAXX}', 'BW_UNKNOWN_PROPERTY', 15, "Did you mean 'MAX'?"],
    ['#{T(Math).maxx(shop.count)}', 'BW_UNKNOWN_METHOD', 9, "Did you mean 'max'?"],
    ['#{int(1) + 1}', 'BW_UNKNOWN_METHOD', 1, "There is no function 'int'."],
    ["#{shop.name matches '('}", 'BW_INVALID_VALUE', 11, 'not a regular expression'],
    ["#{shop.name matches '\\Aa'}", 'BW_INVALID_VALUE', 11, "have no '\\A'"],
    ['#{1 / 0}', 'BW_INVALID_VALUE', 3, 'divided by zero'],
    ["#{'2' * 2}", 'BW_INVALID_VALUE', 5, "'*' cannot be used on text and a number."],
    ["#{T(Integer).parseInt('1x')}", 'BW_INVALID_VALUE', 12, 'not a whole number'],
  ]) {
    const { problems } = await refusalOf(value);
    t.match(problems, [{ code, message, line: 7 }], value);
    t.match(
      problems.map((each) => each.message),
      [`column ${column} of`],
      value,
    );
    t.equal(problems.length, 1, value);
  }
});

t.test('a member in a branch is only asked for when the branch is taken', async (t) => {
  t.equal(await valueOf('#{shop instanceof T(app.Outlet) ? shop.branch : 0}'), 0);
});

t.test('a fault that only the values show fails the bean', async (t) => {
  for (const [value, code, message] of [
    ['#{shop.owner.boss.name}', 'BW_UNKNOWN_PROPERTY', "'boss' is null"],
    ['#{shop.owner.nmae}', 'BW_UNKNOWN_PROPERTY', "Did you mean 'name'?"],
    ["#{shop['none at all']}", 'BW_UNKNOWN_PROPERTY', 'has no property'],
    ['#{shop.tags[3]}', 'BW_INVALID_VALUE', 'out of range'],
    ['#{shop.count ? 1 : 2}', 'BW_INVALID_VALUE', 'needs true or false'],
    ['#{shop.name < 1}', 'BW_INVALID_VALUE', "'<' cannot be used on text and a number"],
    ["#{'a' + shop.owner}", 'BW_INVALID_VALUE', 'no toString()'],
    ["#{environment.getProperty('seconds', T(Integer))}", 'BW_UNSUPPORTED', 'takes no type'],
    ['#{environment.activeProfiles}', 'BW_UNSUPPORTED', 'cannot read the profiles'],
  ])
    t.match(await failureOf(value), { code, message }, value);
  t.match(await failureOf("#{shop.fail('stock')}"), {
    code: 'BW_BEAN_CREATION',
    cause: { message: 'failed for stock' },
  });
});

t.test('a key never reaches a class or a prototype', async (t) => {
  const keys = ["shop['__proto__']", "shop['con' + 'structor']", "shop[{'constructor'}]", "T(app.Shop)['prototype']"];
  const ofMaps = ["texts.get('constructor')", "texts['toString']", "{'__proto__': {admin: true}}['admin']"];
  await gives(
    t,
    [...keys, ...ofMaps].map((text) => [`#{${text}}`, null]),
  );
  t.equal((await valueOf("#{{'__proto__': {admin: true}}}")).admin, undefined);
});

t.test('length and depth have limits', async (t) => {
  const nested = (depth) => `#{${'('.repeat(depth)}1${')'.repeat(depth)}}`;
  const sum = (length) => `#{0${'+1'.repeat(length)}}`;
  await gives(t, [
    [nested(200), 1],
    [sum(200), 200],
  ]);
  const tooLarge = [nested(201), nested(40_000), sum(201), sum(40_000), `#{${'!'.repeat(40_000)}true}`];
  for (const value of [...tooLarge, `#{shop${'.a'.repeat(40_000)}}`, `#{'${'a'.repeat(100_000)}'}`])
    t.equal((await refusalOf(value)).code, 'BW_LIMIT');
});

t.test('any text gives a value or a coded error', async (t) => {
  const pieces = [
    ...'1 2.5 0 null true {1} {a:1} {:} T(Long).MAX_VALUE .size() .a ?.a [0] matches instanceof not'.split(' '),
  ];
  const signs = [..."+ - * / % < == ?: ? : ( ) { } , ' 'a' # @ . and".split(' ')];
  const texts = fc.array(fc.constantFrom(...pieces, ...signs), { minLength: 1, maxLength: 5 });
  const outcomes = new Set();
  for (const text of fc.sample(texts, { seed: 1, numRuns: 5000 }).map((each) => each.join(' '))) {
    try {
      parseBeanExpression(text, [])
        .evaluate({}, () => false)
        .next();
      outcomes.add('a value');
    } catch (error) {
      outcomes.add(/^BW_/.test(error.code) ? 'a coded error' : `${text}: ${error}`);
    }
  }
  t.strictSame([...outcomes].sort(), ['a coded error', 'a value']);
});
