import t from 'tap';
import {
  annotate,
  AnnotationMatchingPointcut,
  AspectJExpressionPointcut,
  AspectJExpressionPointcutAdvisor,
  AspectJProxyFactory,
  ComposablePointcut,
  ControlFlowPointcut,
  DefaultIntroductionAdvisor,
  DefaultPointcutAdvisor,
  defineAnnotation,
  defineInterface,
  DelegatePerTargetObjectIntroductionInterceptor,
  DelegatingIntroductionInterceptor,
  DynamicMethodMatcherPointcut,
  getAdvised,
  JdkRegexpMethodPointcut,
  NameMatchMethodPointcut,
  NameMatchMethodPointcutAdvisor,
  Pointcuts,
  ProxyFactory,
  RegexpMethodPointcutAdvisor,
  StaticMethodMatcherPointcut,
} from 'beanweave';
import * as decorators from 'beanweave/decorators';

const { After, AfterReturning, AfterThrowing, Around, Aspect, Before, DeclareParents, Order, Pointcut } = decorators;

const Audited = defineAnnotation('test.Audited');

class Store {
  findAll() {}
  findOne(id) {}
  save(item) {
    if (item instanceof Error) throw item;
    return item;
  }
}
annotate(Store, Audited());
annotate(Store, 'save', Audited({ level: 'high' }));
class Cache extends Store {}

const MARK = { invoke: () => 'advised' };
const METHODS = ['findAll', 'findOne', 'save'];

function proxyWith(advisor, target = new Store()) {
  const factory = new ProxyFactory(target);
  factory.proxyTargetClass = true;
  factory.addAdvisor(advisor);
  return factory.getProxy();
}

const advisedBy = (advisor, target) => METHODS.filter((name) => proxyWith(advisor, target)[name](1) === 'advised');
const matchedBy = (pointcut, target) => advisedBy(new DefaultPointcutAdvisor(pointcut, MARK), target).join();
const named = (...names) => new NameMatchMethodPointcut(...names);

t.test('name patterns', async (t) => {
  t.equal(matchedBy(named('find*')), 'findAll,findOne');
  t.equal(matchedBy(named('*One', 'f*d*l').addMethodName('sav')), 'findAll,findOne');
  t.equal(matchedBy(named()), '');
  const advisor = new NameMatchMethodPointcutAdvisor(MARK);
  advisor.setMappedNames(['save']);
  t.strictSame(advisedBy(advisor), ['save']);
  for (const wrong of [/find/, 7, undefined]) t.throws(() => named(wrong), { code: 'BW_POINTCUT_SYNTAX' });
});

t.test("regular expressions match the whole of a method's qualified name", async (t) => {
  t.equal(matchedBy(new JdkRegexpMethodPointcut('find.*')), '');
  t.equal(matchedBy(new JdkRegexpMethodPointcut('(?i)store\\.SAVE', /.*all/gi)), 'findAll,save');
  t.equal(matchedBy(new JdkRegexpMethodPointcut('Store.save|Cache.findOne'), new Cache()), 'findOne,save');
  const pointcut = new JdkRegexpMethodPointcut('.*');
  pointcut.setExcludedPatterns('.*One');
  t.equal(matchedBy(pointcut), 'findAll,save');
  t.strictSame(advisedBy(new RegexpMethodPointcutAdvisor('.*save', MARK)), ['save']);
  t.strictSame(advisedBy(new RegexpMethodPointcutAdvisor(/.*save/, MARK)), ['save']);
  for (const wrong of ['(', 'a)(b', '\\Qx\\E', 7, undefined]) {
    t.throws(() => new JdkRegexpMethodPointcut(wrong), { code: 'BW_POINTCUT_SYNTAX' });
  }
});

t.test('expressions', async (t) => {
  t.equal(matchedBy(new AspectJExpressionPointcut('execution(* Store.*(*))')), 'findOne,save');
  t.strictSame(advisedBy(new AspectJExpressionPointcutAdvisor('args(number) && !execution(* find*(..))', MARK)), [
    'save',
  ]);
  t.throws(() => new AspectJExpressionPointcut('execution('), { code: 'BW_POINTCUT_SYNTAX' });
  t.throws(() => matchedBy(new AspectJExpressionPointcut()), { code: 'BW_PROXY_CONFIG' });
  t.throws(() => matchedBy('execution(* *(..))'), { code: 'BW_PROXY_CONFIG', message: /AspectJExpressionPointcut/ });
});

