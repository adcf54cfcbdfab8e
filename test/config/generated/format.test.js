import { generatedClasses, generatedConfig, loadContext } from 'beanweave';
import t from 'tap';

const parameter = (text) => ({ name: text.replace('?', ''), optional: text.endsWith('?') });
const evaluate = (code) => new Function(`class Sized { constructor(size) {} } return ${code}`)();

/** The codes of the problems of a bean whose code is `source`, where the module describes `written`. */
async function problemsOf(source, written, { version = 2, parent } = {}) {
  const value = evaluate(source);
  const params = written?.split(' ').filter(Boolean).map(parameter);
  const isFactory = !source.startsWith('class');
  const described = (type, members) => ({ value: type, new: members, methods: {}, fromSource: ['new'] });
  const types = {
    Made: isFactory
      ? { value: { make: value }, statics: { make: { params } }, fromSource: ['make'] }
      : described(value, params),
    ...(parent && { Parent: described(Object.getPrototypeOf(value), parent.split(' ').map(parameter)) }),
  };
  if (version === 1) delete types.Made.fromSource;
  const classes = generatedClasses({ ...(version > 1 && { version }), types, named: {} });
  const beans = { made: { class: 'Made', lazyInit: true, ...(isFactory && { factoryMethod: 'make' }) } };
  return loadContext({ beans }, { classes, onWarning() {} }).then(
    () => [],
    ({ problems }) => problems,
  );
}

t.test('a load refuses code that has other parameters than the module describes', async (t) => {
  for (const [source, written, options] of [
    ['class { constructor(replica, primary) {} }', 'primary replica'],
    ['class { constructor(replica, primary) {} }', 'primary replica', { version: 1 }],
    ['class { constructor(b, a) {} }', 'a b'],
    ['class { constructor(primary, audit) {} }', 'primary replica'],
    ['class { constructor(primary) {} }', 'primary replica'],
    ['class { constructor(log1, log0) {} }', 'log0 log1'],
    ['class { constructor(size = f(1, ")"), /* a, b */ { deep }, added) {} }', 'size? options'],
    ['class{constructor(e,t,n){}}', 'primary replica'],
    ['class extends Sized { constructor(own) { super(1); } }', undefined, { parent: 'size' }],
    ['class extends Sized {}', 'own', { parent: 'size' }],
    ['(user, host) => ({})', 'host user'],
    ['async function make(host, user, port) { return {}; }', 'host user'],
  ]) {
    t.match(
      await problemsOf(source, written, options),
      { length: 1, 0: { code: 'BW_STALE_MODULE', bean: 'made' } },
      source,
    );
  }
  const [{ message }] = await problemsOf('class { constructor(replica, primary) {} }', 'primary replica');
  t.equal(
    message,
    "Bean 'made': the constructor of 'Made' takes (replica, primary), but the generated module describes (primary, replica).\n" +
      "Run 'beanweave generate' again.",
  );
});

t.test('what a compiler, a bundler or a minifier does to the parameters is no change', async (t) => {
  for (const [source, written] of [
    ['class { constructor(primary, replica = [1, 2],) {} }', 'primary replica?'],
    ['class{constructor(t,e){}}', 'e t'],
    ['class{constructor(e){}}', 'primary unused'],
    ['class { constructor(log2, pool$1, _mailer) {} }', 'log pool mailer'],
    ['class { constructor(primary) { const size = arguments[1] ?? 1; } }', 'primary size? last'],
    ['class { constructor(...all) {} }', 'primary replica'],
    ['class { static Inner = class { constructor(other) {} }; constructor(primary) {} }', 'primary'],
    ['class { /* no constructor(here) */ }', ''],
    ['function make(host_1) { return {}; }', 'host port?'],
    ['function make(_x, _x2) { return {}; }', 'host port'],
  ]) {
    t.strictSame(await problemsOf(source, written), [], source);
  }
});

t.test('a problem has its line and column, in either version of the format', async (t) => {
  const document = { beans: { cart: { class: 'Nothing' } } };
  const spots = ['1:1', '1:1', '2:3', '2:3', '2:3', '2:9', '2:3', '2:11', '12:118'];
  const numbers = spots.map((spot) => spot.split(':')).map(([line, column]) => line * 1000 + Number(column));
  for (const places of [{ places: [spots.join(' ')] }, { places: numbers, width: 1000 }]) {
    const classes = generatedClasses({ types: {}, named: {} });
    const files = { 'app.yaml': { document, ...places } };
    const config = generatedConfig({ classes, load: ['app.yaml'], classPath: ['.'], files });
    await t.rejects(loadContext(config), { problems: [{ code: 'BW_CLASS_NOT_FOUND', line: 12, column: 118 }] });
  }
});

t.test('a module of a later format is refused', async (t) => {
  t.throws(() => generatedClasses({ version: 3, types: {}, named: {} }), { code: 'BW_STALE_MODULE' });
});
