import { annotate } from 'beanweave';
import { Around, Aspect, Component } from 'beanweave/decorators';
import t from 'tap';
import { brief, load } from '../container/support.js';

class Tag {
  name = 'tag';
  invoke(call) {
    return `${this.name}(${call.proceed()})`;
  }
}
class Till {
  charge() {
    return 'c';
  }
}
const advisor = (advice, pointcut) =>
  `<aop:config><aop:advisor advice-ref="${advice}" pointcut="${pointcut}"/></aop:config>`;
const shown = (ctx) => brief(ctx.warnings);

t.test('advice runs twice through a hot-swappable source, a parent context, or a scan', async (t) => {
  const BEANS = `<bean id="till" class="Till"/><bean id="tag" class="Tag"/>${advisor('tag', 'execution(* charge(..))')}`;
  const swapped = await load(
    `${BEANS}<bean id="source" class="HotSwappableTargetSource" c:_0-ref="till"/>
    <bean id="front" class="ProxyFactoryBean" p:targetSource-ref="source"/>`,
    { Till, Tag },
  );
  t.equal(swapped.getBean('front').charge(), 'tag(tag(c))');
  t.match(shown(swapped), [/BW_ADVICE_REPEATED .*The proxy 'front' has it .* its target 'till'/]);

  const parent = await load(BEANS, { Till, Tag });
  const child = await load(BEANS, { Till, Tag }, { parent });
  t.equal(child.getBean('till').charge(), 'tag(tag(c))');
  t.match(shown(child), [/BW_ADVICE_REPEATED .*Both this context and its parent have a bean 'tag'/]);
  const renamed = await load(BEANS.replaceAll('"tag"', '"other"'), { Till, Tag }, { parent });
  t.strictSame(shown(renamed), []);

  class Audit extends Tag {}
  for (const decorator of [Aspect(), Component()]) annotate(Audit, decorator);
  annotate(Audit, 'invoke', Around('execution(* charge(..))'));
  const loadWith = (more) =>
    load(`<aop:aspectj-autoproxy/><bean id="till" class="Till"/><bean id="mine" class="app.Audit"/>${more}`, {
      Till,
      'app.Audit': Audit,
    });
  const scanned = await loadWith('<context:component-scan base-package="app"/>');
  t.equal(scanned.getBean('till').charge(), 'tag(tag(c))');
  t.match(shown(scanned), [/BW_ADVICE_REPEATED .*makes the bean 'audit' of its class, and 'mine' is another/]);
  t.strictSame(shown(await loadWith('<bean id="second" class="app.Audit"/>')), []);
});