t.test('a static pointcut is asked once for a method, and a dynamic one on each call', async (t) => {
  const asked = [];
  class Finders extends StaticMethodMatcherPointcut {
    classFilter = (type) => type === Store;
    matches(method, targetClass) {
      return asked.push(`${targetClass.name}.${method.name}`) > 0;
    }
  }
  class Large extends DynamicMethodMatcherPointcut {
    matchesArguments(method, targetClass, [amount]) {
      return amount > 100;
    }
  }
  const proxy = proxyWith(new DefaultPointcutAdvisor(Pointcuts.intersection(new Finders(), new Large()), MARK));
  t.strictSame([proxy.save(1), proxy.save(101), proxy.save(2), asked], [1, 'advised', 2, ['Store.save']]);
  t.equal(matchedBy(new Finders(), new Cache()), '');
});

t.test('an async pointcut is refused, since its promise would match everything', async (t) => {
  const no = async () => false;
  const yes = () => true;
  for (const pointcut of [{ matches: no }, { matches: yes, matchesArguments: no }, { matches: yes, classFilter: no }]) {
    t.throws(() => matchedBy(pointcut), { code: 'BW_PROXY_CONFIG' });
  }
});

t.test('pointcuts compose from left to right', async (t) => {
  t.equal(matchedBy(new ComposablePointcut()), METHODS.join());
  t.equal(matchedBy(Pointcuts.union(named('save'), named('*All'))), 'findAll,save');
  t.equal(
    matchedBy(new ComposablePointcut(named('save')).union(named('find*')).intersection(named('*e'))),
    'findOne,save',
  );
  const either = new ComposablePointcut((type) => type === Cache).union(named('save'));
  t.strictSame([matchedBy(either), matchedBy(either, new Cache())], ['save', METHODS.join()]);
});

t.test("annotations match on a method, or on the target's own class", async (t) => {
  const onClass = AnnotationMatchingPointcut.forClassAnnotation(Audited);
  t.strictSame([matchedBy(onClass), matchedBy(onClass, new Cache())], [METHODS.join(), '']);
  t.equal(matchedBy(AnnotationMatchingPointcut.forMethodAnnotation(Audited), new Cache()), 'save');
  t.equal(matchedBy(new AnnotationMatchingPointcut(Audited, Audited)), 'save');
  t.throws(() => new AnnotationMatchingPointcut(Store), { code: 'BW_INVALID_ARGUMENT' });
});

t.test('control flow matches calls beneath a method, also after await', async (t) => {
  const later = async (work) => (await null, work());
  class Job {
    run(work) {
      return work();
    }
    other(work) {
      return work();
    }
    async wait(work) {
      return await later(work);
    }
  }
  const under = (name) => proxyWith(new DefaultPointcutAdvisor(new ControlFlowPointcut(Job, name), MARK)).save;
  const job = new Job();
  t.strictSame([job.run(under('run')), job.other(under('run')), under()()], ['advised', undefined, undefined]);
  t.strictSame([job.other(under()), await job.wait(under('wait'))], ['advised', 'advised']);
  t.equal(proxyWith(new DefaultPointcutAdvisor({ before() {} }), job).run(under('run')), 'advised');
  t.type(new Error().stack, 'string', 'stack traces are left as they were');
});

const Lockable = defineInterface('test.Lockable', ['lock', 'isLocked']);

class Padlock {
  static interfaces = [Lockable];
  #locked = false;

  async lock() {
    this.#locked = true;
    return this;
  }

  isLocked() {
    return this.#locked;
  }
}

t.test('a mixin adds its interfaces to a proxy', async (t) => {
  const mixin = new DelegatingIntroductionInterceptor(new Padlock());
  const proxy = proxyWith(new DefaultIntroductionAdvisor(mixin));
  t.equal(await proxy.lock(), proxy);
  t.strictSame([proxy.isLocked(), proxy.save(1), proxy instanceof Lockable], [true, 1, true]);
  getAdvised(proxy).removeAdvice(mixin);
  t.throws(() => proxy.isLocked(), { code: 'BW_UNKNOWN_METHOD' });
  t.throws(() => proxyWith(new DefaultIntroductionAdvisor(mixin, Store)), { code: 'BW_PROXY_CONFIG' });
  mixin.suppressInterface(Lockable);
  t.throws(() => proxyWith(new DefaultIntroductionAdvisor(mixin)), { code: 'BW_PROXY_CONFIG' });
  t.throws(() => new DelegatingIntroductionInterceptor('padlock'), { code: 'BW_INVALID_ARGUMENT' });
});

