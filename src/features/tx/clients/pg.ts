import { AsyncResource } from 'node:async_hooks';
import type { EventEmitter } from 'node:events';
import type { Readable } from 'node:stream';
import { classesFrom, isObject, overrideMethod, prototypeOf } from '../../../aop/index.js';
import type { Statement } from '../core/driver.js';
import type { Lease } from '../core/lease.js';
import { wrongState } from '../core/messages.js';
import { Source } from '../core/source.js';
import { attempt, callBack, emitHere, readAhead, takeCallback, type Callback } from './callbacks.js';
import { POSTGRES, sqlDriver, type Link } from './dialects.js';
import { hasMethods, passFor, passForClient, type Joined } from './pass-for.js';
import { PgWire, withoutCallback } from './pg-wire.js';
import { cancelOnPg, failWithSocket, surviveIdleErrors, unwatchSocket, watchSocket, type PgClient } from './sockets.js';

interface PooledClient extends PgClient {
  release(isBroken?: boolean): void;
}

interface Pool extends EventEmitter {
  readonly options: { readonly max: number };
  connect(callback?: Callback): Promise<PooledClient>;
  query(...args: unknown[]): unknown;
}

/** A cursor, a stream or a Query, which pg drives through its methods. */
interface Submittable extends Partial<Readable> {
  readonly text?: string;
  readonly state?: string;
  callback?: Callback;
  handleError(error: unknown, connection?: unknown): void;
}

type Run = (statement: Statement<PgWire>) => unknown;

function textOf(query: unknown): unknown {
  return isObject(query) ? Reflect.get(query, 'text') : query;
}

function refuseBesideCursor(cursor: Submittable): void {
  if (cursor.state === 'done') return;
  throw wrongState("A cursor is open on the transaction's connection.\nClose it before the next statement.");
}

function submit(run: Run, query: Submittable, callback: Callback | undefined): Submittable {
  let isSubmitted = false;
  const isStream = hasMethods(query, 'pipe', 'read');
  const perform = async (wire: PgWire): Promise<unknown> => {
    await wire.ready();
    if (query.destroyed) return undefined;
    const onLastRow = isStream ? failWithSocket(query as Readable, wire.client) : undefined;
    return new Promise((resolve, reject) => {
      const settle = (name: string, then: (outcome: unknown) => void): unknown =>
        overrideMethod(query, name, (original, args) => (then(args[0]), original(...args)));
      settle('handleReadyForQuery', () => resolve(onLastRow?.()));
      settle('handleError', reject);
      isSubmitted = true;
      wire.submit(query);
    });
  };
  const hurryCursor = hasMethods(query, 'read', 'close') ? () => refuseBesideCursor(query) : undefined;
  const hurry = isStream ? () => readAhead(query as Readable) : hurryCursor;
  const own = query.callback ?? callback;
  if (own) query.callback = AsyncResource.bind(own);
  emitHere(query);
  attempt(() => run({ sql: query.text, perform, hurry })).catch((error: unknown) => {
    if (isSubmitted) return;
    if (isStream) query.destroy!(error as Error);
    else query.handleError(error);
  });
  return query;
}

/** The error is made as the answer is read, where its stack would show nothing of the caller. */
function restack(error: unknown): void {
  if (isObject(error) && 'severity' in error) Error.captureStackTrace(error, restack);
}

/** `query` in all its forms: with a promise, a callback or a cursor. */
function query(run: Run, args: unknown[], ownCallback?: Callback): unknown {
  const [first] = args;
  const callback = takeCallback(args) ?? ownCallback;
  if (isObject(first) && 'submit' in first) return submit(run, first as unknown as Submittable, callback);
  const result = attempt(() => run({ sql: textOf(first), perform: (wire) => wire.send(args), onFailure: restack }));
  return callback ? callBack(result, callback) : result;
}

