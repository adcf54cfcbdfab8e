// What a call is told when the end of its transaction goes wrong, and what work that comes late may do.
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { OpenTelemetryInterceptor, ProxyFactory, RetryInterceptor, TimeoutInterceptor } from 'beanweave';
import { currentTransaction, DataSourceTransactionManager } from 'beanweave/tx';
import pg from 'pg';
import { root } from '../../support/project.js';
import { relayTo } from './relay.js';
import { fail, gate, ignore, outcomeOf, until } from './support.js';

function under(advice, call) {
  const factory = new ProxyFactory({ call: async () => call() });
  factory.addAdvice(advice);
  return factory.getProxy().call();
}

const retried = (call) => under(new RetryInterceptor({ delay: 0 }), call);

/** An adapter whose steps the test decides. `sent` has the statements that were committed. */
function scripted(steps = {}) {
  const sent = [];
  const begin = () => ({
    statements: [],
    async send(text) {
      this.statements.push(text);
    },
  });
  const commit = async ({ statements }) => void sent.push(...statements);
  const savepoints = { set: ignore, release: ignore, rollBackTo: ignore, ...steps.savepoints };
  const adapter = { methods: ['send'], begin, commit, rollback: ignore, cancel: ignore, ...steps, savepoints };
  const manager = new DataSourceTransactionManager({ send: ignore }, adapter);
  return { manager, sent, write: (text) => manager.dataSource.send(text), run: manager.run.bind(manager) };
}

