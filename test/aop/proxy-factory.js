import t from 'tap';
import {
  AopContext,
  DefaultAdvisorAdapterRegistry,
  DefaultPointcutAdvisor,
  defineInterface,
  EmptyTargetSource,
  ExposeInvocationInterceptor,
  getAdvised,
  GlobalAdvisorAdapterRegistry,
  HotSwappableTargetSource,
  isAopProxy,
  isClassProxy,
  isInterfaceProxy,
  ProxyFactory,
  SingletonTargetSource,
} from 'beanweave';

const Greeter = defineInterface('test.Greeter', ['greet']);
const Polite = defineInterface('test.Polite', { thank: { returns: 'Promise' } }, { extends: Greeter });

class Plain {
  constructor(word = 'hello') {
    this.word = word;
  }

  greet() {
    return this.word;
  }

  run(work) {
    return work();
  }
}

class Declared extends Plain {
  static interfaces = [Greeter];
}

const appending = (text) => ({ invoke: (invocation) => `${invocation.proceed()} ${text}` });
const advisorAppending = (text) => new DefaultPointcutAdvisor(appending(text));
const kindOf = (proxy) => [isAopProxy(proxy), isClassProxy(proxy), isInterfaceProxy(proxy)];

function proxyOf(target, settings, ...advice) {
  const factory = Object.assign(new ProxyFactory(target), settings);
  for (const each of advice) factory.addAdvice(each);
  return factory.getProxy();
}

t.test('the registry wraps advice, passes advisors on and refuses the rest', async (t) => {
  const registry = new DefaultAdvisorAdapterRegistry();
  const advice = { before() {}, afterReturning() {}, afterThrowing() {}, invoke() {} };
  const advisor = registry.wrap(advice);
  t.equal(advisor.advice, advice);
  t.equal(registry.wrap(advisor), advisor);
  t.equal(registry.getInterceptors(advisor).length, 4);
  t.equal(registry.getInterceptors(advisor)[0], advice);
  for (const other of [{}, new Plain(), Plain, () => {}, 'name', null, undefined]) {
    t.throws(() => registry.wrap(other), { code: 'BW_UNKNOWN_ADVICE' });
    t.throws(() => new ProxyFactory(new Plain()).addAdvice(other), { code: 'BW_UNKNOWN_ADVICE' });
  }
});

t.test('an adapter teaches a registry a new kind of advice', async (t) => {
  t.teardown(GlobalAdvisorAdapterRegistry.reset);
  const adapter = {
    supportsAdvice: (advice) => 'suffix' in advice,
    getInterceptor: ({ advice }) => appending(advice.suffix),
  };
  const advisorAdapterRegistry = new DefaultAdvisorAdapterRegistry();
  advisorAdapterRegistry.registerAdvisorAdapter(adapter);
  t.equal(proxyOf(new Plain(), { advisorAdapterRegistry }, { suffix: 'you' }).greet(), 'hello you');
  t.throws(() => proxyOf(new Plain(), {}, { suffix: 'you' }), { code: 'BW_UNKNOWN_ADVICE' });
  GlobalAdvisorAdapterRegistry.getInstance().registerAdvisorAdapter(adapter);
  t.equal(proxyOf(new Plain(), {}, { suffix: 'all' }).greet(), 'hello all');
  t.throws(() => advisorAdapterRegistry.registerAdvisorAdapter({}), { code: 'BW_INVALID_ARGUMENT' });
  advisorAdapterRegistry.registerAdvisorAdapter({ supportsAdvice: () => true, getInterceptor: () => undefined });
  t.throws(() => proxyOf(new Plain(), { advisorAdapterRegistry }, {}).greet(), { code: 'BW_UNKNOWN_ADVICE' });
});

t.test('one object may be several kinds of advice, with the interceptor outermost', async (t) => {
  const log = [];
  const advice = {
    invoke: (invocation) => log.push('in') && log.push(`out ${invocation.proceed()}`),
    before: () => log.push('before'),
    afterReturning: () => log.push('returned'),
  };
  proxyOf(new Plain(), {}, advice).greet();
  t.strictSame(log, ['in', 'before', 'returned', 'out hello']);
});

