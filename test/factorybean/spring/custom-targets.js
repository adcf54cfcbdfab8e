import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  AbstractBeanFactoryBasedTargetSourceCreator,
  defineInterface,
  getAdvised,
  isAopProxy,
  isInterfaceProxy,
  LazyInitTargetSource,
  PoolTargetSource,
  PrototypeTargetSource,
  ThreadLocalTargetSource,
} from 'beanweave';
import t from 'tap';
import { brief, load, logged, refusal } from '../container/support.js';
import { xml } from '../../support/project.js';

const creating = (creators, type = 'DefaultAdvisorAutoProxyCreator', attributes = '') =>
  `<bean class="${type}" ${attributes}><property name="customTargetSourceCreators">${creators}</property></bean>`;
const LAZY = '<bean class="org.springframework.aop.framework.autoproxy.target.LazyInitTargetSourceCreator"/>';
const SPYING =
  '<bean id="spy" class="Spy"/><bean class="NameMatchMethodPointcutAdvisor" p:advice-ref="spy" p:mappedName="work"/>';
const LIFE = 'init-method="open" destroy-method="shut"';
const sourceOf = (bean) => getAdvised(bean).getTargetSource();

t.test('a lazy bean is made by its first call, advised once, and destroyed after those that hold it', async (t) => {
  const { log, classes } = logged();
  const ctx = await load(
    `${creating(LAZY)}${SPYING}<bean id="user" class="Part" c:_0-ref="lazy" destroy-method="shut"/>
     <bean id="lazy" class="Part" lazy-init="true" c:_0-ref="db" ${LIFE}/><bean id="unused" class="Part" lazy-init="true" ${LIFE}/>
     <bean id="db" class="Part" destroy-method="shut"/>`,
    classes,
  );
  const lazy = ctx.getBean('user').needs;
  t.type(sourceOf(ctx.getBean('unused')), LazyInitTargetSource);
  t.strictSame([lazy === ctx.getBean('lazy'), log], [true, []]);
  t.strictSame([lazy.work(1), lazy.work(2), lazy.needs === ctx.getBean('db')], [1, 2, true]);
  t.match(ctx.explain('lazy', 'work').methods[0].chain, [{ kind: 'around' }]);
  await ctx.close();
  t.strictSame([log, ctx.warnings], [['open lazy', 'spy work', 'spy work', 'shut user', 'shut lazy', 'shut db'], []]);
});

t.test('a mistake in such a bean is still found at load, and a cycle through it is none', async (t) => {
  const { classes } = logged();
  const error = await refusal(
    `${creating(LAZY)}<bean id="lazy" class="Part" lazy-init="true" p:needs-ref="nobody"/>`,
    classes,
  );
  t.match(brief(error.problems), [/^BW_UNKNOWN_BEAN .*Bean 'lazy' refers to 'nobody'/]);
  const ctx = await load(
    `${creating(LAZY)}<bean id="a" class="Part" c:_0-ref="b"/><bean id="b" class="Part" lazy-init="true" c:_0-ref="a"/>`,
    classes,
  );
  t.equal(ctx.getBean('a').needs.needs, ctx.getBean('a'));
});

t.test('a creator that goes by names gives sources to those beans alone', async (t) => {
  const { log, classes } = logged();
  const ctx = await load(
    `${creating(LAZY, 'BeanNameAutoProxyCreator', 'p:beanNames="nickname" p:interceptorNames="spy"')}<bean id="spy" class="Spy" lazy-init="true"/>
     <bean id="a" name="nickname" class="Part" lazy-init="true" ${LIFE}/><bean id="b" class="Part" lazy-init="true"/>`,
    classes,
  );
  t.strictSame([isAopProxy(ctx.getBean('a')), isAopProxy(ctx.getBean('b')), log], [true, false, []]);
  ctx.getBean('a').work();
  t.strictSame(log, ['open a', 'spy work']);
});

t.test("the start of a bean's name picks a pool, a target for each flow or one for each call", async (t) => {
  const Counting = defineInterface('quick.Counting', ['next']);
  const { log, classes } = logged();
  class Counter extends classes.Part {
    static interfaces = [Counting];
    count = 0;
    next() {
      return ++this.count;
    }
  }
  const ctx = await load(
    `${creating('<list><bean class="QuickTargetSourceCreator"/></list>')}<bean id="plain" class="Counter"/>
     <bean id=":pooled" class="Counter" destroy-method="shut"/><bean name="%local" class="Counter"/>
     <bean name="!fresh" class="Counter" scope="prototype" p:count="4"/>`,
    { Counter },
  );
  const [pooled, local, fresh] = [':pooled', '%local', '!fresh'].map((name) => ctx.getBean(name));
  t.strictSame(
    [pooled, local, fresh].map((bean) => sourceOf(bean).constructor),
    [PoolTargetSource, ThreadLocalTargetSource, PrototypeTargetSource],
  );
  t.strictSame(
    [isAopProxy(ctx.getBean('plain')), isInterfaceProxy(fresh), sourceOf(pooled).maxSize],
    [false, true, 25],
  );
  t.not(fresh, ctx.getBean('!fresh'));
  t.strictSame([fresh.next(), fresh.next(), await pooled.next(), await pooled.next()], [5, 5, 1, 2]);
  const twice = () => ctx.runInScope('request', () => [local.next(), local.next()]);
  t.strictSame(
    [await twice(), await twice()],
    [
      [1, 2],
      [1, 2],
    ],
  );
  await ctx.close();
  t.strictSame(log, ['shut :pooled']);
});