export function outcomes(parent, server) {
  parent.test("a driver's read timeout on COMMIT is an unknown outcome, and is not retried", async (t) => {
    await server.rows('delete from ledger');
    const relay = await relayTo(server);
    const pool = new pg.Pool({ connectionString: relay.server.url, query_timeout: 1000 });
    t.teardown(() => pool.end().finally(relay.close));
    const manager = new DataSourceTransactionManager(pool);
    const seen = { attempts: 0, hooks: [] };
    const work = async () => {
      for (const when of ['afterCommit', 'afterRollback']) currentTransaction()[when](() => seen.hooks.push(when));
      await manager.dataSource.query('insert into ledger values ($1)', [++seen.attempts]);
    };
    relay.silenceAt((packet) => packet.includes('COMMIT'));
    await t.rejects(
      retried(() => manager.run(work)),
      { code: 'BW_OUTCOME_UNKNOWN', cause: { message: 'Query read timeout' } },
    );
    t.strictSame([seen, await server.kept(), pool.totalCount], [{ attempts: 1, hooks: [] }, [1], 0]);
  });

  parent.test('a timeout frees the place of a connection that is never answered', async (t) => {
    const relay = await relayTo(server);
    const pool = new pg.Pool({ connectionString: relay.server.url, max: 1 });
    t.teardown(() => pool.end().finally(relay.close));
    const manager = new DataSourceTransactionManager(pool);
    const read = () => manager.dataSource.query('select 1');
    relay.silenceAt(() => true);
    t.equal(await outcomeOf(manager.run(read, { timeout: 0.2 })), 'BW_TRANSACTION_TIMEOUT');
    relay.silenceAt(() => false);
    t.equal(await outcomeOf(manager.run(read)), 'ok');
  });

  parent.test('commitTimeout bounds COMMIT and ROLLBACK, and is checked', async (t) => {
    const released = [];
    const never = () => new Promise(ignore);
    const { manager, run, write } = scripted({
      commit: never,
      rollback: never,
      release: (_, isBroken) => released.push(isBroken),
    });
    t.equal(manager.commitTimeout, 30_000);
    manager.commitTimeout = 10;
    await t.rejects(
      run(() => write('a')),
      { code: 'BW_OUTCOME_UNKNOWN', cause: { code: 'BW_TIMEOUT' } },
    );
    t.equal(await outcomeOf(run(() => write('a').then(fail))), 'Failure');
    t.strictSame(released, [true, true]);
    for (const wrong of [0, -2, NaN, '5', 2 ** 31])
      t.throws(() => (manager.commitTimeout = wrong), { code: 'BW_INVALID_VALUE' });
  });

  parent.test("an adapter's COMMIT has failed only if the error is the database's", async (t) => {
    const outcomeWith = (error, isRefusal) => {
      const { run, write } = scripted({ commit: () => Promise.reject(error), isRefusal });
      return outcomeOf(run(() => write('a')));
    };
    const errorOf = (fields) => Object.assign(new Error('no'), fields);
    t.equal(await outcomeWith(errorOf({ severity: 'ERROR', code: '40001' })), 'database error');
    t.equal(await outcomeWith(new Error('wrapped', { cause: errorOf({ sqlState: '40001' }) })), 'database error');
    t.equal(await outcomeWith(errorOf({ code: 'CONFLICT' }), ({ code }) => code === 'CONFLICT'), 'database error');
    for (const fields of [
      { code: 'EPIPE' },
      { severity: 'FATAL', code: '57P01' },
      { severity: 'ERROR', code: '08P01' },
      { sqlState: '70100' },
    ])
      t.equal(await outcomeWith(errorOf(fields)), 'BW_OUTCOME_UNKNOWN', JSON.stringify(fields));
  });

  parent.test('a call that comes during COMMIT begins anew only if that succeeds', async (t) => {
    for (const [commits, expected] of [
      [true, 'ok'],
      [false, 'BW_TRANSACTION_ENDED'],
    ]) {
      const [committing, answered] = [gate(), gate()];
      const commit = () => (committing.open(), answered.then(commits ? ignore : fail));
      const { run, write } = scripted({ commit, isRefusal: () => true });
      let late;
      const call = outcomeOf(
        run(() => ((late = outcomeOf(committing.then(() => run(() => write('late'))))), write('a'))),
      );
      await committing.then(() => new Promise(setImmediate));
      answered.open();
      t.strictSame([await call, await late], [commits ? 'ok' : 'Failure', expected]);
    }
  });

  parent.test('a NESTED call that times out as its savepoint is released does not commit', async (t) => {
    const [releasing, answered] = [gate(), gate()];
    const { run, write, sent } = scripted({ savepoints: { release: () => (releasing.open(), answered) } });
    const nested = () =>
      under(new TimeoutInterceptor({ timeout: 20 }), () => run(() => write('a'), { propagation: 'NESTED' }));
    const work = async () => {
      t.equal(await outcomeOf(nested), 'BW_TIMEOUT');
      await releasing.then(answered.open);
      await write('b');
    };
    t.strictSame([await outcomeOf(run(work)), sent], ['BW_UNEXPECTED_ROLLBACK', []]);
  });

  parent.test('a connection is taken in the trace of its call, and outside its transaction', async (t) => {
    const clients = join(root, 'test/clients');
    const require = createRequire(join(clients, 'package.json'));
    const [api, { NodeTracerProvider }] = [require('@opentelemetry/api'), require('@opentelemetry/sdk-trace-node')];
    new NodeTracerProvider().register();
    t.teardown(() => [api.context, api.trace, api.propagation].forEach((each) => each.disable()));
    let seen;
    const begin = () => ((seen = [api.trace.getActiveSpan()?.name, currentTransaction()]), { send: ignore });
    const { run, write } = scripted({ begin, commit: ignore });
    const spans = new OpenTelemetryInterceptor();
    spans.findApiFrom(clients);
    await under(spans, () => run(() => write('a')));
    t.match(seen[0], /call/);
    t.equal(seen[1], undefined);
  });

  parent.test('a lent connection that is never released tells its holder that it has ended', async (t) => {
    const pool = new pg.Pool({ connectionString: server.url });
    t.teardown(() => pool.end());
    const manager = new DataSourceTransactionManager(pool);
    let hasEnded = false;
    await manager.run(async () =>
      (await manager.dataSource.connect()).on('end', () => (hasEnded = true)).query('listen news'),
    );
    await until(() => hasEnded);
    t.equal(pool.totalCount, 0);
  });
}
