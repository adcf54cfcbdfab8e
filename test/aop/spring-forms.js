// Advisors, pointcuts and proxies in the forms that Spring's API gives them.
import {
  AspectJExpressionPointcut,
  ComposablePointcut,
  DefaultPointcutAdvisor,
  defineInterface,
  DelegatingIntroductionInterceptor,
  DynamicMethodMatcherPointcut,
  NameMatchMethodPointcut,
  Pointcuts,
  ProxyFactory,
  SingletonTargetSource,
  StaticMethodMatcherPointcut,
  StaticMethodMatcherPointcutAdvisor,
} from 'beanweave';
import t from 'tap';

class Orders {
  find(id) {
    return `plain ${id}`;
  }
  save(id) {
    return `plain ${id}`;
  }
}
class Users extends Orders {}

const guard = { invoke: () => 'guarded' };
const ofOrders = { matches: (type) => type === Orders };
const finding = { matches: (method) => method.getName() === 'find', isRuntime: () => false };
const findingOrders = { getClassFilter: () => ofOrders, getMethodMatcher: () => finding };

function proxyOf(target, advisor) {
  const factory = new ProxyFactory(target);
  factory.addAdvisor(advisor);
  return factory.getProxy();
}
const advisorOf = (pointcut) => new DefaultPointcutAdvisor(pointcut, guard);

t.test('each form of an advisor or a pointcut picks the same method', async (t) => {
  class FilteredPointcut extends StaticMethodMatcherPointcut {
    matches = finding.matches;
    getClassFilter() {
      return ofOrders;
    }
  }
  class MatchingAdvisor extends StaticMethodMatcherPointcutAdvisor {
    matches = finding.matches;
  }
  class GettersAdvisor extends DefaultPointcutAdvisor {
    getAdvice() {
      return guard;
    }
    getPointcut() {
      return findingOrders;
    }
  }
  const byName = new NameMatchMethodPointcut('find');
  byName.setClassFilter(ofOrders);
  const matching = new MatchingAdvisor(guard);
  matching.setClassFilter(ofOrders);
  const [adviceLater, bothLater] = [new DefaultPointcutAdvisor(findingOrders), new DefaultPointcutAdvisor()];
  bothLater.setPointcut(findingOrders);
  for (const each of [adviceLater, bothLater]) each.setAdvice(guard);
  const expression = new AspectJExpressionPointcut('execution(* find(..))');
  const advisors = {
    'an object with getters': { getAdvice: () => guard, getPointcut: () => findingOrders },
    'a subclass with getters': new GettersAdvisor(),
    'an advisor that is its own pointcut': matching,
    'a pointcut alone in the constructor': adviceLater,
    setters: bothLater,
    'an overridden getClassFilter': advisorOf(new FilteredPointcut()),
    setClassFilter: advisorOf(byName),
    'a filter and a matcher': advisorOf(new ComposablePointcut(ofOrders, finding)),
    "the library's matcher": advisorOf(new ComposablePointcut(byName.getClassFilter(), expression.getMethodMatcher())),
    'a part of a union': advisorOf(Pointcuts.union(findingOrders, () => false)),
  };
  for (const [form, advisor] of Object.entries(advisors)) {
    const [orders, users] = [proxyOf(new Orders(), advisor), proxyOf(new Users(), advisor)];
    t.strictSame([orders.find(1), orders.save(1), users.find(1)], ['guarded', 'plain 1', 'plain 1'], form);
  }
});

t.test('a matcher sees the arguments of each call', async (t) => {
  class Large extends DynamicMethodMatcherPointcut {
    matches(method, type, args) {
      return method.name === 'find' && args[0] > 100;
    }
  }
  const isFind = finding.matches;
  const runtime = (matches) => ({ getMethodMatcher: () => ({ matches, isRuntime: () => true }) });
  const pointcuts = {
    'three parameters': new Large(),
    'a third parameter that may be missing': { matches: (method, type, args) => isFind(method) && args?.[0] > 100 },
    'a default': runtime((method, type, args = []) => isFind(method) && args[0] > 100),
    "Java's varargs": runtime((method, type, ...args) => isFind(method) && args[0] > 100),
    'both overloads in one': runtime((method, type, args) => (args === undefined ? isFind(method) : args[0] > 100)),
    'only the overload with arguments': runtime((method, type, args) => args[0] > 100 && isFind(method)),
  };
  for (const [form, pointcut] of Object.entries(pointcuts)) {
    const orders = proxyOf(new Orders(), advisorOf(pointcut));
    const results = [orders.find(1), orders.find(101), orders.find(2), orders.save(101)];
    t.strictSame(results, ['plain 1', 'guarded', 'plain 2', 'plain 101'], form);
  }
});

