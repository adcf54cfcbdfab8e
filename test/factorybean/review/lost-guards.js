import 'reflect-metadata';
import { annotate, AnnotationMatchingPointcut, defineAnnotation, loadContext } from 'beanweave';
import { Around, Aspect, Autowired, Pointcut } from 'beanweave/decorators';
import t from 'tap';

const Roles = defineAnnotation('guards.Roles');

class Orders {
  refund() {
    return 'ran';
  }
}
annotate(Orders, 'refund', Roles({ any: 'clerk' }));
class EuOrders extends Orders {
  refund() {
    return super.refund();
  }
}
class Admin {
  refund() {
    return 'ran';
  }
  erase() {}
}
annotate(Admin, Roles({ any: 'admin' }));
annotate(Admin, 'erase', Roles({ any: 'owner' }));

class Check {
  check(call, roles) {
    return `needs ${roles.any}`;
  }
  invoke() {
    return 'guarded';
  }
}

async function load(config, options) {
  const warnings = [];
  const onWarning = ({ code, message }) => warnings.push(`${code} ${message.replace(/^\S+: /, '')}`);
  return Object.assign(await loadContext(config, { onWarning, ...options }), { warnings });
}

const beansWith = (type) => ({ check: { class: Check }, orders: { class: Orders }, other: { class: type } });
const checked = (type, pointcut) => ({
  beans: beansWith(type),
  aop: { aspects: [{ ref: 'check', advice: [{ around: 'check', pointcut }] }] },
});
const guarded = (type, ...pointcuts) => ({
  beans: { ...beansWith(type), second: { class: Check } },
  aop: { advisors: pointcuts.map((pointcut, at) => ({ adviceRef: at === 0 ? 'check' : 'second', pointcut })) },
});

t.test('an annotation that is asked for on methods is warned of on a class, and behind an override', async (t) => {
  t.strictSame((await load(checked(Admin, '@annotation(roles)'))).warnings, [
    "BW_ADVICE_MISSED The advice 'check.check' asks for Roles on a method, so it does not run on 'other.refund': Roles is on the class 'Admin'.\n" +
      "Put it on the methods, or ask for it in both places: '@annotation(x) or @within(x)'.",
  ]);
  t.strictSame((await load(checked(EuOrders, '@annotation(roles)'))).warnings, [
    "BW_ADVICE_MISSED The advice 'check.check' asks for Roles on a method, so it does not run on 'other.refund': an override hides the Roles that 'Orders' has there.\n" +
      'Put it on the override too, or leave that out of the pointcut.',
  ]);
});

t.test('so it is for each way of asking, and of applying the advice', async (t) => {
  const pointcut = { export: AnnotationMatchingPointcut.forMethodAnnotation(Roles) };
  const advisor = {
    class: 'DefaultPointcutAdvisor',
    properties: { advice: { ref: 'check' }, pointcut: { ref: 'pointcut' } },
  };
  const proxy = { class: 'ProxyFactoryBean', properties: { targetName: 'other', interceptorNames: ['advisor'] } };
  const expression = { class: 'AspectJExpressionPointcut', args: ['@annotation(guards.Roles)'] };
  for (const type of [Admin, EuOrders]) {
    const ordersProxy = { ...proxy, properties: { ...proxy.properties, targetName: 'orders' } };
    const configs = [
      guarded(type, 'execution(@guards.Roles * *(..))'),
      guarded(type, '@annotation(guards.Roles)', 'bean(other)'),
      { beans: { ...beansWith(type), pointcut, advisor, creator: { class: 'DefaultAdvisorAutoProxyCreator' } } },
      { beans: { ...beansWith(type), pointcut: expression, advisor, proxy, ordersProxy } },
    ];
    for (const config of configs) {
      const { warnings } = await load(config);
      t.strictSame(
        warnings.map((each) => /^BW_ADVICE_MISSED .* asks for Roles/.test(each)),
        [true],
      );
    }
  }
});

