// Drizzle sends everything through its session's client, so the proxy's session has that client's proxy.
import { isObject, overrideMethod, type AnyFunction } from '../../../aop/index.js';
import { BeanweaveError } from '../../../errors.js';
import { unsupported } from '../core/messages.js';
import { hasMethods, passFor, type Joined } from './common/pass-for.js';
import { requireMembers } from './common/private-members.js';

interface Drizzle {
  readonly _: object;
  readonly $client?: object;
  readonly query: Record<string, object>;
  readonly session: { readonly client: object; transaction: AnyFunction; prepareQuery: AnyFunction };
}

type Join = (client: object) => Joined | undefined;

/** Drizzle wraps whatever its client throws, which would hide the code of a refusal. */
function unwrap(error: unknown): never {
  const isWrapper = error instanceof Error && 'query' in error && 'params' in error;
  throw isWrapper && error.cause instanceof BeanweaveError ? error.cause : error;
}

function withOwnErrors(prepared: object): object {
  if (hasMethods(prepared, 'queryWithCache')) {
    overrideMethod(prepared, 'queryWithCache', (original, args) =>
      (original(...args) as Promise<unknown>).catch(unwrap),
    );
  }
  return prepared;
}

export function joinDrizzle(candidate: object, join: Join): Joined | undefined {
  if (!hasMethods(candidate, 'select', 'insert', 'selectDistinct') || !('session' in candidate)) return undefined;
  const db = candidate as Drizzle;
  // With replicas, the methods are closures over the databases that it was given.
  const inner = '$primary' in db || !isObject(db.session.client) ? undefined : join(db.session.client);
  if (!inner) {
    throw unsupported(
      'Drizzle has transactions here over node-postgres, postgres.js, mysql2 and better-sqlite3, without replicas.\n' +
        "Give the transaction manager an 'adapter'.",
    );
  }
  requireMembers('Drizzle', '0.45', db, ['_', 'query', 'session.transaction', 'session.prepareQuery']);
  const { source, proxy: client, lend } = inner;
  const sessionOn = (itsClient: object): object => {
    const prepareQuery = (...args: unknown[]): object =>
      withOwnErrors(db.session.prepareQuery.apply(made, args) as object);
    const made: object = passFor(db.session, { client: itsClient, prepareQuery, transaction });
    return made;
  };
  const run = (on: object, args: unknown[]): Promise<unknown> =>
    db.session.transaction.apply(on, args) as Promise<unknown>;
  /** From a pool Drizzle takes a connection by itself. A client that is one connection has to be lent to it. */
  const runOnLent = (args: unknown[]): Promise<unknown> => {
    const lease = source.lease()!;
    return run(sessionOn(lend!(lease)), args).finally(() => lease.release());
  };
  function transaction(...args: unknown[]): unknown {
    if (source.driver.isSynchronous) return source.asLibrary(() => run(session, args));
    return source
      .asLibrary(() => (lend && source.isInTransaction ? runOnLent(args) : run(session, args)))
      .catch(unwrap);
  }
  const session = sessionOn(client);
  const tables = Object.entries(db.query).map(([name, table]) => [name, passFor(table, { session })] as const);
  // mysql2 has two interfaces, and the session always has the one with promises.
  const isSameClient = db.$client === db.session.client;
  const $client: unknown = isSameClient ? client : (Reflect.get(client, 'pool') ?? Reflect.get(client, 'connection'));
  return {
    source,
    proxy: passFor(db, { session, $client, _: passFor(db._, { session }), query: Object.fromEntries(tables) }),
  };
}
