// The forms of pg's `query`, for a connection whose statements take turns.
import { AsyncResource } from 'node:async_hooks';
import type { Readable } from 'node:stream';
import { isObject, overrideMethod } from '../../../../aop/index.js';
import type { Statement } from '../../core/driver.js';
import type { Lease } from '../../core/lease.js';
import { wrongState } from '../../core/messages.js';
import { deferred } from '../../../../aop/support/steps.js';
import { attempt, callBack, emitHere, promised, takeCallback, type Callback } from '../common/callbacks.js';
import { hasMethods, passFor } from '../common/pass-for.js';
import { withoutCallback, type PgWire } from './pg-wire.js';
import type { PgClient } from '../sockets/pg-socket.js';
import { failWithSocket } from '../sockets/sockets.js';
import { readAhead } from '../common/streams.js';

/** A cursor, a stream or a Query, which pg drives through its methods. */
interface Submittable extends Partial<Readable> {
  readonly text?: string;
  readonly state?: string;
  callback?: Callback;
  handleError(error: unknown, connection?: unknown): void;
}

export type Run = (statement: Statement<PgWire>) => unknown;

function textOf(query: unknown): unknown {
  return isObject(query) ? Reflect.get(query, 'text') : query;
}

/**
 * A cursor ignores a close() that comes before pg has it, so that is put off until its turn has come. Gives what is to
 * happen when something else needs the connection.
 */
function watchCursor(cursor: Submittable, handedOver: Promise<void>): () => void {
  let isClosing = false;
  overrideMethod(cursor, 'close', (close, args) => {
    isClosing = true;
    const closed = handedOver.then(() => close(...args));
    return args[0] ? undefined : closed;
  });
  return () => {
    if (isClosing || cursor.state === 'done') return;
    throw wrongState("A cursor is open on the transaction's connection.\nClose it before the next statement.");
  };
}

function submit(run: Run, query: Submittable, callback: Callback | undefined): Submittable {
  let isSubmitted = false;
  const handedOver = deferred();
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
      handedOver.resolve();
    });
  };
  const hurryCursor =
    !isStream && hasMethods(query, 'read', 'close') ? watchCursor(query, handedOver.promise) : undefined;
  const hurry = isStream ? () => readAhead(query as Readable) : hurryCursor;
  const own = query.callback ?? callback;
  if (own) query.callback = AsyncResource.bind(own);
  emitHere(query);
  attempt(() => run({ sql: query.text, perform, hurry })).catch((error: unknown) => {
    handedOver.resolve();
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

/** A pool gives a query object a callback, and the caller a promise of its result. */
export function poolQuery(run: Run, args: unknown[]): unknown {
  const [first] = args;
  const isQueryObject = hasMethods(first, 'submit') && !hasMethods(first, 'read') && !hasMethods(first, 'pipe');
  if (!isQueryObject) return query(run, args);
  const callback = takeCallback(args);
  const result = promised((done) => submit(run, first as Submittable, done)).then(([value]) => value);
  return callback ? callBack(result, callback) : result;
}

/** Unlike a pool, a client also takes its callback from the query's settings. */
export function clientQuery(run: Run, [first, ...rest]: unknown[]): unknown {
  const isSettings = isObject(first) && !('submit' in first) && 'callback' in first;
  if (!isSettings) return query(run, [first, ...rest]);
  return query(run, [withoutCallback(first), ...rest], first.callback as Callback | undefined);
}

export const answerTo = (command: string): object => ({ command, rowCount: null, oid: null, rows: [], fields: [] });

/** Passes for the transaction's connection, in the hands of the one who has borrowed it. */
export function lendPg(lease: Lease<unknown>, client: PgClient, wireOf: (held: never) => PgWire): PgClient {
  const run: Run = (statement) =>
    lease.run({ ...statement, perform: (held) => statement.perform(wireOf(held as never)) }, answerTo);
  return passFor(client, {
    query: (...args: unknown[]) => clientQuery(run, args),
    release: (error?: unknown) => lease.release(Boolean(error)),
    end: () => Promise.resolve(lease.release(true)),
  });
}
