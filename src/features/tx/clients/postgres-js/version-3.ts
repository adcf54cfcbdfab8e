// The reserve() of version 3 of postgres.js can wait for ever once a connection has closed. So a transaction is one of its
// begin(), whose function never returns: the pool takes the connection back by itself when the transaction has ended.
import { Socket as NetSocket } from 'node:net';
import { ignore } from '../../../../aop/support/promises.js';
import type { Driver, Taking } from '../../core/driver.js';
import { deferred } from '../../../../aop/support/steps.js';
import { whileReplaced } from '../common/private-members.js';
import { POSTGRES } from '../sql/dialects.js';
import { sqlDriver } from '../sql/sql-driver.js';
import type { Query, Reserved, Sql } from './shapes.js';

interface Connection {
  /** A new function for each transaction. If it has `release`, the pool leaves the connection reserved after the end. */
  readonly reserved: { release?: boolean } | null;
  onclose: ((error: unknown) => void) | null;
  terminate(): void;
}

const ADMIN_SHUTDOWN = '57P01';

class Begun implements Reserved {
  readonly reportsAfterFailure = true;
  #sql: Sql | undefined;
  #connection: Connection | undefined;
  #reservation: Connection['reserved'] = null;
  readonly #borrowers = new Set<object>();
  #latest: Query | undefined;

  /** `client` is the plain client itself, whose own `unsafe` its `begin` calls at once. */
  async begin(client: Sql, plain: Sql, mode: string, taking: Taking): Promise<this> {
    const unsafe = client.unsafe.bind(client);
    const watched = (text: string, args: unknown, options: { onexecute(connection: Connection): unknown }): Query => {
      const onexecute = (connection: Connection): void => {
        options.onexecute(connection);
        [this.#connection, this.#reservation] = [connection, connection.reserved];
      };
      return (this.#latest = unsafe(text, args, { onexecute }));
    };
    const begun = deferred<Sql>();
    const hold = (sql: Sql): Promise<never> => (begun.resolve(sql), new Promise(ignore));
    whileReplaced(client, 'unsafe', watched, () => plain.begin(mode, hold)).catch(begun.reject);
    // Until it is active, BEGIN may be waiting behind the statement of another.
    taking.abort = () => void (!this.#sql && this.#latest?.active && this.destroy());
    this.#sql = await begun.promise;
    return this;
  }

  query(text: string): Query {
    return (this.#latest = this.#sql!.unsafe(text));
  }

  lend(): () => void {
    const borrower = {};
    this.#borrowers.add(borrower);
    return () => void this.#borrowers.delete(borrower);
  }

  send(text: string): unknown {
    if (text !== 'COMMIT' && text !== 'ROLLBACK') return this.query(text);
    // A COMMIT that failed has given the connection back, and the ROLLBACK that follows must not reach its next user.
    if (text === 'ROLLBACK' && !this.isOpen()) return undefined;
    // A connection that its borrower has not released is kept from the pool, to be destroyed.
    if (this.#borrowers.size > 0) this.#reservation!.release = true;
    return this.query(text);
  }

  isOpen(): boolean {
    return this.#connection !== undefined && this.#connection.reserved === this.#reservation;
  }

  watch(onLost: (error: unknown) => void): void {
    this.#connection!.onclose = onLost;
  }

  cancel(): unknown {
    return this.#latest?.cancel();
  }

  /** Leaves alone a connection that the pool has taken back. */
  destroy(): void {
    // postgres.js only ends its side of the socket, and keeps the pool's place until the server has ended the other.
    function end(this: NetSocket): void {
      this.destroy();
    }
    if (this.isOpen()) whileReplaced(NetSocket.prototype, 'end', end, () => this.#connection!.terminate());
  }
}

export function driverForVersion3(client: Sql, plain: Sql): Driver<Reserved> {
  const driver = sqlDriver<Begun>(POSTGRES, {
    maxConnections: () => client.options.max,
    connect(settings, taking) {
      const mode = POSTGRES.begin(settings)[0]!.slice('BEGIN'.length);
      const begin = (): Promise<Begun> => new Begun().begin(client, plain, mode, taking);
      // The next user of a connection that was killed during a statement is given that statement's error.
      return begin().catch((error: Error & { code?: string }) =>
        error.code === ADMIN_SHUTDOWN ? begin() : Promise.reject(error),
      );
    },
    socket: (begun) => begun,
    send: (begun, text) => begun.send(text),
    release: (begun) => begun.destroy(),
  });
  return { ...driver, begin: undefined };
}
