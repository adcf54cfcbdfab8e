import type { EventEmitter } from 'node:events';
import { ignore } from '../../../../aop/support/promises.js';

/** A driver's own connection, whichever library holds it. */
export interface Socket {
  /** Whether a transaction is open, as the server last reported. */
  isOpen(): boolean | undefined;
  /** A statement that fails brings a report too, once `nextReport` has resolved. */
  readonly reportsAfterFailure?: boolean;
  nextReport?(): Promise<void> | undefined;
  /** Tells of the connection's death, until `unwatch`. */
  watch?(onLost: (error: unknown) => void): void;
  unwatch?(): void;
  /** Stops the running statement, without a connection from the pool, which may have none to spare. */
  cancel?(): unknown;
  /** Closes the connection without waiting for the server. */
  destroy?(): void;
}

/** For a connection that tells of its death in an `error` event, which with no listener would end the process. */
export abstract class EmittingSocket<Connection extends EventEmitter> implements Socket {
  #onLost: (error: unknown) => void = ignore;

  constructor(protected readonly connection: Connection) {}

  abstract isOpen(): boolean | undefined;
  protected abstract close(): void;

  watch(onLost: (error: unknown) => void): void {
    this.#onLost = onLost;
    this.connection.on('error', onLost);
  }

  unwatch(): void {
    this.connection.off('error', this.#onLost);
    this.#onLost = ignore;
  }

  destroy(): void {
    // A broken connection may have more errors to come.
    this.connection.on('error', ignore);
    this.close();
  }
}
