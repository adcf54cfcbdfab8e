import { ProxyFactory } from 'beanweave';
import { transformSync } from 'esbuild';
import t from 'tap';
import { load } from '../factorybean/container/support.js';

/** What advice is told of a method with this body. It is never run. */
function countsAsAsync(body, layers = 1) {
  let proxy = new Function(`return { run(early) { ${body}\n} }`)();
  for (let layer = 0; layer < layers; layer++) {
    const factory = new ProxyFactory(proxy);
    factory.addAdvice({ invoke: ({ method }) => method.async });
    proxy = factory.getProxy();
  }
  return proxy.run();
}

t.test("a method that returns the call of a compiler's helper is async", async (t) => {
  const bodies = [
    'return __awaiter(this, void 0, void 0, function* () { return 1; });',
    'const _super = {}; return (0, tslib_1.__awaiter)(this, void 0, void 0, function* () {});',
    'return __awaiter$1(this, void 0, void 0, function* () {});',
    'return __async(this, null, function* () {});',
    'var _this = this; return _asyncToGenerator(function* () {})();',
    'return (0, _asyncToGenerator2.default)(function* () {}).apply(this, arguments);',
    'return _async_to_generator(function* () {}).call(this);',
    'return _async_to_generator._(function* () {})();',
  ];
  for (const body of bodies) t.equal(await countsAsAsync(body), true, body);
  t.equal(await countsAsAsync(bodies[0], 2), true, 'also through a proxy');
});

t.test('one that only uses or mentions a helper is not', async (t) => {
  const bodies = [
    'void __awaiter(this, void 0, void 0, function* () {}); return true;',
    'return () => __awaiter(this, void 0, void 0, function* () {});',
    'return _asyncToGenerator(function* () {});',
    'if (early) return 1; return _asyncToGenerator(function* () {})();',
    'if (early) return _asyncToGenerator(function* () {})();',
    'return __asyncGenerator(this, arguments, function* () {});',
    'return "return __awaiter()"; // return __awaiter()',
  ];
  for (const body of bodies) t.equal(countsAsAsync(body), false, body);
});

t.test('compiled methods, fields and advice work together with no warning', async (t) => {
  const source = `
    export class Orders { async place() { return 'placed'; } cancel = async () => 'cancelled'; }
    export class Check { seen = []; async before(method) { await null; this.seen.push(method.name); } }`;
  const { code } = transformSync(source, { supported: { 'async-await': false }, format: 'esm' });
  const classes = { ...(await import(`data:text/javascript,${encodeURIComponent(code)}`)) };
  const config = `beans: { orders: { class: Orders }, check: { class: Check } }
aop: { advisors: [{ adviceRef: check, pointcut: bean(orders) }] }`;
  const ctx = await load(config, classes);
  const orders = ctx.getBean('orders');
  t.strictSame([await orders.place(), await orders.cancel(), ctx.warnings], ['placed', 'cancelled', []]);
  t.strictSame(ctx.getBean('check').seen, ['place', 'cancel']);
});