t.test('an object with getters is asked once, and can be found and removed', async (t) => {
  let asked = 0;
  const advisor = { getAdvice: () => (asked++, { ...guard }), getPointcut: () => findingOrders, getOrder: () => 4 };
  const factory = new ProxyFactory(new Orders());
  factory.addAdvisor(advisor);
  const orders = factory.getProxy();
  t.strictSame([orders.find(1), factory.indexOf(advisor), factory.getAdvisors()[0].getOrder()], ['guarded', 0, 4]);
  t.strictSame([factory.removeAdvisor(advisor), orders.find(1), asked], [true, 'plain 1', 1]);
});

t.test('an introduction advisor may be an object with getters', async (t) => {
  const Lockable = defineInterface('forms.Lockable', ['isLocked']);
  const lock = new DelegatingIntroductionInterceptor({ isLocked: () => true }, Lockable);
  const advisor = { getAdvice: () => lock, getClassFilter: () => ofOrders, getInterfaces: () => [Lockable] };
  t.equal(proxyOf(new Orders(), advisor).isLocked(), true);
});

t.test('what such an object gives is checked when it is added', async (t) => {
  const adding = (advice, pointcut) => () => proxyOf({}, { getAdvice: () => advice, getPointcut: () => pointcut });
  t.throws(adding(guard, 'bean(a)'), { code: 'BW_PROXY_CONFIG' });
  t.throws(adding(guard, { getMethodMatcher: () => undefined }), { code: 'BW_PROXY_CONFIG', message: /gives needs/ });
  t.throws(adding(undefined, findingOrders), { code: 'BW_UNKNOWN_ADVICE' });
});

t.test('a ProxyFactory starts from an interface', async (t) => {
  const Finder = defineInterface('forms.Finder', ['find']);
  t.equal(new ProxyFactory(Finder, guard).getProxy().find(1), 'guarded');
  const sourced = new ProxyFactory(Finder, new SingletonTargetSource(new Orders())).getProxy();
  t.strictSame([sourced.find(1), sourced.save, sourced instanceof Finder], ['plain 1', undefined, true]);
  t.equal(new ProxyFactory(Orders, guard).getProxy().save(1), 'guarded', 'a class may stand as one');
  t.strictSame(new ProxyFactory(Finder).getProxiedInterfaces(), [Finder]);
  t.throws(() => new ProxyFactory(new Orders(), guard), { code: 'BW_INVALID_ARGUMENT' });
  t.throws(() => new ProxyFactory(Finder, {}), { code: 'BW_UNKNOWN_ADVICE' });
});

t.test('each flag of a proxy has a setter and a getter', async (t) => {
  for (const flag of ['proxyTargetClass', 'exposeProxy', 'frozen', 'opaque', 'optimize']) {
    const [factory, name] = [new ProxyFactory(new Orders()), flag[0].toUpperCase() + flag.slice(1)];
    const before = factory[`is${name}`]();
    factory[`set${name}`](true);
    t.strictSame([before, factory[`is${name}`](), factory[flag]], [false, true, true], flag);
  }
});

t.test('a join point and a method print with the types that are known', async (t) => {
  class Shop {
    static signatures = { place: { params: ['shop.Cart', 'number'], returns: Orders, throws: [RangeError] } };
    place() {}
    count() {}
    find(id) {
      return id;
    }
  }
  const factory = new ProxyFactory(new Shop());
  factory.addAdvice({ invoke: (call) => [call.toShortString(), `${call}`, call.toLongString(), `${call.method}`] });
  const shop = factory.getProxy();
  t.strictSame(shop.place(), [
    'execution(Shop.place(..))',
    'execution(Orders Shop.place(Cart,number))',
    'execution(public Orders Shop.place(shop.Cart,number))',
    'public Orders Shop.place(shop.Cart,number) throws RangeError',
  ]);
  t.strictSame([shop.count()[1], shop.find()[1]], ['execution(Shop.count())', 'execution(Shop.find(..))']);
});
