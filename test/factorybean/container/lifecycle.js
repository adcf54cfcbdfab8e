import { isAopProxy } from 'beanweave';
import t from 'tap';
import { Box, brief, load, logged, refusal, thrownBy, tick } from './support.js';

const SLOW = 'init-method="start" destroy-method="stop"';

t.test(
  'each dependency is awaited before its dependent starts, and closing goes in reverse, one at a time',
  async (t) => {
    const { log, classes } = logged();
    const ctx = await load(
      `<bean id="web" class="Part" ${SLOW} c:_0-ref="db"/><bean id="db" class="Part" ${SLOW}/>`,
      classes,
    );
    t.strictSame(log.splice(0), ['start db', 'started db', 'start web', 'started web']);
    await Promise.all([ctx.close(), ctx[Symbol.asyncDispose]()]);
    t.strictSame(log, ['stop web', 'stopped web', 'stop db', 'stopped db']);
    t.equal(thrownBy(() => ctx.getBean('db')).code, 'BW_CONTEXT_CLOSED');
  },
);

t.test('getBean refuses a bean that is not ready, which is still made once and destroyed', async (t) => {
  const { log, classes } = logged();
  const ctx = await load(`<bean id="db" class="Part" ${SLOW} lazy-init="true"/>`, classes);
  t.match(
    thrownBy(() => ctx.getBean('db')),
    { code: 'BW_ASYNC_BEAN', message: /'db'.*\n.*getBeanAsync/ },
  );
  const [first, second] = await Promise.all([ctx.getBeanAsync('db'), ctx.getBeanAsync('db')]);
  t.equal(first, second);
  t.equal(ctx.getBean('db'), first);
  await ctx.close();
  t.strictSame(log, ['start db', 'started db', 'stop db', 'stopped db']);
});

t.test('closing waits for a bean that is being made', async (t) => {
  const { log, classes } = logged();
  const ctx = await load(`<bean id="db" class="Part" ${SLOW} lazy-init="true"/>`, classes);
  await Promise.all([ctx.getBeanAsync('db'), ctx.close()]);
  t.strictSame(log, ['start db', 'started db', 'stop db', 'stopped db']);
});

t.test('two flows that enter a cycle from its two ends do not wait for each other', async (t) => {
  const { classes } = logged();
  const ctx = await load(
    `<bean id="a" class="Part" p:slow-ref="slowA" p:peer-ref="b"/><bean id="slowA" class="Part" ${SLOW}/>
     <bean id="b" class="Part" p:slow-ref="slowB" p:peer-ref="a"/><bean id="slowB" class="Part" ${SLOW}/>`,
    classes,
    { attributes: 'default-lazy-init="true"' },
  );
  const [a, b] = await Promise.all([ctx.getBeanAsync('a'), ctx.getBeanAsync('b')]);
  t.ok(a.peer === b && b.peer === a);
});

t.test('an init method may look up, after an await, a bean that refers back to it', async (t) => {
  class Seeker {
    setBeanFactory(context) {
      this.context = context;
    }
    async afterPropertiesSet() {
      await tick();
      this.found = await this.context.getBeanAsync('other');
    }
  }
  const ctx = await load('<bean id="seeker" class="Seeker"/><bean id="other" class="Box" p:peer-ref="seeker"/>', {
    Seeker,
    Box,
  });
  t.equal(ctx.getBean('seeker').found.peer, ctx.getBean('seeker'));
});

t.test('a promise from a factory is awaited, and a thenable bean never is', async (t) => {
  class Query {
    static async later() {
      return new Box('made');
    }
    static build() {
      return new Query();
    }
    open() {
      return this;
    }
    then() {
      t.fail('the query ran');
    }
  }
  const ctx = await load(
    `<bean id="later" class="Query" factory-method="later"/><bean id="built" class="Query" factory-method="build"/>
     <bean id="query" class="Query" init-method="open" destroy-method="open" depends-on="later"/><bean id="user" class="Box" c:_0-ref="query"/>`,
    { Query, Box },
  );
  t.strictSame(ctx.getBean('later').args, ['made']);
  t.ok(ctx.getBean('built') instanceof Query && ctx.getBean('user').args[0] instanceof Query);
  await t.rejects(ctx.getBeanAsync('query'), { code: 'BW_THENABLE_BEAN' });
  await ctx.close();
});