/** Unlike a pool, a client also takes its callback from the query's settings. */
function clientQuery(run: Run, [first, ...rest]: unknown[]): unknown {
  const isSettings = isObject(first) && !('submit' in first) && 'callback' in first;
  if (!isSettings) return query(run, [first, ...rest]);
  return query(run, [withoutCallback(first), ...rest], first.callback as Callback | undefined);
}

/** Passes for the transaction's connection, in the hands of the one who has borrowed it. */
export function lendPg(lease: Lease<unknown>, wire: PgWire): PgClient {
  const answer = (command: string): object => ({ command, rowCount: null, oid: null, rows: [], fields: [] });
  const run: Run = (statement) => lease.run({ ...statement, perform: () => statement.perform(wire) }, answer);
  const release = (): void => lease.release();
  return passFor(wire.client, {
    query: (...args: unknown[]) => clientQuery(run, args),
    release,
    end: () => Promise.resolve(release()),
  });
}

const lend = async (lease: Lease<PgWire>): Promise<PgClient> => lendPg(lease, await lease.connection());

const send: Link<PgWire>['send'] = (wire, sql) => (sql.startsWith('BEGIN') ? wire.begin(sql) : wire.send([sql]));

function overridesQuery(pool: Pool): boolean {
  const prototypes = classesFrom(prototypeOf(pool)).map((type) => type.prototype as object);
  return prototypes.filter((prototype) => Object.hasOwn(prototype, 'query')).length > 1;
}

function joinPool(pool: Pool): Joined {
  const [connect, plainQuery] = [pool.connect.bind(pool), pool.query.bind(pool)];
  const link: Link<PgWire> = {
    maxConnections: () => pool.options.max,
    async connect(_, onLost) {
      const client = await connect();
      watchSocket(client, onLost);
      return new PgWire(client);
    },
    send,
    cancel: ({ client }) => cancelOnPg(client, pool.options),
    release({ client }, isBroken) {
      unwatchSocket(client, isBroken);
      (client as PooledClient).release(isBroken);
    },
  };
  const source = new Source(sqlDriver(POSTGRES, link));
  const members = {
    connect(this: void, callback?: Callback): unknown {
      const lease = source.lease();
      const client = attempt<PooledClient>(() => (lease ? lend(lease) : source.outside(connect)));
      return callback ? callBack(client, callback, (lent) => [lent, Reflect.get(lent, 'release')]) : client;
    },
    query(...args: unknown[]): unknown {
      const { call } = source;
      if (call) return query((statement) => call.run(statement), args);
      const callback = takeCallback(args);
      const result = attempt(() => source.outside(() => plainQuery(...args)));
      return callback ? callBack(result, callback) : result;
    },
  };
  surviveIdleErrors(pool);
  // A subclass's own query() has to run, and pg's, which it calls, joins through connect().
  return {
    source,
    proxy: passForClient(pool, overridesQuery(pool) ? { connect: members.connect } : members),
  };
}

function joinClient(client: PgClient & { readonly connectionParameters: object }): Joined {
  const plainQuery = client.query.bind(client);
  const wire = (): PgWire => new PgWire(client, plainQuery);
  const source = new Source(
    sqlDriver<PgWire>(POSTGRES, {
      isShared: true,
      maxConnections: () => 1,
      connect: (_, onLost) => (watchSocket(client, onLost), wire()),
      send,
      cancel: () => cancelOnPg(client, client.connectionParameters),
      release: (_, isBroken) => unwatchSocket(client, isBroken),
    }),
  );
  const run: Run = (statement) =>
    source.call ? source.call.run(statement) : source.outsideStatement(statement.sql, () => statement.perform(wire()));
  return { source, proxy: passForClient(client, { query: (...args: unknown[]) => clientQuery(run, args) }) };
}

export function joinPg(client: object): Joined | undefined {
  if (!hasMethods(client, 'connect', 'query', 'end')) return undefined;
  if ('idleCount' in client) return joinPool(client as unknown as Pool);
  return 'connectionParameters' in client ? joinClient(client as Parameters<typeof joinClient>[0]) : undefined;
}
