// A transaction on version 4 of postgres.js is a reserved connection.
import type { Driver } from '../../core/driver.js';
import { POSTGRES } from '../sql/dialects.js';
import { sqlDriver } from '../sql/sql-driver.js';
import { requestCancel, type Backend } from './cancel-request.js';
import type { Query, Reserved, Sql } from './shapes.js';

interface Connection extends Backend {
  readonly status: string;
  readonly lease: { readonly closed: Promise<never> } | null;
  destroy(): void;
}

class Reservation implements Reserved {
  readonly reportsAfterFailure = true;
  #first: Query | undefined;
  #latest: Query | undefined;
  #onLost: ((error: unknown) => void) | undefined;
  #cancelling: AbortController | undefined;

  constructor(
    readonly sql: Sql & { release(): void },
    private readonly options: Sql['options'],
  ) {}

  /** It shows on a query that has been sent. */
  get #connection(): Connection | undefined {
    return (this.#first as { connection?: Connection } | undefined)?.connection;
  }

  query(text: string): Query {
    return (this.#latest = this.sql.unsafe(text));
  }

  async send(text: string): Promise<unknown> {
    if (this.#first) return this.query(text);
    const result = await (this.#first = this.query(text));
    this.#connection?.lease?.closed.catch((error: unknown) => this.#onLost?.(error));
    return result;
  }

  isOpen(): boolean | undefined {
    return this.#connection && this.#connection.status !== 'I';
  }

  watch(onLost: (error: unknown) => void): void {
    this.#onLost = onLost;
  }

  cancel(): unknown {
    // Only postgres.js knows how to use a socket of the user's own.
    if (this.options.socket || !this.#connection) return this.#latest?.cancel();
    return requestCancel(this.#connection, this.options.path, (this.#cancelling = new AbortController()).signal);
  }

  destroy(): void {
    this.#cancelling?.abort();
    this.#connection?.destroy();
  }
}

export function driverForVersion4(sql: Sql): Driver<Reserved> {
  return sqlDriver<Reservation>(POSTGRES, {
    maxConnections: () => sql.options.max,
    async connect(_, taking) {
      const reserving = sql.reserve();
      taking.abort = () => void reserving.cancel?.();
      return new Reservation(await reserving, sql.options);
    },
    socket: (reservation) => reservation,
    send: (reservation, text) => reservation.send(text),
    release: (reservation) => reservation.sql.release(),
  });
}
