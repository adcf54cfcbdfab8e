// Where a library hides its socket, a statement is cancelled by asking the server, through the library's pool.
import type { Driver } from '../../core/driver.js';
import type { Link } from './sql-driver.js';

export interface Remote<Connection> extends Pick<Link<Connection>, 'socket'> {
  select(connection: Connection, sql: string): PromiseLike<readonly Record<string, unknown>[]>;
  /** Lends another connection of the pool. */
  withAnother(use: (send: (sql: string) => PromiseLike<unknown>) => Promise<unknown>): unknown;
}

/** The timeout is the transaction's, in seconds. */
async function cancelSqlOf<C>(database: string, remote: Remote<C>, connection: C, timeout?: number): Promise<string> {
  if (database === 'MySQL') {
    const [row] = await remote.select(connection, 'SELECT CAST(CONNECTION_ID() AS CHAR) AS id');
    return `KILL QUERY ${Number(row!.id)}`;
  }
  // The server's own limit is for when the pool has no connection left to ask with.
  const limit = timeout && `, set_config('statement_timeout', '${Math.ceil(timeout * 1000)}', true)`;
  const [row] = await remote.select(connection, `SELECT pg_backend_pid() AS id${limit ?? ''}`);
  return `SELECT pg_cancel_backend(${Number(row!.id)})`;
}

export function withRemoteCancel<C extends object>(driver: Driver<C>, remote: Remote<C>): Driver<C> {
  const { cancel } = driver;
  if (!cancel) return driver;
  const cancelSql = new WeakMap<C, string>();
  const prepareCancel = async (connection: C, timeout?: number): Promise<void> => {
    if (cancelSql.has(connection) || remote.socket(connection)?.cancel) return;
    cancelSql.set(connection, await cancelSqlOf(driver.database, remote, connection, timeout));
  };
  return {
    ...driver,
    prepareCancel,
    async begin(connection, settings) {
      await driver.begin?.(connection, settings);
      if (settings.mayBeCancelled) await prepareCancel(connection, settings.timeout);
    },
    cancel(connection) {
      if (!cancelSql.has(connection)) return cancel(connection);
      // By the time that there is another connection, this one may be running somebody else's statement.
      return remote.withAnother(async (send) => cancelSql.has(connection) && (await send(cancelSql.get(connection)!)));
    },
    release(connection, isBroken) {
      cancelSql.delete(connection);
      return driver.release(connection, isBroken);
    },
  };
}
