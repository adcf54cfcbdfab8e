import { CallLocal, isObject, type AnyFunction } from '../../../aop/index.js';
import { BeanweaveError } from '../../../errors.js';
import { quoteAll } from '../../../seam/index.js';
import type { Isolation } from '../attributes/words.js';
import type { Driver, Savepoints, TransactionSettings } from '../core/driver.js';
import { Source } from '../core/source.js';
import { attempt } from './common/callbacks.js';
import { hasMethods, type Joined } from './common/pass-for.js';
import { joinItselfIfNeeded, passForClient, unwatched, watchPlain } from './common/plain-client.js';
import { STANDARD_GRAMMAR } from './sql/grammars.js';
import { isRefusalOfAny } from './sql/refusals.js';
import { controlOf } from './sql/sql-text.js';

/** Serves a client that is not recognised. Each method may be async. What an adapter leaves out is refused. */
export interface TransactionAdapter<Client = unknown, Connection = unknown> {
  /** The client's methods that run a statement and return a promise. In a transaction they are called on its connection. */
  readonly methods: readonly string[];
  /**
   * Takes a connection and begins a transaction on it. If that fails, it gives the connection back. The signal aborts
   * when nobody waits for it any longer, and a connection that has not answered should then be destroyed.
   */
  begin(client: Client, settings: TransactionSettings, signal: AbortSignal): Connection | PromiseLike<Connection>;
  commit(connection: Connection): unknown;
  /**
   * Whether an error of `commit` is the database's own refusal. After any other the outcome is unknown. By default, the
   * errors of PostgreSQL, MySQL and SQLite are recognised.
   */
  isRefusal?(error: unknown): boolean;
  rollback(connection: Connection): unknown;
  /** Gives the connection back, or destroys it if it is broken. */
  release?(connection: Connection, isBroken: boolean): unknown;
  /** For `NESTED`. */
  readonly savepoints?: Savepoints<Connection>;
  /** Stops the running statement, for `timeout`. */
  cancel?(connection: Connection): unknown;
  /** Those that `begin` can give, beside `DEFAULT`. */
  readonly isolations?: readonly Isolation[];
  /** Whether `begin` can give a read-only transaction. */
  readonly hasReadOnly?: boolean;
  /** The client is a single connection, so transactions and other statements take turns. */
  readonly isOneConnection?: boolean;
}

const REQUIRED_METHODS = ['begin', 'commit', 'rollback'];

function check(client: object, adapter: TransactionAdapter): void {
  const names: unknown = isObject(adapter) ? adapter.methods : undefined;
  if (!Array.isArray(names) || names.length === 0 || !hasMethods(adapter, ...REQUIRED_METHODS)) {
    const message = `A transaction adapter needs a list of 'methods', and ${quoteAll(REQUIRED_METHODS)}.`;
    throw new BeanweaveError('BW_INVALID_VALUE', message);
  }
  const missing = adapter.methods.filter((name) => !hasMethods(client, name));
  if (missing.length === 0) return;
  throw new BeanweaveError('BW_INVALID_VALUE', `The adapter lists ${quoteAll(missing)}, which the data source lacks.`);
}

/** The client whose adapter is at work. What the adapter sends on that is its own business, and no user's statement. */
const adapting = new CallLocal<object>();

function driverOf(plain: object, adapter: TransactionAdapter): Driver {
  const adapted = <T>(work: () => T): T => adapting.run(plain, work);
  const { savepoints } = adapter;
  return {
    database: 'The transaction adapter',
    isolations: adapter.isolations ?? [],
    hasReadOnly: adapter.hasReadOnly ?? false,
    mayAbort: true,
    isSerial: adapter.isOneConnection ?? false,
    isShared: adapter.isOneConnection,
    savepoints: savepoints && {
      set: (connection, name) => adapted(() => savepoints.set(connection, name)),
      rollBackTo: (connection, name) => adapted(() => savepoints.rollBackTo(connection, name)),
      release: (connection, name) => adapted(() => savepoints.release(connection, name)),
    },
    cancel: adapter.cancel && ((connection) => adapted(() => adapter.cancel!(connection))),
    isRefusal: adapter.isRefusal?.bind(adapter) ?? isRefusalOfAny,
    maxConnections: () => undefined,
    connect({ isolation, readOnly }, taking) {
      const controller = new AbortController();
      taking.abort = () => controller.abort();
      const beginning = attempt(() => adapted(() => adapter.begin(plain, { isolation, readOnly }, controller.signal)));
      return beginning.finally(() => (taking.abort = undefined));
    },
    commit: async (connection) => (await adapted(() => adapter.commit(connection)), true),
    rollback: (connection) => adapted(() => adapter.rollback(connection)),
    release: (connection, isBroken) => adapted(() => adapter.release?.(connection, isBroken)),
    controlOf: (sql) => controlOf(sql, STANDARD_GRAMMAR),
    // Nothing can ask this database whether a transaction is open.
    reachOf: () => 'ordinary',
  };
}

export function joinWithAdapter(client: object, adapter: TransactionAdapter): Joined {
  check(client, adapter);
  const plain = unwatched(client, adapter.methods);
  const source = new Source(driverOf(plain, adapter));
  const route = (name: string, args: unknown[]): unknown => {
    const on = (connection: unknown): unknown =>
      adapting.run(plain, () => (Reflect.get(connection as object, name) as AnyFunction).apply(connection, args));
    const [sql] = args;
    const { call } = source;
    return call ? call.run({ sql, perform: on }) : source.outsideStatement(sql, () => on(plain));
  };
  const routes = adapter.methods.map((name) => [name, (...args: unknown[]) => attempt(() => route(name, args))]);
  const members = Object.fromEntries(routes) as object;
  joinItselfIfNeeded(source, client, adapter.methods[0]!);
  watchPlain(source, client, members, () => adapting.get() === plain);
  return { source, proxy: passForClient(client, members) };
}
