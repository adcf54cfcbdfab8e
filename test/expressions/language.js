// Where the language is JavaScript's and not Spring's, and what earlier releases read.
import { loadContext } from 'beanweave';
import t from 'tap';
import { load } from '../factorybean/container/support.js';
import { failureOf, gives, Holder, holder, loadWith, property, Shop, valueOf } from './support.js';

t.test("numbers, null and methods are JavaScript's", (t) =>
  gives(t, [
    ['#{shop.count / 2}', 3.5],
    ['#{shop.unset == null and null == undefined}', true],
    ["#{shop.unset?.name ?: 'none'}", 'none'],
    ["#{shop.tags.slice(1).join('+')}", 'jam+oats'],
    ['#{shop.name.length + shop.stock.size}', 14],
    ["#{'a.a'.replace('a', 'b')}", 'b.a'],
    ['#{9007199254740993L + 1}', 9007199254740994n],
    ['#{T(Long).MAX_VALUE > 1 and 9007199254740993 - 9007199254740992 == 1}', true],
    ['#{0 * -1}', 0],
    ["#{'ab'.match('a')}", ['a']],
    [`#{T(JSON).parse('{"a": [1]}')}`, { a: [1] }],
    ['#{T(Date).now() > 0}', true],
    ['#{hosts instanceof T(java.util.List) and 1 instanceof T(Integer) and not (1.5 instanceof T(Long))}', true],
  ]),
);

t.test("Java's methods and habits", (t) =>
  gives(t, [
    ['#{routes[home]}', '/'],
    ["#{hosts['1']}", 'beta'],
    ['#{shop.none.empty}', true],
    ["#{routes.get('none')}", null],
    ["#{texts.getProperty('none', 'x') + routes.getOrDefault('home', 'x')}", 'x/'],
    ["#{texts.keySet().contains('title') and routes.containsValue('/') and not texts.isEmpty()}", true],
    ["#{routes == {home: '/', 'help.page': '/help'}}", true],
    ["#{'TEA'.equalsIgnoreCase('tea') and ' '.isBlank() and 'TEA' matches '(?i)t.a' and 'tea'.matches('t.*')}", true],
    ["#{'é' matches '\\p{L}'}", true],
    ["#{'${off}' ? 1 : 2}", 2],
    ['#{null < 0}', true],
    ["#{T(Integer).parseInt('-ff', 16) + T(Double).parseDouble('0.5') + T(Math).floorMod(-1, 3)}", -252.5],
    ['#{T(String).valueOf(shop.rate.intValue()) + T(Boolean).TRUE + T(app.Shop).simpleName}', '2trueShop'],
    ['#{#root.shop.count}', 7],
    [
      "#{environment.host + environment.containsProperty('none') + environment.getRequiredProperty('on')}",
      'db.examplefalsetrue',
    ],
    ['${absent:#{null}}', null],
  ]),
);

t.test('what was released means what it did', async (t) => {
  const beans = `<util:map id="environment"><entry key="mod" value="m"/></util:map>
    <util:map id="not"><entry key="and" value="both"/></util:map><bean id="TRUE" class="app.Person"/>`;
  const rows = [
    ['#{int(${port})}', 8080],
    ['#{boolean(${ssl:false})}', false],
    ['#{string(shop)}', 'shop'],
    ["#{string(it's 1 + 1)} and it's #{1}", "it's 1 + 1 and it's 1"],
    ['#{Array(${colours})}', ['red', 'green', 'blue']],
    ['${:#}{1 + 1}', '#{1 + 1}'],
    ['#{environment.mod}', 'm'],
    ['#{not.and}', 'both'],
    ['#{TRUE.name}', 'Ada'],
    ['#{undefined}', undefined],
  ];
  await gives(t, rows, { beans, properties: { port: '8080' } });
  t.equal((await failureOf('#{shop.nmae}')).code, 'BW_UNKNOWN_PROPERTY');
  t.equal((await failureOf('#{int(${ratio})}')).code, 'BW_INVALID_VALUE');
});

