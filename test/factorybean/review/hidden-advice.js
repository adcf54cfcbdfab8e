import { annotate, DefaultPointcutAdvisor, loadContext } from 'beanweave';
import { Around, Aspect, Bean, Configuration, EnableAspectJAutoProxy, Scope } from 'beanweave/decorators';
import t from 'tap';
import { brief, load } from '../container/support.js';

class Till {
  charge() {
    return 'c';
  }
}
class Audit {
  invoke(call) {
    return `audit(${call.proceed()})`;
  }
}
annotate(Audit, Aspect());
annotate(Audit, 'invoke', Around('execution(* charge(..))'));

class Makers {
  static aspect = () => new Audit();
  static till() {
    return new Till();
  }
  advisor() {
    return new DefaultPointcutAdvisor({ invoke: (call) => call.proceed() });
  }
}
class AuditFactory {
  getObject() {
    return new Audit();
  }
  getObjectType() {
    return Audit;
  }
}
class Unready extends AuditFactory {
  getObjectType() {
    throw new Error('not yet');
  }
}

const classes = { Till, Makers, AuditFactory, Unready };
const BEANS = '<bean id="till" class="Till"/><bean id="makers" class="Makers"/>';
const AUTO = '<aop:aspectj-autoproxy/>';
const LAZY_ASPECT = '<bean id="x" class="Makers" factory-method="aspect" lazy-init="true"/>';
const INVOKED = '<bean id="x" class="MethodInvokingFactoryBean" p:targetObject-ref="makers" p:targetMethod="advisor"/>';

t.test('an aspect or an advisor that nothing makes is warned of at load', async (t) => {
  for (const [bean, kind] of [
    [LAZY_ASPECT, 'aspect'],
    ['<bean id="x" factory-bean="makers" factory-method="advisor" scope="prototype"/>', 'advisor'],
    ['<bean id="x" class="AuditFactory"/>', 'aspect'],
    [INVOKED, 'advisor'],
  ]) {
    const ctx = await load(BEANS + bean + AUTO, classes);
    t.match(brief(ctx.warnings), [new RegExp(`BW_ADVICE_MISSED .*'x' is an ${kind}, but that does not show`)]);
    ctx.getBean('x');
    t.equal(ctx.warnings.length, 1, 'and not again once it is made');
  }
});

t.test('but not where auto-proxying would leave it out, or it has another use', async (t) => {
  for (const beans of [
    `${LAZY_ASPECT}<aop:config/>`,
    `${LAZY_ASPECT}<aop:aspectj-autoproxy><aop:include name="other"/></aop:aspectj-autoproxy>`,
    `${INVOKED}<bean id="front" class="ProxyFactoryBean" p:target-ref="till" p:interceptorNames="x"/>${AUTO}`,
    `<bean id="x" class="Makers" factory-method="till" lazy-init="true"/>${AUTO}`,
    `<bean id="x" class="Unready"/>${AUTO}`,
  ])
    t.strictSame(brief((await load(BEANS + beans, classes)).warnings), [], beans);
});

t.test("a Bean() method that makes a request's aspect needs its type", async (t) => {
  const loadWith = (options) => {
    class App {
      audit() {
        return new Audit();
      }
    }
    for (const decorator of [Configuration(), EnableAspectJAutoProxy()]) annotate(App, decorator);
    for (const decorator of [Bean(options), Scope('request')]) annotate(App, 'audit', decorator);
    return loadContext([App, { beans: { till: { class: Till } } }], { strict: true });
  };
  await t.rejects(loadWith({}), { code: 'BW_ADVICE_MISSED', message: /Bean\(\{ type: Name \}\)/ });
  const ctx = await loadWith({ type: Audit });
  t.equal(
    ctx.runInScope('request', () => ctx.getBean('till').charge()),
    'audit(c)',
  );
});
