import { isObject, type AnyFunction } from '../../../aop/index.js';
import { BeanweaveError } from '../../../errors.js';
import { quoteAll } from '../../../seam/index.js';
import type { Isolation } from '../attributes/words.js';
import type { Driver, Savepoints, TransactionSettings } from '../core/driver.js';
import { Source } from '../core/source.js';
import { attempt } from './callbacks.js';
import { hasMethods, passFor, passForClient, type Joined } from './pass-for.js';
import { controlOf, STANDARD_GRAMMAR } from './sql-text.js';

/** Serves a client that is not recognised. Each method may be async. What an adapter leaves out is refused. */
export interface TransactionAdapter<Client = unknown, Connection = unknown> {
  /** The client's methods that run a statement and return a promise. In a transaction they are called on its connection. */
  readonly methods: readonly string[];
  /** Takes a connection and begins a transaction on it. If that fails, it gives the connection back. */
  begin(client: Client, settings: TransactionSettings): Connection | PromiseLike<Connection>;
  commit(connection: Connection): unknown;
  rollback(connection: Connection): unknown;
  /** Gives the connection back, or destroys it if it is broken. */
  release?(connection: Connection, isBroken: boolean): unknown;
  /** For `NESTED`. */
  readonly savepoints?: Savepoints<Connection>;
  /** Stops the running statement, for `timeout`. */
  cancel?(connection: Connection): unknown;
  /** Those that `begin` can give, beside `DEFAULT`. */
  readonly isolations?: readonly Isolation[];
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

export function joinWithAdapter(client: object, adapter: TransactionAdapter): Joined {
  check(client, adapter);
  // The adapter gets the methods as they are now, even if the proxy's have to be put on the client itself.
  const unjoined = adapter.methods.map((name) => [name, (Reflect.get(client, name) as AnyFunction).bind(client)]);
  const plain = passFor(client, Object.fromEntries(unjoined) as object);
  const driver: Driver = {
    database: 'The transaction adapter',
    isolations: adapter.isolations ?? [],
    hasReadOnly: adapter.hasReadOnly ?? false,
    isSerial: adapter.isOneConnection ?? false,
    isShared: adapter.isOneConnection,
    savepoints: adapter.savepoints,
    cancel: adapter.cancel?.bind(adapter),
    maxConnections: () => undefined,
    begin: ({ isolation, readOnly }) => attempt(() => adapter.begin(plain, { isolation, readOnly })),
    commit: async (connection) => (await adapter.commit(connection), true),
    rollback: (connection) => adapter.rollback(connection),
    release: (connection, isBroken) => adapter.release?.(connection, isBroken),
    controlOf: (sql) => controlOf(sql, STANDARD_GRAMMAR),
  };
  const source = new Source(driver);
  const route = (name: string, args: unknown[]): unknown => {
    const on = (connection: unknown): unknown =>
      (Reflect.get(connection as object, name) as AnyFunction).apply(connection, args);
    const [sql] = args;
    const { call } = source;
    return call ? call.run({ sql, perform: on }) : source.outsideStatement(sql, () => on(plain));
  };
  const members = adapter.methods.map((name) => [name, (...args: unknown[]) => attempt(() => route(name, args))]);
  return { source, proxy: passForClient(client, Object.fromEntries(members) as object) };
}
