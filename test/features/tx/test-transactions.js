// What beginTestTransaction has to do on every client. contract.js says what a subject is.
import { AsyncResource } from 'node:async_hooks';
import { beginTestTransaction } from 'beanweave/testing';
import { currentTransaction } from 'beanweave/tx';
import { contextOn, fail, gate, ignore, outcomeOf } from './support.js';

const [REQUIRES_NEW, NESTED, NOT_SUPPORTED] = ['REQUIRES_NEW', 'NESTED', 'NOT_SUPPORTED'].map((propagation) => ({
  propagation,
}));

/** A context whose table holds the row 0. */
async function setUp(t, subject) {
  const { server } = subject;
  const client = await subject.open(3);
  t.teardown(() => subject.close(client));
  const { ctx, run, warnings } = await contextOn(t, client, subject);
  const db = ctx.getBean('db');
  const write = async (n) => void (await subject.insert(db, n));
  const see = async () => (await subject.rows(db, 'select n from ledger order by n')).map(({ n }) => Number(n));
  await subject.exec(db, server ? 'delete from ledger' : 'create table ledger (n int primary key)');
  await write(0);
  return { ctx, client, db, run, warnings, write, see, kept: server?.kept ?? see };
}

function everywhere(test, subject) {
  test('a failed call or statement loses its own writes only', async (t, { run, write, see, kept }) => {
    await write(1);
    await run(() => write(2), { isolation: subject.server ? 'REPEATABLE_READ' : 'SERIALIZABLE' });
    t.equal(await outcomeOf(run(() => write(3).then(fail))), 'Failure');
    t.equal(await outcomeOf(write(1)), 'database error');
    t.equal(await outcomeOf(run(() => write(4).then(() => write(1)))), 'database error');
    const caught = () => write(5).then(() => run(() => write(6).then(fail)).catch(ignore));
    t.equal(await outcomeOf(run(caught)), 'BW_UNEXPECTED_ROLLBACK');
    await run(() => write(7).then(() => run(() => write(8).then(() => write(7)), NESTED).catch(ignore)));
    t.strictSame(await see(), [0, 1, 2, 7]);
    if (subject.server) t.strictSame(await kept(), [0], 'and other connections see nothing');
  });

  test('the code sees no transaction but its own, whose hooks fire', async (t, { run, write, see }) => {
    t.equal(currentTransaction(), undefined);
    t.equal(await outcomeOf(run(ignore, { propagation: 'MANDATORY' })), 'BW_TRANSACTION_STATE');
    await run(() => write(1), { propagation: 'NEVER' });
    const hooked = (n) => {
      currentTransaction().afterCommit(() => write(n * 10));
      currentTransaction().afterRollback(() => write(-n));
      return write(n);
    };
    await run(() => hooked(2));
    await run(() => hooked(3).then(fail)).catch(ignore);
    t.strictSame(await see(), [-3, 0, 1, 2, 20]);
  });

  test('calls that overlap take turns', async (t, { run, write, see }) => {
    const twice = (n) => write(n).then(() => write(n + 1));
    const calls = [run(() => twice(1)), run(() => twice(3).then(fail)), run(() => twice(5))];
    t.strictSame(await Promise.all(calls.map(outcomeOf)), ['ok', 'Failure', 'ok']);
    t.strictSame(await see(), [0, 1, 2, 5, 6]);
  });

  test('the plain client does not escape', async (t, { client, see }) => {
    await subject.exec(client, 'insert into ledger values (1)');
    t.strictSame(await see(), [0, 1]);
  });

  test('a call that outlives the test is refused, and runs no hook', async (t, { run, write, transaction }) => {
    const [written, ended] = [gate(), gate()];
    const late = run(async () => {
      currentTransaction().afterRollback(() => write(3));
      await write(1).then(written.open);
      await ended.then(() => write(2));
    });
    await written;
    await transaction.rollback();
    ended.open();
    t.equal(await outcomeOf(late), 'BW_TRANSACTION_ENDED');
  });

  test('tests follow each other, and afterwards a commit is real', async (t, {
    ctx,
    run,
    write,
    kept,
    transaction,
  }) => {
    await t.rejects(beginTestTransaction(ctx), { code: 'BW_TRANSACTION_STATE' });
    await write(1);
    await transaction[Symbol.asyncDispose]();
    const second = await beginTestTransaction(ctx);
    await transaction.rollback();
    await write(1);
    await second.rollback();
    await run(() => write(2));
    t.strictSame(await kept(), [0, 2]);
    await subject.exec(ctx.getBean('db'), 'delete from ledger where n = 2');
  });

  if (subject.server?.dialect !== 'mysql' && !subject.adapter) {
    test('a read-only call cannot write, and the next one can', async (t, { run, write, see }) => {
      t.equal(await outcomeOf(run(() => write(1), { readOnly: true })), 'database error');
      t.strictSame(await run(see, { readOnly: true }), [0]);
      await run(() => write(2));
      t.strictSame(await see(), [0, 2]);
    });
  }
}