t.test('a failed load closes what it started, inner beans too, and keeps the cause', async (t) => {
  const { log, classes } = logged();
  const error = await refusal(
    `<bean id="db" class="Part" destroy-method="shut"/>
<bean id="web" class="Part" c:_0-ref="repo"/>
<bean id="repo" class="Part" init-method="fail" destroy-method="shut">
  <constructor-arg><bean id="inner" class="Part" destroy-method="shut"/></constructor-arg>
</bean>`,
    classes,
  );
  t.strictSame(brief(error.problems), [
    "BW_BEAN_CREATION 4: Bean 'repo' failed in fail(): repo is broken / It is needed by web -> repo.",
  ]);
  t.ok(error.cause instanceof RangeError);
  t.strictSame(log, ['shut inner', 'shut db']);
});

t.test('a lazy bean that failed is tried again, and so are the beans that held it unfinished', async (t) => {
  let attempts = 0;
  class Flaky {
    afterPropertiesSet() {
      if (++attempts === 1) throw new Error('not yet');
    }
  }
  const ctx = await load(
    '<bean id="a" class="Flaky" p:peer-ref="b"/><bean id="b" class="Box" p:peer-ref="a"/>',
    { Flaky, Box },
    { attributes: 'default-lazy-init="true"' },
  );
  t.equal(thrownBy(() => ctx.getBean('a')).code, 'BW_BEAN_CREATION');
  t.equal(ctx.getBean('a'), ctx.getBean('b').peer);
});

t.test('close runs every step and then rejects with the failures; a bare destroy() is not a step', async (t) => {
  const { log, classes } = logged();
  class Disposable {
    destroy() {
      log.push('destroy');
    }
    [Symbol.dispose]() {
      log.push('dispose');
    }
  }
  const ctx = await load(
    '<bean id="d" class="Disposable"/><bean id="a" class="Part" destroy-method="fail"/><bean id="b" class="Part" destroy-method="fail"/>',
    { ...classes, Disposable },
  );
  await t.rejects(ctx.close(), {
    code: 'BW_DESTROY_FAILED',
    errors: [{ message: 'b is broken' }, { message: 'a is broken' }],
  });
  t.strictSame(log, ['dispose']);
});

t.test('post-processors run by order, may replace a bean, and may be asynchronous', async (t) => {
  class Wrapper {
    order = 0;
    async postProcessAfterInitialization(bean, name) {
      return name === 'box' ? [this.order, bean] : undefined;
    }
  }
  const ctx = await load(
    '<bean id="box" class="Box"/><bean class="Wrapper" p:order="2"/><bean class="Wrapper" p:order="1"/>',
    { Box, Wrapper },
  );
  t.strictSame(ctx.getBean('box'), [2, [1, new Box()]]);
});

t.test('a bean that was injected as it was and is then replaced is an error', async (t) => {
  class Replacer {
    postProcessAfterInitialization(bean, name) {
      return name === 'a' ? new Box() : bean;
    }
  }
  const error = await refusal(
    '<bean id="a" class="Box" p:peer-ref="b"/><bean id="b" class="Box" p:peer-ref="a"/><bean class="Replacer"/>',
    { Box, Replacer },
  );
  t.match(error, { code: 'BW_RAW_BEAN_INJECTED', message: /Bean 'a' was given to 'b'/ });
});

