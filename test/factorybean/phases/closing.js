import { currentTransaction } from 'beanweave/tx';
import t from 'tap';
import { Database } from '../../features/tx/contexts.js';
import { gate, outcomeOf, until } from '../../features/tx/support.js';
import { bean, boom, errorOf, explode, never } from '../../support/beans.js';
import { tick } from '../container/support.js';
import { parts } from './support.js';

/** A database that notes its rows when it is destroyed, and its manager. */
function ledger(say) {
  class Noting extends Database {
    shut() {
      say(
        `rows ${this.prepare('select n from ledger')
          .all()
          .map(({ n }) => n)}`.trim(),
      );
    }
  }
  const transactionManager = { class: 'DataSourceTransactionManager', properties: { dataSource: { ref: 'db' } } };
  return { db: { class: Noting, destroyMethod: 'shut' }, transactionManager };
}

function writerOf(ctx) {
  const [db, manager] = [ctx.getBean('db'), ctx.getBean('transactionManager')];
  return { add: (n) => db.prepare('insert into ledger values (?)').run(n), run: (work) => manager.run(work) };
}

t.test('failed stops and destroy steps come in one error, once all have run', async (t) => {
  const { load, part, log } = parts(t);
  const ctx = await load({
    beans: { a: part('a', 1, { destroy: explode }), b: part('b', 2, { stop: async () => explode() }) },
  });
  const [error] = await Promise.all([errorOf(() => ctx.close()), ctx.close()]);
  t.match(error, { code: 'BW_DESTROY_FAILED', errors: [boom, boom] });
  t.strictSame([log.slice(2), ctx.state], [['stop a', 'destroy b'], 'closed']);
});

t.test('stops that hang are left behind, and a later one is still waited for', async (t) => {
  const { load, part, log, say, warnings } = parts(t);
  const slow = () => Promise.resolve().then(() => say('stopped a'));
  const beans = { a: part('a', 1, { stop: slow }), b: part('b', 2, { stop: never }), c: part('c', 3, { stop: never }) };
  await (await load({ beans }, { gracePeriod: 10 })).close();
  t.strictSame(log.slice(3), ['stopped a', 'destroy c', 'destroy b', 'destroy a']);
  t.match(warnings, [{ message: /'c.stop'/ }, { message: /'b.stop'/ }]);
});

t.test(
  'close() waits for a start, and starts no later bean; one that outlasts it is stopped when it ends',
  async (t) => {
    for (const gracePeriod of [-1, 5]) {
      const { load, part, say, log, moves, codes } = parts(t);
      const ready = gate();
      const beans = { a: part('a', 1, { start: () => (say('starting'), ready) }), b: part('b', 2) };
      const ctx = await load({ beans }, { autoStart: false, gracePeriod });
      const starting = ctx.start();
      await until(() => log.length > 0);
      const closing = ctx.close();
      await (gracePeriod < 0 ? tick() : closing);
      ready.open();
      await Promise.all([starting, closing]);
      t.strictSame(
        [moves(), ctx.state, codes()],
        [['starting', 'stop a'], 'closed', gracePeriod < 0 ? [] : ['BW_CUT_SHORT']],
      );
    }
  },
);

t.test('a stop can use lazy beans, retries and transactions', async (t) => {
  const { load, part, say, log } = parts(t);
  let attempts = 0;
  const flaky = bean(
    {
      async next() {
        return ++attempts < 2 ? explode() : attempts;
      },
    },
    { lazyInit: true },
  );
  const stop = async () => {
    const [{ add, run }, n] = [writerOf(ctx), await ctx.getBean('flaky').next()];
    await run(async () => add(n));
  };
  const beans = {
    ...ledger(say),
    flaky,
    retry: { class: 'RetryInterceptor', properties: { delay: 1 } },
    a: part('a', 1, { stop }),
  };
  const ctx = await load({ beans, aop: { advisors: [{ adviceRef: 'retry', pointcut: 'bean(flaky)' }] } });
  await ctx.close();
  t.equal(log.at(-1), 'rows 2');
});

t.test('what a consumer with only a destroy method has begun commits, though that method does not wait', async (t) => {
  const { load, say, log, codes } = parts(t);
  const [first, destroyed] = [gate(), gate()];
  const consumer = bean({ quit: () => destroyed.open() }, { destroyMethod: 'quit', dependsOn: ['transactionManager'] });
  const ctx = await load({ beans: { ...ledger(say), consumer, idle: bean({ quit() {} }, { destroyMethod: 'quit' }) } });
  const { add, run } = writerOf(ctx);
  const calls = [run(() => first.then(() => add(1)))];
  const closing = ctx.close();
  calls.push(run(() => destroyed.then(tick).then(() => add(2))));
  first.open();
  await Promise.all([closing, ...calls]);
  t.strictSame([log, codes()], [['rows 1,2'], []]);
});

