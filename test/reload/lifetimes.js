import { setTimeout as sleep } from 'node:timers/promises';
import t from 'tap';
import { tick } from '../factorybean/container/support.js';
import { node, project } from '../support/project.js';
import { advise, gate, running, tag, Users, USERS } from './support.js';

const ALL = 'bean(users)';
const body = (name) => USERS + tag('a', name, 'destroy-method="stop"') + advise(['a', ALL]);

t.test('a call in flight ends on its old chain, whose advice is destroyed after it', async (t) => {
  const { ctx, edit, log } = await running(body('old'));
  const [users, first, second] = [ctx.getBean('users'), gate(), gate()];
  const calls = [users.save(first), users.save(second)];
  await edit(body('new'));
  t.equal(await users.save(), 'new(save)');
  first.open();
  t.equal(await calls[0], 'old(save)');
  await tick();
  t.strictSame(log, []);
  second.open();
  t.equal(await calls[1], 'old(save)');
  await tick();
  t.strictSame(log, ['stop old']);
  await ctx.close();
  t.strictSame(log, ['stop old', 'stop new']);
});

t.test('a generator, and work that a timeout has left running, count as calls', async (t) => {
  class Users {
    *rows() {
      yield 1;
    }
    async save(until) {
      await until;
    }
  }
  class Spy {
    name = '';
    before() {}
    stop() {
      stopped.push(this.name);
    }
  }
  const stopped = [];
  const config = (name) =>
    `${USERS}<bean id="limit" class="TimeoutInterceptor" p:timeout="5"/><bean id="spy" class="Spy" p:name="${name}" destroy-method="stop"/>
     ${advise(['limit', ALL], ['spy', ALL])}`;
  const { ctx, edit } = await running(config('1'), {}, { Users, Spy });
  const rows = ctx.getBean('users').rows();
  await edit(config('2'));
  const slow = gate();
  await t.rejects(ctx.getBean('users').save(slow), { code: 'BW_TIMEOUT' });
  await edit(config('3'));
  t.strictSame(stopped, []);
  t.strictSame([...rows], [1]);
  slow.open();
  await sleep(5);
  t.strictSame(stopped.toSorted(), ['1', '2']);
});

t.test('a call that waits for a pooled target keeps its chain', async (t) => {
  const config = (name) =>
    `<bean id="one" class="Users" scope="prototype"/><bean id="pool" class="PoolTargetSource" p:targetBeanName="one" p:maxSize="1"/>
     ${tag('a', name, 'destroy-method="stop"')}<bean id="users" class="ProxyFactoryBean" p:targetSource-ref="pool" p:interceptorNames="a"/>`;
  const { ctx, edit, log } = await running(config('old'));
  const [users, first, second] = [ctx.getBean('users'), gate(), gate()];
  const calls = [users.save(first), users.save(second)];
  await edit(config('new'));
  first.open();
  await calls[0];
  await tick();
  t.strictSame(log, []);
  second.open();
  t.strictSame([await calls[1], await users.save()], ['old(save)', 'new(save)']);
});

t.test("so does one that waits for its flow's target", async (t) => {
  const starting = gate();
  class Slow extends Users {
    start = () => starting;
  }
  const config = (name) =>
    `<bean id="one" class="Slow" scope="prototype" init-method="start"/><bean id="flows" class="AsyncLocalTargetSource" p:targetBeanName="one"/>
     ${tag('a', name, 'destroy-method="stop"')}<bean id="users" class="ProxyFactoryBean" p:targetSource-ref="flows" p:interceptorNames="a"/>`;
  const { ctx, edit, log } = await running(config('old'), {}, { Slow });
  const call = ctx.runInScope('request', () => ctx.getBean('users').save());
  await edit(config('new'));
  t.strictSame(log, []);
  starting.open();
  t.equal(await call, 'old(save)');
  await tick();
  t.strictSame(log, ['stop old']);
});

