// Beans that outlive the call that first needs them, and cycles that several calls need at once.
import { AopContext, ExposeInvocationInterceptor, getAdvised } from 'beanweave';
import fc from 'fast-check';
import t from 'tap';
import { load, thrownBy } from '../../factorybean/container/support.js';
import { gate, longTimeout, nextTurn, serviceWith, settle } from './support.js';

async function carriedInto(beans, use) {
  const seen = [];
  const note = (caller) => {
    const has = (read) => thrownBy(read) === undefined;
    const carried = [
      has(() => caller.name),
      has(AopContext.currentProxy),
      has(ExposeInvocationInterceptor.currentInvocation),
    ];
    seen.push(...carried, AopContext.currentSignal() !== undefined);
  };
  class Feed {
    constructor(caller) {
      this.caller = caller;
      note(caller);
    }
    async start() {
      await nextTurn();
      setImmediate(note, this.caller);
    }
    async read() {}
  }
  class Factory {
    caller;
    getObject() {
      return new Feed(this.caller);
    }
    getObjectType() {
      return Feed;
    }
  }
  class Caller {
    name = 'first';
  }
  const ctx = await load(`<bean id="caller" class="Caller" scope="request"><aop:scoped-proxy/></bean>${beans}`, {
    Feed,
    Factory,
    Caller,
  });
  const service = serviceWith(new ExposeInvocationInterceptor(), longTimeout());
  getAdvised(service).exposeProxy = true;
  await ctx.runInScope('request', () => service.declared(() => use(ctx).then(settle)));
  return [...new Set(seen)];
}

const feed = (attributes) => `<bean id="feed" class="Feed" init-method="start" c:_0-ref="caller" ${attributes}/>`;
const [LAZY, PROTOTYPE] = [feed('lazy-init="true"'), feed('scope="prototype"')];
const behind = (source) =>
  `<bean id="source" class="${source}" p:targetBeanName="feed"/><bean id="proxy" class="ProxyFactoryBean" p:targetSource-ref="source"/>`;
const lookUp = (name) => (ctx) => ctx.getBeanAsync(name);
const call = (ctx) => ctx.getBean('proxy').read();

t.test("a long-lived bean is made outside its caller's scope, deadline, proxy and invocation", async (t) => {
  const cases = {
    'a lazy singleton': [LAZY, lookUp('feed')],
    'a prototype that one holds': [
      `${PROTOTYPE}<bean id="user" class="Set" lazy-init="true" depends-on="feed"/>`,
      lookUp('user'),
    ],
    'one that a prototype needs': [
      `${LAZY}<bean id="user" class="Set" scope="prototype" depends-on="feed"/>`,
      lookUp('user'),
    ],
    'a product': ['<bean id="feed" class="Factory" p:caller-ref="caller"/>', lookUp('feed')],
    'a lazy target': [LAZY + behind('LazyInitTargetSource'), call],
    'a lazy target that is a prototype': [PROTOTYPE + behind('LazyInitTargetSource'), call],
    'a pooled target': [PROTOTYPE + behind('PoolTargetSource'), call],
  };
  for (const [what, [beans, use]] of Object.entries(cases)) t.strictSame(await carriedInto(beans, use), [false], what);
});

t.test('a prototype belongs to its caller', async (t) => {
  const afterSingleton = `<bean id="other" class="Set" lazy-init="true"/>${feed('scope="prototype" depends-on="other"')}`;
  t.strictSame(await carriedInto(afterSingleton, lookUp('feed')), [true]);
  t.strictSame(await carriedInto(PROTOTYPE + behind('PrototypeTargetSource'), call), [true]);
});

t.test('a bean that was merely made while a cycle was open neither waits for it nor fails with it', async (t) => {
  const held = gate();
  class Slow {
    start() {
      return held.opened;
    }
  }
  const ctx = await load(
    `<bean id="a" class="Slow" init-method="start" p:b-ref="b" p:other-ref="other"/><bean id="b" class="Slow" p:a-ref="a"/><bean id="other" class="Set"/>`,
    { Slow },
    { attributes: 'default-lazy-init="true"' },
  );
  const calls = Promise.allSettled(['a', 'b'].map((name) => ctx.getBeanAsync(name)));
  const other = ctx.getBean('other');
  t.throws(() => ctx.getBean('b'), { code: 'BW_ASYNC_BEAN' });
  held.fail(new Error('no'));
  t.strictSame(
    [(await calls).map(({ status }) => status), ctx.getBean('other') === other],
    [['rejected', 'rejected'], true],
  );
});

const SIZE = 5;
const position = fc.nat(SIZE - 1);
const graphs = fc.record({
  beans: fc.array(
    fc.record({
      needs: fc.uniqueArray(position, { maxLength: 3 }),
      waitsFirst: fc.boolean(),
      throughPrototype: fc.boolean(),
      turns: fc.nat(3),
    }),
    { minLength: SIZE, maxLength: SIZE },
  ),
  broken: fc.option(position, { freq: 2 }),
  lookups: fc.array(fc.record({ at: position, turns: fc.nat(4) }), { minLength: 2, maxLength: 5 }),
});

async function pass(turns) {
  for (let turn = 0; turn < turns; turn++) await nextTurn();
}

function configOf(beans) {
  const bean = ({ needs, waitsFirst, throughPrototype, turns }, at) => {
    const refs = `<property name="peers"><list>${needs.map((each) => `<ref bean="b${each}"/>`).join('')}</list></property>`;
    const peers = throughPrototype ? `<property name="inner"><bean class="Node">${refs}</bean></property>` : refs;
    return `<bean id="b${at}" class="Node" lazy-init="true" init-method="start" p:at="${at}" p:turns="${turns}" ${waitsFirst ? 'p:delay-ref="delay"' : ''}>${peers}</bean>`;
  };
  return `<bean id="delay" class="Node" scope="prototype" init-method="start" p:turns="1"/>${beans.map(bean).join('')}`;
}

function reachedFrom(start, next) {
  const reached = new Set([start]);
  for (const each of reached) for (const other of next(each)) reached.add(other);
  return [...reached];
}

t.test('lookups that enter cycles from any ends get beans that are wholly ready, or fail together', async (t) => {
  const property = fc.asyncProperty(graphs, async ({ beans, broken, lookups }) => {
    class Node {
      at = -1;
      turns = 0;
      peers = [];
      inner;
      delay;
      isReady = false;
      async start() {
        await pass(this.turns);
        if (this.at === broken) throw new Error('broken');
        this.isReady = true;
      }
    }
    const ctx = await load(configOf(beans), { Node });
    const isWhollyReady = (bean) =>
      reachedFrom(bean, (each) => (each.inner ?? each).peers).every(({ isReady }) => isReady);
    const outcomeOf = async ({ at, turns }) => {
      await pass(turns);
      return ctx.getBeanAsync(`b${at}`).then(isWhollyReady, ({ code }) => code);
    };
    const expected = ({ at }) =>
      reachedFrom(at, (each) => beans[each].needs).includes(broken) ? 'BW_BEAN_CREATION' : true;
    const outcomes = await Promise.all(lookups.map(outcomeOf));
    for (const lookup of lookups) outcomes.push(await outcomeOf(lookup));
    return outcomes.join() === [...lookups, ...lookups].map(expected).join();
  });
  await t.resolves(fc.assert(property, { seed: 20260112, numRuns: 120, includeErrorInReport: true }));
});
