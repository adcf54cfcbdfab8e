// Kysely and Prisma hide their sockets, so a statement is cancelled by asking the server, through their pool.
import { POSTGRES, SQLITE, type Dialect } from './dialects.js';

export type Select = (sql: string) => Promise<readonly Record<string, unknown>[]>;

/** Gives the SQL that cancels this transaction's statement. The timeout is the transaction's, in seconds. */
export async function cancelSqlOf(
  dialect: Dialect,
  timeout: number | undefined,
  select: Select,
): Promise<string | undefined> {
  if (dialect === SQLITE) return undefined;
  if (dialect !== POSTGRES) {
    const [row] = await select('SELECT CAST(CONNECTION_ID() AS CHAR) AS id');
    return `KILL QUERY ${Number(row!.id)}`;
  }
  // The server's own limit is for when the pool has no connection left to ask with.
  const limit = timeout && `, set_config('statement_timeout', '${Math.ceil(timeout * 1000)}', true)`;
  const [row] = await select(`SELECT pg_backend_pid() AS id${limit ?? ''}`);
  return `SELECT pg_cancel_backend(${Number(row!.id)})`;
}