function ownTransactions(test, subject) {
  const inserting = (numbers) =>
    subject.isSynchronous
      ? (own) => numbers.forEach((n) => subject.insert(own, n))
      : async (own) => {
          for (const n of numbers) await subject.insert(own, n);
        };

  if (subject.own) {
    test("the client's own transaction commits only within the test", async (t, { db, run, see }) => {
      await subject.own(db, inserting([1]));
      t.equal(await outcomeOf(() => subject.own(db, inserting([2, 0]))), 'database error');
      await (subject.isOneConnection ? subject.own(db, inserting([3])) : run(() => subject.own(db, inserting([3]))));
      t.strictSame(await see(), [0, 1, 3]);
    });
  }

  if (subject.ownWith && subject.server && !subject.isOneConnection) {
    test("the client's own transaction is no managed one, and may wait for one", async (t, { db, run, write, see }) => {
      await subject.ownWith(db, 'serializable', async (own) => {
        t.equal(currentTransaction(), undefined);
        await subject.insert(own, 1);
        await run(() => write(2).then(fail)).catch(ignore);
        await write(3);
      });
      t.strictSame(await see(), [0, 1, 3]);
    });
  }

  if (subject.isOneConnection || subject.isSynchronous) {
    test('BEGIN and COMMIT by hand stay within the test', async (t, { db, write, see }) => {
      for (const [n, end] of ['rollback', 'commit'].entries()) {
        await subject.exec(db, 'begin');
        await write(n + 1);
        await subject.exec(db, end);
      }
      t.strictSame(await see(), [0, 2]);
    });
  }
}

function onPools(test, subject) {
  test('REQUIRES_NEW and NOT_SUPPORTED end by themselves', async (t, { run, write, see }) => {
    await run(async () => {
      await write(1);
      await run(() => write(2).then(() => run(() => write(3), REQUIRES_NEW)), REQUIRES_NEW);
      t.equal(await outcomeOf(run(() => write(4).then(() => write(0)), REQUIRES_NEW)), 'database error');
      t.equal(await outcomeOf(run(() => write(5).then(() => write(0)), NOT_SUPPORTED)), 'database error');
      await write(6);
    });
    t.strictSame(await see(), [0, 1, 2, 3, 5, 6]);
  });

  test('REQUIRES_NEW writes for a caller that is read-only, or has failed', async (t, { run, write, see }) => {
    await run(() => see().then(() => run(() => write(1), REQUIRES_NEW)), { readOnly: true });
    const aborts = subject.server.dialect === 'postgres';
    const failing = run(async () => {
      await write(0).catch(() => run(() => write(2), REQUIRES_NEW));
      t.equal(await outcomeOf(write(3)), aborts ? 'database error' : 'ok');
    });
    t.equal(await outcomeOf(failing), aborts ? 'BW_UNEXPECTED_ROLLBACK' : 'ok');
    t.strictSame(await see(), aborts ? [0, 1] : [0, 1, 2, 3]);
  });

  test('a statement from another flow is not undone with a failing call', async (t, { run, write, see }) => {
    const elsewhere = AsyncResource.bind(write);
    let beside;
    const failing = run(async () => {
      await write(1);
      beside = elsewhere(2);
      await write(3).then(fail);
    });
    await failing.catch(() => beside);
    t.strictSame(await see(), [0, 2]);
  });

  test('a timeout cancels the statement, and the test goes on', async (t, { db, run, write, see }) => {
    await write(1);
    const slow = () => write(2).then(() => subject.rows(db, subject.server.sleepSql));
    t.equal(await outcomeOf(run(slow, { timeout: 0.3 })), 'BW_TRANSACTION_TIMEOUT');
    t.strictSame(await see(), [0, 1]);
  });

  if (subject.stream) {
    test('the reader of a stream can write', async (t, { db, write, see }) => {
      for await (const { n } of await subject.stream(db, 'select n from ledger')) await write(n + 1);
      t.strictSame(await see(), [0, 1]);
    });
  }
}

/** Runs each case in a test transaction, and shows that the database is as it was afterwards. */
export function inTestTransactions(t, subject) {
  return (title, check) =>
    t.test(title, async (t) => {
      const all = await setUp(t, subject);
      const transaction = await beginTestTransaction(all.ctx);
      await check(t, { ...all, transaction }).finally(transaction.rollback);
      t.strictSame(await all.kept(), [0], 'the database is as it was');
    });
}

export function testTransactions(t, name, subject) {
  t.test(`test transactions on ${name}`, async (t) => {
    const test = inTestTransactions(t, subject);
    everywhere(test, subject);
    ownTransactions(test, subject);
    if (subject.server && !subject.isOneConnection) return onPools(test, subject);
    test('REQUIRES_NEW in a transaction is refused, as in production', async (t, { run, write }) => {
      const outer = () => write(1).then(() => run(() => write(2), REQUIRES_NEW));
      t.equal(await outcomeOf(run(outer)), 'BW_TRANSACTION_UNSUPPORTED');
    });
  });
}