t.test('after the grace period a transaction is rolled back, wherever it is stuck', async (t) => {
  const places = {
    'in its work': (stuck) => stuck(),
    'in a hook before its commit': (stuck) => currentTransaction().beforeCommit(stuck),
  };
  for (const [title, stick] of Object.entries(places)) {
    const { load, say, log, warnings } = parts(t);
    const ctx = await load({ beans: ledger(say) }, { gracePeriod: 5 });
    const [{ add, run }, resume] = [writerOf(ctx), gate()];
    let late;
    const call = outcomeOf(
      run(async () => {
        add(1);
        currentTransaction().afterRollback(() => say('rolled back'));
        await stick(() => (late = resume.then(() => add(2))));
      }),
    );
    await until(() => late !== undefined);
    await ctx.close();
    resume.open();
    t.strictSame(
      [await call, await outcomeOf(late), log],
      ['BW_CONTEXT_CLOSED', 'BW_CONTEXT_CLOSED', ['rolled back', 'rows']],
      title,
    );
    t.match(warnings, [{ code: 'BW_CUT_SHORT', message: /which is rolled back/ }]);
  }
});

t.test('a consumer that gets stuck again after each rollback does not hold close() up', async (t) => {
  const { load, say, log } = parts(t);
  const outcomes = [];
  const members = {
    async consume({ add, run }) {
      while (!this.isQuitting) outcomes.push(await outcomeOf(run(() => never(add(1)))));
    },
    quit() {
      this.isQuitting = true;
      return loop;
    },
  };
  const consumer = bean(members, { destroyMethod: 'quit', dependsOn: ['transactionManager'] });
  const slow = bean({ quit: () => tick() }, { destroyMethod: 'quit' });
  const ctx = await load({ beans: { ...ledger(say), consumer, slow } }, { gracePeriod: 5 });
  const loop = ctx.getBean('consumer').consume(writerOf(ctx));
  await ctx.close();
  t.ok(outcomes.length > 1);
  t.strictSame([new Set(outcomes), log], [new Set(['BW_CONTEXT_CLOSED']), ['rows']]);
});

t.test('a transaction that has committed is not reported as rolled back, and its call succeeds', async (t) => {
  const { load, say, log, warnings } = parts(t);
  const ctx = await load({ beans: ledger(say) }, { gracePeriod: 5 });
  const [{ add, run }, resume] = [writerOf(ctx), gate()];
  const call = run(async () => currentTransaction().afterCommit(() => (say('hook'), resume), add(1)));
  await until(() => log.length > 0);
  const closing = ctx.close();
  await until(() => warnings.length > 0).then(resume.open);
  await Promise.all([call, closing]);
  t.strictSame(log, ['hook', 'rows 1']);
  t.match(warnings, [{ message: /the commit or the hooks of/ }]);
});

t.test('a destroy step is waited for beyond the grace period, and may then use a transaction', async (t) => {
  const { load, say, log, codes } = parts(t);
  const quit = async () => {
    await new Promise((resolve) => setTimeout(resolve, 20));
    await writer.run(() => tick().then(() => writer.add(1)));
  };
  const beans = { ...ledger(say), a: bean({ quit }, { destroyMethod: 'quit', dependsOn: ['transactionManager'] }) };
  const ctx = await load({ beans }, { gracePeriod: 1 });
  const writer = writerOf(ctx);
  await ctx.close();
  t.strictSame([log, codes()], [['rows 1'], []]);
});

t.test('each destroy step that outlasts the grace period is named once, and still waited for', async (t) => {
  const { load, warnings } = parts(t);
  const [first, second, third, request] = [gate(), gate(), gate(), gate()];
  const beans = {
    session: bean({ end: () => third }, { destroyMethod: 'end', scope: 'request' }),
    quick: bean({ async quit() {} }, { destroyMethod: 'quit' }),
    file: {
      class: class {
        [Symbol.asyncDispose] = () => second;
      },
    },
    redis: bean({ quit: () => first }, { destroyMethod: 'quit' }),
  };
  const ctx = await load({ beans }, { gracePeriod: 5 });
  const open = ctx.runInScope('request', () => (ctx.getBean('session'), request));
  const closing = ctx.close();
  for (const [at, step] of [first, second, third].entries()) {
    await until(() => warnings.length > at);
    t.equal(ctx.state, 'stopping');
    step.open();
  }
  request.open();
  await Promise.all([closing, open]);
  const named = [/'redis.quit'/, /'file\[.*asyncDispose\]'/, /'session.end'/];
  t.match([warnings.length, warnings], [3, named.map((message) => ({ code: 'BW_STILL_CLOSING', message }))]);
});

t.test('a listener that throws on hearing of a late destroy step fails close(), once the step has ended', async (t) => {
  const { load, say, log } = parts(t);
  const heard = gate();
  const beans = {
    db: bean({ quit: () => say('db') }, { destroyMethod: 'quit' }),
    slow: bean({ quit: () => heard.then(tick).then(() => say('slow')) }, { destroyMethod: 'quit' }),
  };
  const ctx = await load({ beans }, { gracePeriod: 50, onWarning: () => (heard.open(), explode()) });
  t.match(await errorOf(() => ctx.close()), { code: 'BW_DESTROY_FAILED', errors: [boom] });
  t.strictSame(log, ['slow', 'db']);
});

t.test('a listener for warnings that throws fails close(), which still stops and destroys', async (t) => {
  const { load, part, say, log } = parts(t);
  const beans = { ...ledger(say), a: part('a', 1), b: part('b', 2, { stop: never }) };
  const ctx = await load({ beans }, { gracePeriod: 5, onWarning: explode });
  const call = outcomeOf(writerOf(ctx).run(never));
  t.ok(await errorOf(() => ctx.close()));
  t.strictSame([await call, log.slice(2)], ['BW_CONTEXT_CLOSED', ['stop a', 'destroy b', 'destroy a', 'rows']]);
});
