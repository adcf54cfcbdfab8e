// postgres.js, as far as it has to be known.
import type { Socket } from '../sockets/socket.js';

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
  resolve(result: unknown): void;
  reject(error: unknown): void;
  cancel(): unknown;
  cursor(rows?: number): AsyncIterable<unknown>;
}

export interface Sql {
  (...args: unknown[]): unknown;
  readonly options: { readonly max: number; readonly path?: string | false; readonly socket?: unknown };
  readonly CLOSE: object;
  unsafe(text: string, ...rest: unknown[]): Query;
  file(path: string, ...rest: unknown[]): Query;
  begin(...args: unknown[]): Promise<unknown>;
  reserve(): Promise<Sql & { release(): void }> & { cancel?(): unknown };
  largeObject(...args: unknown[]): Promise<unknown>;
}

/** The connection of a transaction. */
export interface Reserved extends Socket {
  /** A query on this connection, which has yet to be awaited. */
  query(text: string): Query;
  /** Notes that somebody has been lent the connection, until the function that it returns is called. */
  lend?(): () => void;
}