t.test("work that a user's advice has left running keeps the advice that it goes through", async (t) => {
  class Impatient {
    invoke(call) {
      return Promise.race([call.proceed(), 'fallback']);
    }
  }
  const config = (name) =>
    `${USERS}<bean id="race" class="Impatient"/>${tag('a', name, 'destroy-method="stop"')}${advise(['race', ALL], ['a', ALL])}`;
  const [{ ctx, edit, log }, slow] = [await running(config('old'), {}, { Impatient }), gate()];
  t.equal(await ctx.getBean('users').save(slow), 'fallback');
  await edit(config('new'));
  t.strictSame(log, []);
  slow.open();
  await tick();
  t.strictSame(log, ['stop old']);
});

t.test('a generator that comes after its timeout does not keep replaced advice', async (t) => {
  class Late {
    async rows(until) {
      await until;
      return (function* () {})();
    }
  }
  const stopped = [];
  class Spy {
    name = '';
    before() {}
    stop() {
      stopped.push(this.name);
    }
  }
  const config = (name) =>
    `<bean id="users" class="Late"/><bean id="limit" class="TimeoutInterceptor" p:timeout="2"/>
     <bean id="spy" class="Spy" p:name="${name}" destroy-method="stop"/>${advise(['limit', ALL], ['spy', ALL])}`;
  const [{ ctx, edit }, slow] = [await running(config('old'), {}, { Late, Spy }), gate()];
  await t.rejects(ctx.getBean('users').rows(slow), { code: 'BW_TIMEOUT' });
  await edit(config('new'));
  slow.open();
  await tick();
  t.strictSame(stopped, ['old']);
});

t.test('closing destroys replaced advice that is still in use, once', async (t) => {
  const { ctx, edit, log } = await running(body('old'));
  const slow = gate();
  const call = ctx.getBean('users').save(slow);
  await edit(body('new'));
  await ctx.close();
  slow.open();
  await call;
  await tick();
  t.strictSame(log.toSorted(), ['stop new', 'stop old']);
});

t.test('new advice is destroyed after the beans that it advises, and before those that it brought', async (t) => {
  const order = [];
  class Part {
    setBeanName(name) {
      this.name = name;
    }
    work() {}
    before() {}
    stop() {
      order.push(this.name);
    }
  }
  class Sink {
    stop() {
      order.push('sink');
    }
  }
  const users = '<bean id="users" class="Part" destroy-method="stop"/>';
  const traced = `${users}<bean id="spy" class="Part" destroy-method="stop" p:sink-ref="sink"/><bean id="sink" class="Sink" destroy-method="stop"/>
    ${advise(['spy', 'execution(* work(..))'])}`;
  const { ctx, edit } = await running(users, { reloadable: ALL }, { Part, Sink });
  await edit(traced);
  await edit(users);
  t.strictSame(order.splice(0), ['spy', 'sink']);
  await edit(traced);
  await ctx.close();
  t.strictSame(order, ['users', 'spy', 'sink']);
});

t.test('a reload lets go of all that earlier ones made', async (t) => {
  const folder = project({
    'main.js': `
      import { writeFileSync } from 'node:fs';
      import { loadContext } from 'beanweave';
      const made = [];
      class Spy { round = 0; constructor() { made.push(new WeakRef(this)); } before() {} stop() {} }
      class Users { find() {} }
      const save = (round) => writeFileSync('aop.yaml', JSON.stringify({
        beans: { users: { class: 'Users' }, cart: { class: 'Users', scope: 'prototype' }, spy: { class: 'Spy', properties: { round }, destroyMethod: 'stop' } },
        aop: { advisors: [{ adviceRef: 'spy', pointcut: 'execution(* find(..))' }] } }));
      save(0);
      const ctx = await loadContext('aop.yaml', { classes: { Spy, Users } });
      const held = [ctx.getBean('users'), ctx.getBean('cart')];
      // A method's first function stays, and with it the first chain.
      for (const each of held) each.find();
      const dropped = new WeakRef(ctx.getBean('cart'));
      for (let round = 1; round <= 30; round++) {
        save(round);
        await ctx.reload();
        for (const each of held) each.find();
      }
      await new Promise(setImmediate);
      gc();
      console.log(made.slice(1, -1).filter((each) => each.deref()).length, dropped.deref());`,
  });
  t.strictSame(await node(folder, '--expose-gc', 'main.js'), { status: 0, stdout: '0 undefined\n', stderr: '' });
});