t.test("a user's creator may give one of the library's sources, or one of its own", async (t) => {
  const { log, classes } = logged();
  class EachCall extends AbstractBeanFactoryBasedTargetSourceCreator {
    createBeanFactoryBasedTargetSource(_beanClass, name) {
      return name.startsWith('fresh') ? new PrototypeTargetSource() : null;
    }
  }
  class Homemade {
    getTargetSource(beanClass, name) {
      return name === 'own' ? { getTarget: () => new beanClass('homemade') } : undefined;
    }
  }
  const ctx = await load(
    `${creating('<list><bean class="EachCall"/><ref bean="homemade"/></list>')}<bean id="homemade" class="Homemade"/><bean id="spy" class="Spy"/>
     <bean class="AspectJExpressionPointcutAdvisor" p:advice-ref="spy" p:expression="execution(* Part.work(..))"/>
     <bean id="freshPart" class="Part" ${LIFE}/><bean id="own" class="Part" ${LIFE}/>`,
    { ...classes, EachCall, Homemade },
  );
  ctx.getBean('freshPart').work();
  ctx.getBean('own').work();
  t.strictSame([ctx.getBean('own').needs, ctx.warnings], ['homemade', []]);
  t.strictSame(log, ['open freshPart', 'spy work', 'shut freshPart', 'spy work']);
});

t.test('a reload changes the advice of such a bean, whether or not its target has been made', async (t) => {
  const { log, classes } = logged();
  const config = (method) =>
    `${creating(LAZY, 'DefaultAdvisorAutoProxyCreator', 'p:interceptorNames="common"')}<bean id="common" class="Spy" p:label="common"/>
     ${SPYING.replace('"work"', `"${method}"`)}<bean id="a" class="Part" lazy-init="true"/><bean id="b" class="Part" lazy-init="true"/>`;
  const ctx = await load(config('work'), classes);
  const [a, b] = [ctx.getBean('a'), ctx.getBean('b')];
  a.work();
  writeFileSync(join(ctx.folder, 'aop.xml'), xml(config('invoke')));
  await ctx.reload();
  a.work();
  b.work();
  t.strictSame(log, ['common work', 'spy work', 'common work', 'common work']);
});

t.test('what is not a creator, or not a source, is refused', async (t) => {
  const { classes } = logged();
  for (const creators of ['<bean class="Box"/>', '<list><value>part</value></list>']) {
    const error = await refusal(creating(creators), classes);
    t.match(brief(error.problems), [/^BW_INVALID_VALUE .*getTargetSource\(\) method/]);
  }
  class Slow {
    async getTargetSource() {}
  }
  const error = await refusal(`${creating('<bean class="Slow"/>')}<bean id="part" class="Part"/>`, {
    ...classes,
    Slow,
  });
  t.match(brief(error.problems), [/^BW_PROXY_CONFIG .*Bean 'part' .* not a promise/]);
});

t.test('a bean that a creator holds is made before any advice, and gets a warning', async (t) => {
  class Asking {
    getTargetSource() {}
  }
  const ctx = await load(
    `${creating('<bean class="Asking" p:part-ref="part"/>')}${SPYING}<bean id="part" class="Part"/>`,
    { ...logged().classes, Asking },
  );
  t.match(ctx.warnings, [{ code: 'BW_ADVICE_MISSED', bean: 'part' }]);
});

t.test('a post-processor can supply a bean, which then only meets the last hook and the advice', async (t) => {
  const { log, classes } = logged();
  class Supplier {
    async postProcessBeforeInstantiation(beanClass, name) {
      return name === 'supplied' ? new beanClass('ready-made') : null;
    }
  }
  class Watcher {
    postProcessBeforeInitialization(_bean, name) {
      if (name === 'supplied' || name === 'usual') log.push(`before ${name}`);
    }
    postProcessAfterInitialization(_bean, name) {
      if (name === 'supplied' || name === 'usual') log.push(`after ${name}`);
    }
  }
  const ctx = await load(
    `<bean id="supplied" class="Part" p:needs="configured" ${LIFE}/><bean id="usual" class="Part" ${LIFE}/>
     <bean class="Supplier"/><bean class="Watcher"/><bean class="DefaultAdvisorAutoProxyCreator"/>${SPYING}`,
    { ...classes, Supplier, Watcher },
  );
  t.equal(ctx.getBean('supplied').needs, 'ready-made');
  ctx.getBean('supplied').work();
  await ctx.close();
  t.strictSame(log, ['after supplied', 'before usual', 'open usual', 'after usual', 'spy work', 'shut usual']);
});
