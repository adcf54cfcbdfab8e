// A transaction on postgres.js is a reserved connection. What lies beneath that differs between versions 3 and 4.
import { Socket as NetSocket } from 'node:net';
import type { Driver } from '../../core/driver.js';
import { whileReplaced } from '../common/private-members.js';
import type { Socket } from '../sockets/socket.js';
import { POSTGRES } from '../sql/dialects.js';
import { sqlDriver } from '../sql/sql-driver.js';

export type Handler = (query: Query) => void;

/** A promise that starts when it is awaited, by giving itself to its handler. */
export interface Query extends Promise<unknown> {
  strings: readonly string[];
  readonly args: readonly unknown[];
  readonly parts?: readonly Query[];
  handler: Handler;
  readonly executed: boolean;
  active: boolean;
  cancelled?: unknown;
  readonly streaming?: boolean;
  readonly cursorRows?: number;
  readonly cursorFn?: (rows: unknown) => unknown;
  readonly connection?: ConnectionOf4;
  resolve(result: unknown): void;
  reject(error: unknown): void;
  cancel(): unknown;
  cursor(rows?: number): AsyncIterable<unknown>;
}

export interface Sql {
  (...args: unknown[]): unknown;
  readonly options: { readonly max: number };
  readonly CLOSE: object;
  unsafe(text: string, ...rest: unknown[]): Query;
  file(path: string, ...rest: unknown[]): Query;
  begin(...args: unknown[]): Promise<unknown>;
  reserve(): Promise<Sql & { release(): void }> & { cancel?(): unknown };
  largeObject(...args: unknown[]): Promise<unknown>;
}

interface ConnectionOf3 {
  onclose: ((error: unknown) => void) | null;
  terminate(): void;
}

interface ConnectionOf4 {
  readonly status: string;
  readonly lease: { readonly closed: Promise<never> } | null;
  destroy(): void;
}

/** Version 3 only ends its side of the socket, and keeps the pool's place until the server has ended the other. */
function terminate(connection: ConnectionOf3): void {
  function end(this: NetSocket): void {
    this.destroy();
  }
  whileReplaced(NetSocket.prototype, 'end', end, () => connection.terminate());
}

export class Reserved implements Socket {
  readonly reportsAfterFailure = true;
  #latest: Query | undefined;
  #onLost: ((error: unknown) => void) | undefined;
  #isClosed = false;
  #of3: ConnectionOf3 | undefined;
  /** Version 4 shows its connection on a query that has been sent. */
  #first: Query | undefined;

  constructor(private readonly sql: Sql & { release(): void }) {}

  /** A query on this connection, which has yet to be awaited. */
  query(text: string): Query {
    return (this.#latest = this.sql.unsafe(text));
  }

  async send(text: string): Promise<unknown> {
    if (this.#first) return this.query(text);
    const onClose = (error: unknown): void => {
      this.#isClosed = true;
      this.#onLost?.(error);
    };
    const onexecute = (connection: ConnectionOf3): unknown =>
      (this.#of3 = Object.assign(connection, { onclose: onClose }));
    const result = await (this.#first = this.sql.unsafe(text, [], { onexecute }));
    this.#first.connection?.lease?.closed.catch(onClose);
    return result;
  }

  isOpen(): boolean | undefined {
    const status = this.#first?.connection?.status;
    return status === undefined ? undefined : status !== 'I';
  }

  watch(onLost: (error: unknown) => void): void {
    this.#onLost = onLost;
  }

  cancel(): unknown {
    return this.#latest?.cancel();
  }

  destroy(): void {
    if (this.#isClosed) return;
    this.#first?.connection?.destroy();
    if (!this.#of3) return;
    this.#isClosed = true;
    terminate(this.#of3);
  }

  release(): void {
    this.#onLost = undefined;
    // Version 3 has put a closed connection back by itself, and may have opened it again for somebody else.
    if (this.#of3 && this.#isClosed) return;
    if (this.#of3) this.#of3.onclose = null;
    this.sql.release();
  }
}

export function postgresJsDriver(sql: Sql): Driver<Reserved> {
  return sqlDriver<Reserved>(POSTGRES, {
    maxConnections: () => sql.options.max,
    async connect(_, taking) {
      const reserving = sql.reserve();
      taking.abort = () => void reserving.cancel?.();
      return new Reserved(await reserving);
    },
    socket: (reserved) => reserved,
    send: (reserved, text) => reserved.send(text),
    release: (reserved) => reserved.release(),
  });
}
