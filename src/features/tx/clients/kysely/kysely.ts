// Kysely runs everything through its executor's connection provider, so the proxy is a Kysely with another of those.
import { prototypeOf } from '../../../../aop/index.js';
import { ignore } from '../../../../aop/support/promises.js';
import type { Lease } from '../../core/lease.js';
import { Source } from '../../core/source.js';
import { deferred } from '../../../../aop/support/steps.js';
import { hold, kyselyDriver, type Held } from './kysely-driver.js';
import {
  poolOf,
  watchExecutors,
  type Connection,
  type Consumer,
  type Executor,
  type Provide,
} from './kysely-executors.js';
import { hasMethods, passFor, type Joined } from '../common/pass-for.js';
import { requireMembers } from '../common/private-members.js';
import { chunksThrough } from '../common/streams.js';

interface Kysely {
  getExecutor(): Executor;
  withoutPlugins(): Kysely;
}

const EXECUTOR_MEMBERS = ['adapter', 'provideConnection', 'withConnectionProvider', 'withoutPlugins'];

export function isKysely(candidate: unknown): boolean {
  return hasMethods(candidate, 'withoutPlugins', 'selectFrom');
}

function lentConnection(lease: Lease<Held>, pool: Provide): Connection {
  /** The transaction's connection, while it runs this borrower's statement. Only that may be aborted. */
  let running: Connection | undefined;
  return {
    executeQuery(query, options) {
      const perform = async ({ connection }: Held): ReturnType<Connection['executeQuery']> => {
        if (options?.signal) await connection.collectSessionInfo?.();
        options?.signal?.throwIfAborted();
        running = connection;
        return connection.executeQuery(query, options).finally(() => (running = undefined));
      };
      return lease.run({ sql: query.sql, perform }, () => ({ rows: [] }));
    },
    streamQuery: (query, ...rest) =>
      chunksThrough(
        (statement) => lease.run(statement, ignore),
        query.sql,
        ({ connection }: Held) => connection.streamQuery(query, ...rest),
      ),
    cancelQuery: async () => running?.cancelQuery?.(pool),
    killSession: async () => running?.killSession?.(pool),
  };
}

async function lend(lease: Lease<Held>, pool: Provide, consumer: Consumer): Promise<unknown> {
  try {
    return await consumer(lentConnection(lease, pool));
  } finally {
    lease.release();
  }
}

async function provideOutside(source: Source<Held>, take: () => Promise<Held>, consumer: Consumer): Promise<unknown> {
  const taken = deferred<Held>();
  const holding = source.outside(take, taken.reject);
  holding.then(taken.resolve, taken.reject);
  try {
    return await consumer((await taken.promise).connection);
  } finally {
    holding.then((held) => held.giveBack(), ignore);
  }
}

export function joinKysely(candidate: object): Joined | undefined {
  if (!isKysely(candidate)) return undefined;
  const db = candidate as Kysely;
  requireMembers('Kysely', '0.28 or 0.29', db, ['getExecutor']);
  const executor = db.getExecutor();
  requireMembers('Kysely', '0.28 or 0.29', executor, EXECUTOR_MEMBERS);
  const pool = poolOf(executor);
  const source = new Source(kyselyDriver(executor, pool));
  const provideConnection: Provide = (consumer, options) =>
    source.call
      ? source.asLibrary(() => lend(source.lease()!, pool, consumer))
      : provideOutside(source, () => hold(pool, options), consumer);
  watchExecutors(source, executor, provideConnection);
  // A Kysely takes another executor only from a method of the one that it has, so a copy's is made to give ours.
  const copy = db.withoutPlugins();
  copy.getExecutor().withoutPlugins = () => executor.withConnectionProvider({ provideConnection });
  const joined = copy.withoutPlugins();
  if (prototypeOf(joined) === prototypeOf(db)) return { source, proxy: joined };
  // The methods of a subclass need the object itself, for Kysely's private members.
  source.alwaysJoinsClient = true;
  return { source, proxy: passFor(db, {}) };
}