t.test('there is no warning where the annotation has its effect, or the method is left out', async (t) => {
  class Inheriting extends Orders {}
  class Repeating extends EuOrders {}
  annotate(Repeating, 'refund', Roles({ any: 'clerk' }));
  const onMethods = '@annotation(guards.Roles)';
  const configs = [
    guarded(Inheriting, onMethods),
    guarded(Repeating, onMethods),
    guarded(EuOrders, `${onMethods} and !bean(other)`),
    guarded(Admin, `${onMethods} or @target(guards.Roles)`),
    guarded(Admin, onMethods, '@within(guards.Roles)'),
    guarded(Admin, onMethods, 'within(@guards.Roles *)'),
  ];
  for (const config of configs) t.strictSame((await load(config)).warnings, []);
});

t.test("every side of an 'or' may bind an annotation, and the method's wins", async (t) => {
  class Named extends Check {
    onMethod(roles) {
      return roles;
    }
    onClass(roles) {
      return roles;
    }
  }
  annotate(Named, Aspect());
  annotate(Named, 'onMethod', Pointcut('@annotation(roles)'));
  annotate(Named, 'onClass', Pointcut('@within(roles)'));
  annotate(Named, 'check', Around('onClass(roles) || onMethod(roles)'));
  const configs = [
    checked(Admin, '@annotation(roles) or @within(roles)'),
    checked(Admin, 'execution(* *(..)) and (@target(roles) or @within(roles) or @annotation(roles))'),
    { aspectjAutoproxy: true, beans: { ...beansWith(Admin), check: { class: Named } } },
  ];
  for (const config of configs) {
    const ctx = await loadContext(config, { strict: true });
    const results = [ctx.getBean('orders').refund(), ctx.getBean('other').refund(), ctx.getBean('other').erase()];
    t.strictSame(results, ['needs clerk', 'needs admin', 'needs owner']);
  }
});

t.test("any other binding under 'or' is refused", async (t) => {
  const pointcuts = [
    '@annotation(roles) or bean(other)',
    '@annotation(roles) or args(roles)',
    'args(roles) or target(roles)',
    '(@annotation(roles) or @within(roles)) and @target(roles)',
    '!(@annotation(roles) or @within(roles))',
  ];
  for (const pointcut of pointcuts)
    await t.rejects(load(checked(Admin, pointcut)), { code: 'BW_ADVICE_BINDING' }, pointcut);
});

t.test('an active profile that nothing names is warned of if it resembles one that is off', async (t) => {
  const named = ['production', 'us', 'zone-a', 'eu-west', '!pre-live', 'node1'];
  const config = { beans: named.map((profile) => ({ profile, beans: {} })) };
  const warningsFor = async (...profiles) => (await load(config, { profiles })).warnings;
  t.strictSame(await warningsFor('prodution'), [
    "BW_NOTHING_MATCHED The profile 'prodution' is active, but nothing names it, and 'production' is not active.\n" +
      "Did you mean 'production'? If both are meant to exist, add an empty block for 'prodution'.",
  ]);
  for (const slip of ['prod', 'Production', 'prodcution', 'eu-wset', 'pre_live', 'US'])
    t.equal((await warningsFor(slip)).length, 1, slip);
  for (const other of ['uk', 'zone-b', 'eu-east', 'node2', 'production-eu', 'test'])
    t.strictSame(await warningsFor(other), [], other);
  t.strictSame(await warningsFor('prod', 'production'), []);
});

t.test('a type that an import circle has left undefined is warned of, unless the bean is named', async (t) => {
  function checkoutWith(...wanted) {
    class Checkout {
      orders;
      constructor(other) {
        this.other = other;
      }
    }
    Reflect.defineMetadata('design:paramtypes', [undefined], Checkout);
    Reflect.defineMetadata('design:type', undefined, Checkout.prototype, 'orders');
    annotate(Checkout, Autowired(...wanted));
    annotate(Checkout, 'orders', Autowired(...wanted));
    return load({ annotationConfig: true, beans: { ...beansWith(Admin), checkout: { class: Checkout } } });
  }
  t.match((await checkoutWith()).warnings, [
    /^BW_AUTOWIRE .*the type of parameter 1 of 'constructor' is undefined, most likely because .* import circle/,
    /^BW_AUTOWIRE .*the type of the field 'orders' is undefined/,
  ]);
  t.strictSame((await checkoutWith('orders')).warnings, []);
});
