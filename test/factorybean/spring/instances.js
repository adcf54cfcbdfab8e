import {
  annotate,
  DefaultIntroductionAdvisor,
  defineInterface,
  DelegatingIntroductionInterceptor,
  isAopProxy,
} from 'beanweave';
import { Around, Aspect, Before } from 'beanweave/decorators';
import t from 'tap';
import { brief, load, refusal, tick } from '../container/support.js';

class Counter {
  count = 0;
  next() {
    return ++this.count;
  }
}

t.test('each auto-proxied bean has its own copy of an advisor that is a prototype', async (t) => {
  const Lockable = defineInterface('doors.Lockable', ['lock', 'isLocked']);
  class Padlock extends DelegatingIntroductionInterceptor {
    static interfaces = [Lockable];
    locked = false;
    lock() {
      this.locked = true;
    }
    isLocked() {
      return this.locked;
    }
  }
  class PadlockAdvisor extends DefaultIntroductionAdvisor {
    constructor() {
      super(new Padlock(), Lockable);
    }
  }
  const ctx = await load(
    `<bean class="DefaultAdvisorAutoProxyCreator"/><bean class="PadlockAdvisor" scope="prototype"/>
     <bean id="a" class="Counter"/><bean id="b" class="Counter"/><bean id="c" class="Counter" scope="prototype"/>`,
    { Counter, PadlockAdvisor },
  );
  ctx.getBean('a').lock();
  ctx.getBean('c').lock();
  t.strictSame(
    ['a', 'b', 'c'].map((name) => ctx.getBean(name).isLocked()),
    [true, false, false],
  );
});

t.test('so it has with named advice, and where the advisor holds a singleton that holds such a bean', async (t) => {
  class Tally {
    calls = 0;
    invoke() {
      return ++this.calls;
    }
  }
  const pointcut = '<property name="pointcut"><bean class="NameMatchMethodPointcut" p:mappedName="next"/></property>';
  for (const advisor of [
    `<bean class="DefaultPointcutAdvisor" scope="prototype" p:advice-ref="tally">${pointcut}</bean>`,
    `<bean class="DefaultBeanFactoryPointcutAdvisor" scope="prototype" p:adviceBeanName="tally">${pointcut}</bean>`,
  ]) {
    const ctx = await load(
      `<bean class="DefaultAdvisorAutoProxyCreator"/>${advisor}<bean id="tally" class="Tally" scope="prototype" p:holder-ref="holder"/>
       <bean id="holder" class="Holder" p:held-ref="c"/><bean id="c" class="Counter" scope="prototype"/>`,
      { Counter, Tally, Holder: class {} },
    );
    const [first, second] = [ctx.getBean('c'), ctx.getBean('c')];
    first.count = 10;
    t.strictSame([first.next(), first.next(), second.next()], [1, 2, 1]);
  }
});

class Totals {
  calls = 0;
  count() {
    this.calls++;
  }
  report() {
    return this.calls;
  }
}
annotate(Totals, Aspect());
annotate(Totals, 'count', Before('execution(* next(..))'));
annotate(Totals, 'report', Around('execution(* total(..))'));

class Till extends Counter {
  total() {}
}

t.test('a decorated aspect that is a prototype is kept by each advised bean, for all of its advice', async (t) => {
  const ctx = await load(
    '<aop:aspectj-autoproxy/><bean class="Totals" scope="prototype"/><bean id="till" class="Till" scope="prototype"/>',
    { Totals, Till },
  );
  const tills = [ctx.getBean('till'), ctx.getBean('till'), ctx.getBean('till')];
  for (const at of [0, 0, 1]) tills[at].next();
  t.strictSame(
    tills.map((till) => till.total()),
    [2, 1, 0],
  );
});

t.test("such an aspect cannot carry a request's bean into a singleton", async (t) => {
  const error = await refusal(
    `<aop:aspectj-autoproxy/><bean id="totals" class="Totals" scope="prototype" p:user-ref="user"/><bean id="till" class="Till"/>
     <bean id="user" class="User" scope="request"/>`,
    { Totals, Till, User: class {} },
  );
  t.match(brief(error.problems), [/^BW_SCOPE_MISMATCH .*the singleton 'till' keeps.*the first 'user'/]);
});

class Monitor {
  seen = 0;
  note() {
    this.seen++;
  }
  use() {
    this.counter.next();
  }
  async connect() {
    await tick();
  }
}

const monitoring = (attributes = '') =>
  `<aop:config><aop:aspect ref="monitor" ${attributes}><aop:before method="note" pointcut="execution(* next())"/></aop:aspect></aop:config>`;
const COUNTER = '<bean id="counter" class="Counter"/>';