t.test('other cycles are errors at load that show the path, also among lazy beans', async (t) => {
  for (const [config, path] of [
    [
      '<bean id="a" class="Box" c:_0-ref="b"/><bean id="b" class="Box" c:_0-ref="c"/><bean id="c" class="Box" c:_0-ref="a"/>',
      'a -> b -> c -> a',
    ],
    [
      '<bean id="a" class="Box" scope="prototype" p:x-ref="b"/><bean id="b" class="Box" scope="prototype" p:x-ref="a"/>',
      'a -> b -> a',
    ],
    ['<bean id="a" class="Box" depends-on="b"/><bean id="b" class="Box" depends-on="a"/>', 'a -> b -> a'],
    ['<bean id="a" class="Box" p:x-ref="b"/><bean id="b" class="Box" depends-on="a"/>', 'a -> b -> a'],
    ['<bean id="a" parent="b"/><bean id="b" parent="a"/>', 'a -> b -> a'],
    ['<alias name="a" alias="b"/><alias name="b" alias="a"/>', 'b -> a -> b'],
    ['<bean id="a" class="ProxyFactoryBean" p:targetName="a"/>', 'a -> a'],
  ]) {
    t.match(
      await refusal(config, { Box }, { attributes: 'default-lazy-init="true"' }),
      { code: 'BW_CIRCULAR_DEPENDENCY', message: path },
      config,
    );
  }
});

t.test('a target can hold its own proxy', async (t) => {
  for (const target of ['p:target-ref="box"', 'p:targetName="box"']) {
    for (const lazy of ['true', 'false']) {
      const beans = [
        `<bean id="box" class="Box" p:self-ref="proxy" lazy-init="${lazy}"/>`,
        `<bean id="proxy" class="ProxyFactoryBean" ${target}/>`,
      ];
      for (const ordered of [beans, beans.toReversed()]) {
        const proxy = (await load(ordered.join(''), { Box })).getBean('proxy');
        t.ok(isAopProxy(proxy) && proxy.self === proxy, ordered.join(''));
      }
    }
  }
});

t.test('a chain of 5,000 beans loads and closes, whatever links it', async (t) => {
  const { log, classes } = logged();
  for (const link of ['c:_0-ref', 'p:next-ref', 'depends-on', 'parent', 'scope="prototype" c:_0-ref']) {
    const beans = Array.from(
      { length: 5000 },
      (_, at) => `<bean id="b${at}" class="Part" destroy-method="shut" ${at < 4999 ? `${link}="b${at + 1}"` : ''}/>`,
    );
    const ctx = await load(beans.join('\n'), classes);
    t.strictSame([ctx.getBean('b0').name, ctx.getBean('b0').name, ctx.getBean('b0').name], ['b0', 'b0', 'b0'], link);
    await ctx.close();
    t.equal(log.splice(0).length, link.includes('prototype') ? 1 : 5000);
  }
});

t.test('a prototype is made in the same way once its making is compiled', async (t) => {
  let isBroken = false;
  class Cart {
    size = 0;
    tags = [];
    constructor(wheel, shop) {
      if (isBroken) throw new RangeError('no wheels');
      Object.assign(this, { wheel, shop });
    }
    setOwner(owner) {
      this.ownedBy = owner;
    }
  }
  const ctx = await load(
    `<bean id="shop" class="Box"/><bean id="wheel" class="Box" scope="prototype"/>
     <bean id="cart" class="Cart" scope="prototype" c:_0-ref="wheel" c:_1-ref="shop" p:size="3" p:owner="Ann"/>
     <bean id="tagged" parent="cart" p:tags="a,b"/>`,
    { Box, Cart },
  );
  const carts = Array.from({ length: 6 }, () => ctx.getBean('cart'));
  t.strictSame(carts, Array(6).fill(carts[0]));
  t.match(carts[5], { size: 3, ownedBy: 'Ann' });
  t.strictSame([new Set(carts.map(({ wheel }) => wheel)).size, new Set(carts.map(({ shop }) => shop)).size], [6, 1]);
  t.equal(new Set(Array.from({ length: 6 }, () => ctx.getBean('tagged').tags)).size, 6);
  isBroken = true;
  t.match(
    thrownBy(() => ctx.getBean('cart')),
    { code: 'BW_BEAN_CREATION', cause: { message: 'no wheels' } },
  );
  await ctx.close();
  t.equal(thrownBy(() => ctx.getBean('cart')).code, 'BW_CONTEXT_CLOSED');
});