t.test("a mixin that extends the interceptor can guard the target's methods", async (t) => {
  class LockMixin extends DelegatingIntroductionInterceptor {
    static interfaces = [Lockable];
    locked = false;
    lock() {
      this.locked = true;
    }
    invoke(invocation) {
      return this.locked && invocation.method.name === 'save' ? 'refused' : super.invoke(invocation);
    }
  }
  const proxy = proxyWith(new DefaultIntroductionAdvisor(new LockMixin()));
  t.strictSame([proxy.save(1), proxy.lock(), proxy.save(1)], [1, undefined, 'refused']);
  t.throws(() => proxy.isLocked(), { code: 'BW_UNKNOWN_METHOD' });
});

t.test('a per-target mixin keeps state for each target', async (t) => {
  const advisor = new DefaultIntroductionAdvisor(new DelegatePerTargetObjectIntroductionInterceptor(Padlock, Lockable));
  const shared = new Store();
  const proxies = [proxyWith(advisor, shared), proxyWith(advisor, shared), proxyWith(advisor)];
  await proxies[0].lock();
  t.strictSame(
    proxies.map((proxy) => proxy.isLocked()),
    [true, true, false],
  );
});

const SAVE = 'execution(* save(..))';

/** `members` has a decorator and a function under each name. */
function aspectOf(members, ...classDecorators) {
  class Made {}
  for (const decorator of classDecorators.length > 0 ? classDecorators : [Aspect()]) annotate(Made, decorator);
  for (const [name, [decorator, fn]] of Object.entries(members)) {
    Made.prototype[name] = fn;
    annotate(Made, name, decorator);
  }
  return Made;
}

function storeWith(...aspects) {
  const factory = new AspectJProxyFactory(new Store());
  for (const aspect of aspects) factory.addAspect(aspect);
  return factory.getProxy();
}

t.test("aspects nest by order, and an aspect's advice by kind", async (t) => {
  const log = [];
  const inner = aspectOf({
    saving: [Pointcut(SAVE), () => {}],
    a: [AfterReturning('saving()'), () => log.push('returned')],
    b: [After('saving()'), () => log.push('after')],
    c: [Before('saving()'), () => log.push('before')],
    d: [Around('saving()'), (call) => log.push('in') && call.proceed() && log.push('out')],
  });
  storeWith(inner, aspectOf({ first: [Before(SAVE), () => log.push('first')] }, Aspect(), Order(1))).save(1);
  t.strictSame(log, ['first', 'in', 'before', 'returned', 'after', 'out']);
});

t.test('parameters bind to arguments, annotations and outcomes of a type', async (t) => {
  const log = [];
  const store = storeWith(
    aspectOf({
      a: [Before('args(.., item) && @annotation(audited)'), (audited, item) => log.push([audited.level, item])],
      b: [AfterReturning({ pointcut: SAVE, returning: 'text', type: 'string' }), (text) => log.push(text)],
      c: [AfterThrowing({ pointcut: SAVE, throwing: 'error', type: RangeError }), (error) => log.push(error.name)],
    }),
  );
  const errors = [new TypeError(), new RangeError()];
  t.strictSame([store.save(1), store.save('a'), store.findOne(1)], [1, 'a', undefined]);
  for (const error of errors) t.throws(() => store.save(error), error);
  t.strictSame(log, [['high', 1], ['high', 'a'], 'a', ['high', errors[0]], ['high', errors[1]], 'RangeError']);
});

t.test('an aspect class is shared, unless it is pertarget', async (t) => {
  function count() {
    return (this.calls = (this.calls ?? 0) + 1);
  }
  const members = { count: [Around(SAVE), count] };
  const counts = (aspect) => [storeWith(aspect), storeWith(aspect)].flatMap((store) => [store.save(), store.save()]);
  t.strictSame(counts(aspectOf(members)), [1, 2, 3, 4]);
  t.strictSame(counts(aspectOf(members, Aspect(`pertarget(${SAVE})`))), [1, 2, 1, 2]);
});

t.test('an aspect can declare parents, and its misuse is refused', async (t) => {
  const parents = DeclareParents({ typesMatching: 'Store+', implementInterface: Lockable, defaultImpl: Padlock });
  const store = storeWith(aspectOf({}, Aspect(), parents));
  t.strictSame([store.isLocked(), store.save(1)], [false, 1]);
  t.throws(() => storeWith(new Store()), { code: 'BW_INVALID_ASPECT' });
  t.throws(() => storeWith(aspectOf({ a: [Before(SAVE), (call, stray) => {}] })), { code: 'BW_ADVICE_BINDING' });
  const proceeding = storeWith(aspectOf({ a: [Before(SAVE), (call) => call.proceed()] }));
  t.throws(() => proceeding.save(1), { code: 'BW_INVALID_ASPECT' });
});