t.test('an aspect advises a bean that it holds as a property', async (t) => {
  class Decorated extends Monitor {}
  annotate(Decorated, Aspect());
  annotate(Decorated, 'note', Before('execution(* next())'));
  class WithField {
    seen = 0;
    note = () => this.seen++;
  }
  for (const [type, applying] of [
    [Monitor, monitoring()],
    [WithField, monitoring()],
    [Decorated, '<aop:aspectj-autoproxy/>'],
  ]) {
    for (const laziness of ['false', 'true']) {
      const monitor = `<bean id="monitor" class="Monitor" p:counter-ref="counter" lazy-init="${laziness}"/>`;
      for (const beans of [COUNTER + monitor, monitor + COUNTER]) {
        const ctx = await load(beans + applying, { Counter, Monitor: type });
        ctx.getBean('counter').next();
        ctx.getBean('monitor').counter.next();
        t.strictSame([ctx.getBean('monitor').seen, ctx.warnings], [2, []]);
      }
    }
  }
});

t.test("that holds for a call from the aspect's own init method", async (t) => {
  const ctx = await load(
    `<bean id="monitor" class="Monitor" p:counter-ref="counter" init-method="use"/>${COUNTER}${monitoring()}`,
    { Counter, Monitor },
  );
  ctx.getBean('counter').next();
  t.strictSame([ctx.getBean('monitor').seen, ctx.warnings], [2, []]);
});

t.test('a call that comes before the aspect can be had goes without it, with a warning', async (t) => {
  const user = '<bean id="user" class="Monitor" p:counter-ref="counter" init-method="use"/>';
  class Eager extends Monitor {
    constructor(counter) {
      super();
      counter.next();
    }
  }
  for (const beans of [
    `<bean id="monitor" class="Monitor" p:user-ref="user"/>${user}`,
    '<bean id="monitor" class="Eager" c:_0-ref="counter"/>',
  ]) {
    const ctx = await load(beans + COUNTER + monitoring(), { Counter, Monitor, Eager });
    t.strictSame([ctx.getBean('counter').next(), ctx.getBean('monitor').seen], [2, 1]);
    t.match(brief(ctx.warnings), [/^BW_ADVICE_MISSED .*'counter' is called while 'monitor'/]);
  }
});

t.test('an aspect that starts asynchronously is ready for the next bean that calls what it holds', async (t) => {
  const ctx = await load(
    `${COUNTER}<bean id="user" class="Monitor" p:counter-ref="counter" init-method="use"/>
     <bean id="monitor" class="Monitor" p:counter-ref="counter" init-method="connect" lazy-init="true"/>${monitoring()}`,
    { Counter, Monitor },
  );
  t.strictSame([ctx.getBean('monitor').seen, ctx.warnings], [1, []]);
});

t.test('an order that only the finished aspect shows gets a warning', async (t) => {
  class Ordered extends Monitor {
    get order() {
      return 3;
    }
  }
  const beans = `<bean id="monitor" class="Ordered" p:counter-ref="counter"/>${COUNTER}`;
  for (const [attributes, codes] of [
    ['', ['BW_ADVICE_MISSED']],
    ['order="3"', []],
  ]) {
    const ctx = await load(beans + monitoring(attributes), { Counter, Ordered });
    t.strictSame(
      ctx.warnings.map(({ code }) => code),
      codes,
    );
  }
});

t.test('an inner target that autowires by type does not find its own proxy', async (t) => {
  class Person {
    static signatures = { setFriend: { params: [Person] } };
    friend = null;
    setFriend(friend) {
      this.friend = friend;
    }
  }
  const inner = '<bean class="Person" autowire="byType"/>';
  for (const [scope, property] of [
    ['singleton', `<property name="target">${inner}</property>`],
    ['prototype', `<property name="target">${inner}</property>`],
    [
      'singleton',
      `<property name="targetSource"><bean class="HotSwappableTargetSource"><constructor-arg>${inner}</constructor-arg></bean></property>`,
    ],
  ]) {
    const proxy = `<bean id="proxy" class="ProxyFactoryBean" scope="${scope}">${property}</bean>`;
    const alone = await load(proxy, { Person });
    t.strictSame([isAopProxy(alone.getBean('proxy')), alone.getBean('proxy').friend], [true, null]);
    const ctx = await load(`${proxy}<bean id="other" class="Person"/>`, { Person });
    t.equal(ctx.getBean('proxy').friend, ctx.getBean('other'));
  }
});

t.test('target() and this() match each of the classes that share a name, as within() does', async (t) => {
  const users = 'export class Users { find() { return "found"; } }';
  const Deny = class {
    invoke = () => 'denied';
  };
  for (const designator of ['within', 'target', 'this']) {
    const ctx = await load(
      `<bean id="a" class="./a.mjs#Users"/><bean id="b" class="./b.mjs#Users"/><bean id="deny" class="Deny"/>
      <aop:config><aop:advisor advice-ref="deny" pointcut="${designator}(Users)"/></aop:config>`,
      { Deny },
      { files: { 'a.mjs': users, 'b.mjs': users } },
    );
    t.strictSame([ctx.getBean('a').find(), ctx.getBean('b').find()], ['denied', 'denied'], designator);
  }
});
