import t from 'tap';
import { brief, load, logged, refusal, thrownBy } from '../container/support.js';

const { Part } = logged().classes;

class Manager {
  static signatures = { findPart: { returns: Part } };
  createPart() {
    throw new Error('not replaced');
  }
  async startPart() {}
  run() {
    return this.createPart();
  }
}

const manager = (lookups, attributes = '') => `<bean id="manager" class="Manager" ${attributes}>${lookups}</bean>`;
const PART = '<bean id="part" class="Part" scope="prototype" c:_0="configured"/>';

t.test('a lookup method gives the bean anew on each call, by name or by its type', async (t) => {
  const ctx = await load(
    `<bean id="base" abstract="true"><lookup-method name="createPart" bean="part"/></bean>
     ${manager('<lookup-method name="findPart"/><lookup-method name="abstractOne" bean="part"/>', 'parent="base" scope="prototype"')}${PART}`,
    { Manager, Part },
  );
  for (let round = 0; round < 4; round++) {
    const bean = ctx.getBean('manager');
    const parts = [bean.run(), bean.run(), bean.findPart(), bean.abstractOne(), bean.createPart('given')];
    t.equal(new Set(parts).size, 5);
    t.strictSame(
      parts.map(({ needs }) => needs),
      ['configured', 'configured', 'configured', 'configured', 'given'],
    );
  }
  t.strictSame(ctx.warnings, []);
});

t.test("it takes advice, reaches a request's bean, and waits for one if it is async", async (t) => {
  const { log, classes } = logged();
  const ctx = await load(
    `beans:
  manager: { class: Manager, lookupMethods: { createPart: own, startPart: slow, abstractOne: spy } }
  own: { class: Part, scope: request }
  slow: { class: Part, scope: prototype, initMethod: start }
  spy: { class: Spy }
aop: { advisors: [{ adviceRef: spy, pointcut: execution(* Manager.create*(..)) or execution(* abstractOne(..)) }] }`,
    { ...classes, Manager },
  );
  const bean = ctx.getBean('manager');
  t.ok(await ctx.runInScope('request', () => bean.createPart() === ctx.getBean('own')));
  t.equal((await bean.startPart()).name, 'slow');
  bean.abstractOne();
  t.strictSame([log, ctx.warnings], [['spy createPart', 'start slow', 'started slow', 'spy abstractOne'], []]);
});

t.test('what it looks up outlives it', async (t) => {
  const { log, classes } = logged();
  const ctx = await load(
    `<bean id="user" class="Part" destroy-method="shut"><lookup-method name="first" bean="a"/><lookup-method name="second" bean="b"/></bean>
     <bean id="a" class="Part" destroy-method="shut"/><bean id="b" class="Part" destroy-method="shut"/>`,
    classes,
  );
  const user = ctx.getBean('user');
  await ctx.close();
  t.strictSame([log[0], thrownBy(() => user.first()).code], ['shut user', 'BW_CONTEXT_CLOSED']);
});

t.test('its mistakes are found at load', async (t) => {
  for (const [lookup, message] of [
    ['name="createPart" bean="prat"', /^BW_UNKNOWN_BEAN .*looks up 'prat' in createPart\(\)/],
    ['name="createPart"', /^BW_INVALID_DEFINITION .*nothing says what it looks up/],
    ['name="findPart"', /^BW_UNKNOWN_BEAN .*No bean is of the type 'Part'/],
    ['bean="manager"', /^BW_SCHEMA .*needs the attribute 'name'/],
  ]) {
    const error = await refusal(manager(`<lookup-method ${lookup}/>`, 'lazy-init="true"'), { Manager, Part });
    t.match(brief(error.problems), [message]);
  }
  const ctx = await load(manager('<lookup-method name="cretePart" bean="part"/>') + PART, { Manager, Part });
  t.match(brief(ctx.warnings), [/^BW_UNKNOWN_METHOD .*Did you mean 'createPart'/]);
});