t.test('throws advice goes by its parameter count, and by the nearest error class', async (t) => {
  class Narrow extends RangeError {}
  const log = [];
  const advice = {
    afterThrowing: (error) => log.push(`general ${error}`),
    afterThrowingByClass: new Map([
      [Error, (error) => log.push(`Error ${error.message}`)],
      [RangeError, (method, args, target, error) => log.push(`RangeError ${error.message} in ${method.name}`)],
    ]),
  };
  const proxy = proxyOf(new Plain(), {}, advice, { afterThrowing: (error) => log.push(typeof error) });
  for (const thrown of [new Narrow('a'), new TypeError('b'), 'c']) {
    t.equal(await proxy.run(() => Promise.reject(thrown)).catch((error) => error), thrown);
  }
  t.strictSame(log, ['object', 'RangeError a in run', 'object', 'Error b', 'string', 'general c']);
  for (const wrong of [{ afterThrowing(method, error) {} }, { afterThrowingByClass: { RangeError() {} } }]) {
    t.throws(() => proxyOf(new Plain(), {}, wrong), { code: 'BW_UNKNOWN_ADVICE' });
  }
});

t.test('advice is added, found, replaced and removed on a live proxy', async (t) => {
  const proxy = proxyOf(new Plain());
  const advised = getAdvised(proxy);
  const [a, b, c, d] = ['a', 'b', 'c', 'd'].map(advisorAppending);
  advised.addAdvisors(a, [b]);
  advised.addAdvisor(1, c);
  t.equal(proxy.greet(), 'hello b c a');
  t.strictSame([advised.indexOf(c), advised.indexOf(b.advice), advised.indexOf(d)], [1, 2, -1]);
  t.strictSame([advised.replaceAdvisor(c, d), advised.replaceAdvisor(c, d)], [true, false]);
  t.equal(proxy.greet(), 'hello b d a');
  t.strictSame(
    [advised.removeAdvice(a.advice), advised.removeAdvisor(a), advised.removeAdvisor(1)],
    [true, false, true],
  );
  advised.getAdvisors().length = 0;
  t.strictSame([proxy.greet(), advised.getAdvisors().length], ['hello d', 1]);
  for (const position of [-1, 2, 0.5]) t.throws(() => advised.addAdvisor(position, a), { code: 'BW_INVALID_ARGUMENT' });
  t.throws(() => advised.removeAdvisor(1), { code: 'BW_INVALID_ARGUMENT' });
  t.throws(() => advised.addAdvisor(a.advice), { code: 'BW_UNKNOWN_ADVICE', message: /use addAdvice/ });
  t.throws(() => advised.addAdvisor(new DefaultPointcutAdvisor()), { code: 'BW_UNKNOWN_ADVICE' });
});

t.test('a call in progress keeps the chain that it started with', async (t) => {
  const once = { invoke: (invocation) => getAdvised(invocation.proxy).removeAdvisor(1) && invocation.proceed() };
  const proxy = proxyOf(new Plain(), {}, once, appending('a'), appending('b'));
  t.strictSame([proxy.greet(), proxy.greet()], ['hello b a', 'hello b']);
});

t.test('listeners hear of the first proxy, and of changes after it', async (t) => {
  const log = [];
  const factory = new ProxyFactory(new Plain());
  const listener = { activated: () => log.push('activated'), adviceChanged: (from) => log.push(from === factory) };
  factory.addListener(listener);
  factory.addListener({});
  factory.addAdvice(appending('a'));
  t.not(factory.getProxy(), factory.getProxy());
  factory.removeAdvisor(0);
  factory.removeListener(listener);
  factory.addAdvice(appending('b'));
  t.strictSame(log, ['activated', true]);
});

t.test('frozen refuses changes, opaque hides the configuration, and exposeProxy can be set late', async (t) => {
  const proxy = proxyOf(new Plain(), {}, appending('a'));
  const advised = Object.assign(getAdvised(proxy), { frozen: true });
  const [advisor] = advised.getAdvisors();
  t.throws(() => advised.addAdvice(appending('b')), { code: 'BW_FROZEN' });
  t.throws(() => advised.removeAdvisor(advisor), { code: 'BW_FROZEN' });
  t.throws(() => advised.replaceAdvisor(advisor, advisor), { code: 'BW_FROZEN' });
  const isCurrent = () => AopContext.currentProxy() === proxy;
  t.throws(() => proxy.run(isCurrent), { code: 'BW_NOT_EXPOSED' });
  advised.exposeProxy = true;
  t.equal(proxy.run(isCurrent), 'true a');
  const opaque = proxyOf(new Plain(), { opaque: true });
  t.strictSame([isAopProxy(opaque), getAdvised(opaque), getAdvised({}), getAdvised(1)], [true, ...Array(3)]);
});