t.test('T() finds a class on the class path, an export of a module, and an enum', async (t) => {
  const files = {
    'tax/rates/Rates.js': 'export class Rates { static FULL = 20; }',
    'levels.js': "export const Level = { LOW: 'low' };",
  };
  const rows = [
    ['#{T(tax.rates.Rates).FULL + 1}', 21],
    ['#{T(./levels.js#Level).LOW}', 'low'],
  ];
  await gives(t, rows, { files });
});

t.test('a standard type is a value too', async (t) => t.equal(await valueOf('#{T(Math)}'), Math));

t.test('in YAML and in an object, as an argument and inside a list', async (t) => {
  const yaml = `beans:
  shop: { class: Shop }
  holder: { class: Holder, args: ['#{shop.count * 2}'], properties: { value: [a, '#{shop.busy ? 1 : 2}'] } }`;
  const value = ['a', '#{T(Shop).name.length() / 2}'];
  const object = {
    beans: { shop: { class: Shop }, holder: { class: Holder, args: ['#{shop.count * 2}'], properties: { value } } },
  };
  for (const ctx of [await load(yaml, { Holder, Shop }), await loadContext(object)])
    t.strictSame({ ...ctx.getBean('holder') }, { first: 14, value: ['a', 2] });
});

t.test('a result is converted as written text and collections are', async (t) => {
  class Typed {
    port = 0;
    names = new Set();
    sizes = new Map();
  }
  const typed = (type, text) => `<value type="${type}">${text}</value>`;
  const items = [
    typed('int', "#{'4' + 2}"),
    typed('int', "#{shop.count + '0'}"),
    typed('String', '#{1 + 1}'),
    typed('int', '#{shop.nothing}'),
    typed('Set', '#{shop.sizes}'),
    typed('Set', '#{{1}}'),
  ];
  const values = { port: "#{'80' + shop.count}", names: '#{{shop.name}}', sizes: '#{{tea: shop.count}}' };
  const properties = Object.entries(values).map(([name, value]) => property(value, name));
  const ctx = await loadWith(
    `<bean id="typed" class="Typed">${properties.join('')}</bean><util:list id="list">${items.join('')}</util:list>`,
    { more: { Typed } },
  );
  t.strictSame(
    { ...ctx.getBean('typed') },
    { port: 807, names: new Set(['Corner Shop']), sizes: new Map([['tea', 7]]) },
  );
  t.strictSame(ctx.getBean('list'), [42, 70, '2', null, new Set([3, 5, 8]), new Set([1])]);
});

t.test('an expression runs each time that its bean is made, and only then', async (t) => {
  Shop.touches = 0;
  const inside = property('#{shop.touch()}') + property('#{{{1}}}', 'list') + property('#{T(Math).random()}', 'random');
  const ctx = await loadWith(holder('each', inside, 'scope="prototype"'));
  t.equal(Shop.touches, 0);
  const made = Array.from({ length: 5 }, () => ctx.getBean('each'));
  t.strictSame(
    made.map(({ value }) => value),
    [1, 2, 3, 4, 5],
  );
  t.equal(new Set(made.map(({ list }) => list[0])).size, 5, 'no two share a list');
  t.equal(new Set(made.map(({ random }) => random)).size, 5);
});

t.test("a method's promise is awaited, with no call repeated, and a thenable is left alone", async (t) => {
  Shop.touches = 0;
  const thenable = { then: () => t.fail('then() was called') };
  class Vault {
    async read(key) {
      if (key === 'lost') throw new Error('no such key');
      return `<${key}>`;
    }
    query() {
      return thenable;
    }
  }
  const options = { beans: '<bean id="vault" class="Vault"/>', more: { Vault } };
  t.strictSame(await valueOf("#{{shop.touch(), vault.read('a').length(), vault.query()}}", options), [1, 3, thenable]);
  t.equal(Shop.touches, 1);
  t.match(await failureOf("#{vault.read('lost')}", options), {
    code: 'BW_BEAN_CREATION',
    cause: { message: 'no such key' },
  });
});