t.test('nobody else gets a bean of a cycle until the whole cycle is ready', async (t) => {
  const { log, classes } = logged();
  const ctx = await load(
    `<bean id="a" class="Part" ${SLOW} p:peer-ref="b"/><bean id="b" class="Part" p:peer-ref="a"/>`,
    classes,
    { attributes: 'default-lazy-init="true"' },
  );
  const first = ctx.getBeanAsync('a');
  t.equal(thrownBy(() => ctx.getBean('b')).code, 'BW_ASYNC_BEAN');
  await ctx.getBeanAsync('b');
  t.strictSame(log, ['start a', 'started a']);
  await first;
});

t.test(
  "a setter's promise and an eager FactoryBean's are awaited, and a failure that nobody awaits is a warning",
  async (t) => {
    class Late {
      async setUrl(url) {
        await tick();
        if (url === 'bad') throw new RangeError('unreachable');
      }
      async getObject() {
        return 'product';
      }
      getObjectType() {}
    }
    t.equal((await load('<bean id="a" class="Late" p:url="good"/>', { Late })).getBean('a'), 'product');
    t.match(await refusal('<bean class="Late" p:url="bad"/>', { Late }), {
      code: 'BW_BEAN_CREATION',
      cause: RangeError,
    });
    const ctx = await load('<bean id="a" class="Late" p:url="bad" lazy-init="true"/>', { Late });
    t.equal(thrownBy(() => ctx.getBean('a')).code, 'BW_ASYNC_BEAN');
    await tick().then(tick);
    t.match(ctx.warnings, [{ code: 'BW_BEAN_CREATION', message: /unreachable/ }]);
  },
);

t.test('an init method or a destroy step may close the context', async (t) => {
  const { log, classes } = logged();
  class Quitter {
    setBeanFactory(context) {
      this.context = context;
    }
    async quit() {
      await tick();
      await this.context.close();
    }
  }
  const ctx = await load(
    '<bean id="db" class="Part" destroy-method="shut"/><bean id="q" class="Quitter" lazy-init="true" init-method="quit" destroy-method="quit"/>',
    { ...classes, Quitter },
  );
  await ctx.getBeanAsync('q');
  await ctx.close();
  t.strictSame(log, ['shut db']);
});

t.test(
  "an object is disposed once, inner beans in their order after their owner, and not at all with destroy-method=''",
  async (t) => {
    const { log, classes } = logged();
    class Handle extends classes.Part {
      self() {
        return this;
      }
      [Symbol.dispose]() {
        this.shut();
      }
    }
    const ctx = await load(
      `<bean id="borrowed" class="Handle" destroy-method=""/><bean id="same" factory-bean="owner" factory-method="self"/>
     <bean id="owner" class="Handle"><property name="x"><list><bean id="i" class="Handle"/><bean id="j" class="Handle"/></list></property></bean>`,
      { Handle },
    );
    await ctx.close();
    t.strictSame(log, ['shut same', 'shut i', 'shut j']);
  },
);

t.test('a long chain of proxy beans loads', async (t) => {
  const beans = Array.from(
    { length: 2000 },
    (_, at) => `<bean id="b${at}" class="ProxyFactoryBean" p:target-ref="b${at + 1}"/>`,
  );
  t.ok(isAopProxy((await load(`${beans.join('')}<bean id="b2000" class="Part"/>`, logged().classes)).getBean('b0')));
});

t.test('a post-processor whose hook is a field sees the beans declared before it', async (t) => {
  class Marker {
    postProcessAfterInitialization = (bean) => Object.assign(bean, { marked: true });
  }
  const ctx = await load('<bean id="box" class="Box"/><bean class="Marker"/>', { Box, Marker });
  t.strictSame([ctx.getBean('box').marked, ctx.warnings], [true, []]);
});
