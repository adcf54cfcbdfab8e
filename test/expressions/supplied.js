// A value from the environment or the `properties` option stays a value, whatever it contains, and stays out of messages.
import fc from 'fast-check';
import t from 'tap';
import { failureOf, gives, property, refusalOf, refusalWith, Shop, valueOf } from './support.js';

const given = (v) => ({ properties: { v } });
const SECRET = 'plum-93-orchard';
process.env.SHOP_MOTTO = "' + shop.touch() + '";
process.env.SHOP_TOKEN = SECRET;

t.test('a supplied value is a value', async (t) => {
  Shop.touches = 0;
  for (const [value, result, v] of [
    ['#{${v}.constructor.name}', 'Shop', 'shop'],
    ['#{${v} * 1000}', 5000, '5'],
    ['#{1 -${v} / 2}', 3, '-5'],
    ["#{'${v}' + 1}", '51', '5'],
    ["#{${v} ? 'on' : 'off'}", 'off', 'false'],
    ["#{${v} ?: 'none'}", 'shop.touch()', 'shop.touch()'],
    ["#{${v} ?: 'none'}", 'none', ''],
    ['#{${v}}', 'int(5)', 'int(5)'],
    ["#{'${v}'.split(',')}", ["O'Neil", 'a}b'], "O'Neil,a}b"],
    ["#{'${v}'.length()}", 200_000, 'a'.repeat(200_000)],
    ["#{'${absent:${v}}'}", "'", "'"],
    ["#{'<${shop.motto}>'}", "<' + shop.touch() + '>", ''],
    ["#{systemEnvironment['SHOP_MOTTO']}", "' + shop.touch() + '", ''],
    ['${v} #{1 + 1}', '#{shop.touch()} 2', '#{shop.touch()}'],
    ["#{environment['v']}", '#{1} ${host}', '#{1} ${host}'],
    ["#{environment['shop.region'] + systemProperties['host']}", 'eudb.example', ''],
  ])
    t.strictSame(await valueOf(value, given(v)), result, value);
  t.equal(Shop.touches, 0);
});

t.test('it stays one on its way through a file of properties', async (t) => {
  const files = { 'app.properties': "quoted='<${v}>'\nwhole=#{${quoted}.length()}" };
  await gives(
    t,
    [
      ['#{${quoted}}', "<'+'>"],
      ['${whole}', 5],
      ["#{environment['quoted']}", "'<'+'>'"],
    ],
    { files, ...given("'+'") },
  );
});

t.test('any supplied text comes out of quotes as it went in', async (t) => {
  const text = fc.array(fc.constantFrom(...`' " { } $ # \\ + a , \${v} #{1}`.split(' ')), { maxLength: 6 });
  const texts = fc.sample(text, { seed: 1, numRuns: 100 }).map((each) => each.join(''));
  const properties = Object.fromEntries(texts.map((each, at) => [`v${at}`, each]));
  await gives(
    t,
    texts.map((each, at) => [`#{'\${v${at}}' + "\${v${at}}" + shop.blank}`, each + each]),
    { properties },
  );
});

t.test('where only syntax could stand, it is refused', async (t) => {
  for (const value of ['#{1 ${v} 2}', '#{shop.${v}()}', '#{@${v}}', '#{a${v} + 1}', '#{T(${v})}'])
    t.match(await refusalOf(value, given('+')), { code: 'BW_SYNTAX' }, value);
});

t.test('no message shows it, or what is worked out from it', async (t) => {
  const assertHidden = (error, value) => {
    t.match(error.code, /^BW_/, value);
    t.notMatch([error.stack, ...error.problems.map(({ message }) => message)].join(), /plum|orchard/i, value);
  };
  for (const value of [
    "#{'${shop.token}' + * 2}",
    "#{shop.fail('${shop.token}')}",
    "#{shop.fail(systemEnvironment['SHOP_TOKEN'])}",
    "#{shop.fail('${shop.token}'.toUpperCase())}",
    "#{shop.fail(environment['shop.token'].split('-'))}",
    "#{T(JSON).parse('${shop.token}')}",
    "#{'a' matches '(${shop.token}'}",
    "#{shop['${shop.token}']}",
  ])
    assertHidden(await failureOf(value), value);
  for (const path of ['plum.orchard', 'shop.orchard', `plum${'s'.repeat(200)}.a`])
    assertHidden(await failureOf('#{${v}}', given(path)), path);
  for (const value of ["#{'${shop.token}'.substring(8)}", "#{environment['shop.token'].toUpperCase()}"])
    assertHidden(await refusalWith(`<bean class="app.Shop">${property(value, 'count')}</bean>`), value);
});

t.test('what the expression itself spells out is no secret', async (t) => {
  t.match(await failureOf("#{shop.fail('${v}' ?: 'stock')}", given('')), { message: 'failed for stock' });
});