t.test('interfaces make an interface proxy, unless a class proxy is asked for', async (t) => {
  const selecting = (kind) => ({ proxyKindSelector: { select: () => kind } });
  t.strictSame(kindOf(proxyOf(new Declared())), [true, false, true]);
  t.strictSame(kindOf(proxyOf(new Plain())), [true, true, false]);
  for (const settings of [{ proxyTargetClass: true }, { optimize: true }, selecting('class')]) {
    const proxy = proxyOf(new Declared(), settings);
    t.ok(isClassProxy(proxy) && proxy instanceof Declared && proxy instanceof Greeter);
  }
  t.ok(isInterfaceProxy(proxyOf(proxyOf(new Declared()), { proxyTargetClass: true })), 'it has no class to stand for');
  t.throws(() => proxyOf(new Plain(), selecting('interface')), { code: 'BW_PROXY_CONFIG' });
  t.throws(() => proxyOf(new Declared(), selecting('cglib')), { code: 'BW_PROXY_CONFIG' });
  t.strictSame(kindOf(new Plain()), [false, false, false]);
});

t.test("an interface proxy has only its interfaces' methods", async (t) => {
  const proxy = proxyOf(new Declared(), {}, appending('you'));
  t.strictSame([proxy.greet(), proxy.run, proxy.word, Object.keys(proxy)], ['hello you', undefined, undefined, []]);
  t.strictSame([proxy instanceof Greeter, proxy instanceof Declared], [true, false]);
  const factory = new ProxyFactory(new Declared());
  factory.setInterfaces(Polite);
  t.strictSame([factory.isInterfaceProxied(Greeter), factory.isInterfaceProxied(Plain)], [true, false]);
  t.throws(() => factory.getProxy().thank(), { code: 'BW_UNKNOWN_METHOD' });
  t.strictSame([factory.removeInterface(Polite), factory.removeInterface(Polite)], [true, false]);
  factory.addInterface(Plain);
  t.ok(isInterfaceProxy(factory.getProxy()) && factory.getProxy() instanceof Plain, 'a class may stand as one');
  t.throws(() => factory.addInterface('Greeter'), { code: 'BW_PROXY_CONFIG' });
});

t.test('advice can answer for a proxy that has no target', async (t) => {
  const factory = new ProxyFactory();
  t.throws(() => factory.getProxy(), { code: 'BW_PROXY_CONFIG' });
  factory.addInterface(Polite);
  const proxy = factory.getProxy();
  t.throws(() => proxy.greet(), { code: 'BW_NO_TARGET' });
  factory.addAdvice({
    invoke: ({ method, target }) => [method.name, method.async, method.declaringClass.name, target],
  });
  t.strictSame(proxy.greet(), ['greet', false, 'test.Greeter', undefined]);
  t.strictSame(proxy.thank(), ['thank', true, 'test.Polite', undefined]);
  factory.setInterfaces();
  factory.setTargetSource(EmptyTargetSource.forClass(Plain));
  t.strictSame([factory.getProxy() instanceof Plain, factory.getProxy().run()[0]], [true, 'run']);
});

t.test('target sources hold one target, or one that can be swapped', async (t) => {
  const [first, second] = [new Plain('first'), new Plain('second')];
  const factory = new ProxyFactory(first);
  t.type(factory.getTargetSource(), SingletonTargetSource);
  t.ok(factory.getTargetSource().getTarget() === first && factory.getTargetClass() === Plain);
  const source = new HotSwappableTargetSource(first);
  factory.setTargetSource(source);
  factory.addAdvice({ invoke: (invocation) => (source.swap(second), invocation.proceed()) });
  const proxy = factory.getProxy();
  t.strictSame([proxy.greet(), proxy.greet(), { ...proxy }], ['first', 'second', { word: 'second' }]);
  t.equal(source.swap(first), second);
  for (const wrong of [null, 'beanName', 7]) {
    t.throws(() => source.swap(wrong), { code: 'BW_PROXY_CONFIG' });
    t.throws(() => new ProxyFactory(wrong), { code: 'BW_PROXY_CONFIG' });
  }
  t.throws(() => factory.setTargetSource(first), { code: 'BW_PROXY_CONFIG' });
});

t.test('the current invocation is the innermost exposed one, across await', async (t) => {
  const current = ExposeInvocationInterceptor.currentInvocation;
  const [outer, inner] = [1, 2].map(() => proxyOf(new Plain(), {}, ExposeInvocationInterceptor.INSTANCE));
  const found = await outer.run(async () => [await inner.run(async () => (await null, current())), current()]);
  t.ok(found[0].proxy === inner && found[1].proxy === outer);
  t.throws(() => proxyOf(new Plain()).run(current), { code: 'BW_NOT_EXPOSED' });
});
