// The query runners that the proxy of a TypeORM data source gives out.
import type { EventEmitter } from 'node:events';
import type { Readable } from 'node:stream';
import { ignore } from '../../../../aop/support/promises.js';
import type { Lease } from '../../core/lease.js';
import type { Source } from '../../core/source.js';
import { deferred } from '../../../../aop/support/steps.js';
import { lendSocket } from '../drivers/lent-socket.js';
import { passFor } from '../common/pass-for.js';
import { failWithSocket } from '../sockets/sockets.js';
import { readAhead, untilLastRow } from '../common/streams.js';
import { TransactionEvents, type Broadcasting } from './typeorm-subscribers.js';

export interface Runner extends Broadcasting {
  readonly isTransactionActive: boolean;
  readonly databaseConnectionPromise?: unknown;
  connect(): Promise<unknown>;
  query(sql: string, ...rest: unknown[]): Promise<unknown>;
  stream(sql: string, ...rest: unknown[]): Promise<Readable>;
  release(): Promise<void>;
  releasePostgresConnection?(error: Error): Promise<void>;
}

export interface Held {
  readonly runner: Runner;
  readonly socket: unknown;
}

/** What the runners need of their data source. */
export interface Runners {
  readonly source: Source<Held>;
  hasSubscribers(): boolean;
  /** The runner that the running code would be given now. */
  create(): Runner;
}

async function queryOnAnother(runners: Runners, sql: string, rest: unknown[]): Promise<unknown> {
  const runner = runners.create();
  try {
    return await runner.query(sql, ...rest);
  } finally {
    await runner.release();
  }
}

function streamThrough(lease: Lease<Held>, sql: string, rest: unknown[]): Promise<Readable> {
  const opened = deferred<Readable>();
  const perform = async ({ runner, socket }: Held): Promise<void> => {
    const stream = await runner.stream(sql, ...rest);
    const onLastRow = failWithSocket(stream, socket as EventEmitter);
    const ending = untilLastRow(stream);
    opened.resolve(stream);
    await ending.then(onLastRow);
  };
  const hurry = (): void => void opened.promise.then(readAhead, ignore);
  lease.run({ sql, perform, hurry }, ignore).catch(opened.reject);
  return opened.promise;
}

/** A runner for code that is in a transaction. */
export function lendRunner(runners: Runners, lease: Lease<Held>, runner: Runner): Runner {
  const { isInTransaction } = lease;
  const events =
    isInTransaction && runners.hasSubscribers() ? new TransactionEvents(runner, lease.borrower) : undefined;
  // So save() begins no transaction of its own, and locks are allowed.
  if (isInTransaction) Object.defineProperty(runner, 'isTransactionActive', { get: () => true, set: ignore });
  return Object.assign(runner, {
    connect: async () => lendSocket(runners.source.driver.database, lease, (await lease.connection()).socket),
    async query(sql: string, ...rest: unknown[]): Promise<unknown> {
      if (events?.isAfterEnd && !runners.source.isInTransaction) return queryOnAnother(runners, sql, rest);
      if (events) await events.beforeStatement(sql);
      return lease.run({ sql, perform: (held) => held.runner.query(sql, ...rest) }, () => []);
    },
    stream: (sql: string, ...rest: unknown[]) => streamThrough(lease, sql, rest),
    release: () => Promise.resolve(lease.release()),
  });
}

/** A runner for code that is in no transaction. It may be kept, and joins one until it has a connection of its own. */
export function outsideRunner(runners: Runners, runner: Runner): Runner {
  const { source } = runners;
  const [connect, query] = [runner.connect.bind(runner), runner.query.bind(runner)];
  const joins = (): boolean =>
    source.call !== undefined && !runner.isTransactionActive && !runner.databaseConnectionPromise;
  if (source.driver.isShared) {
    return passFor(runner, {
      query: async (sql: string, ...rest: unknown[]) =>
        joins() ? queryOnAnother(runners, sql, rest) : source.outsideStatement(sql, () => query(sql, ...rest)),
    });
  }
  return Object.assign(runner, {
    query: (sql: string, ...rest: unknown[]) => (joins() ? queryOnAnother(runners, sql, rest) : query(sql, ...rest)),
    async connect(): Promise<unknown> {
      source.noteUnjoined();
      return source.outside(connect);
    },
  });
}
