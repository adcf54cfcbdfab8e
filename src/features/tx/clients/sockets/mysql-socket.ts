import type { EventEmitter } from 'node:events';
import { overrideMethod } from '../../../../aop/index.js';
import { ignore } from '../../../../aop/support/promises.js';
import { hasMethods } from '../common/pass-for.js';
import { EmittingSocket } from './socket.js';

export interface MysqlConnection extends EventEmitter {
  readonly threadId: number;
  readonly config: object;
  readonly stream?: EventEmitter & { destroy(): void };
  query(...args: unknown[]): EventEmitter;
  execute(...args: unknown[]): EventEmitter;
  changeUser(...args: unknown[]): EventEmitter;
  reset(...args: unknown[]): EventEmitter;
  destroy(): void;
}

type MysqlClass = new (options: object) => MysqlConnection;

const SERVER_STATUS_IN_TRANS = 1;

/** A pool's connection has one or two classes of its own, which extend the plain one. */
function plainClassOf(connection: MysqlConnection): MysqlClass {
  let type: object = connection.constructor;
  while (hasMethods(Reflect.get(type, 'prototype'), 'release')) type = Object.getPrototypeOf(type) as object;
  return type as MysqlClass;
}

function destroy(connection: MysqlConnection): void {
  // mysql2 only ends its side, and then waits for the server to end the other.
  connection.destroy();
  connection.stream?.destroy();
}

/** A connection of mysql2, or of the older `mysql`, which gives no reports. */
export class MysqlSocket extends EmittingSocket<MysqlConnection> {
  #status: number | undefined;

  constructor(connection: MysqlConnection) {
    super(connection);
    if (!hasMethods(connection, 'addCommand')) return;
    overrideMethod(connection, 'addCommand', (add, [command]) => {
      if (hasMethods(command, 'doneInsert')) this.#readReportOf(command as object);
      return add(command);
    });
  }

  isOpen(): boolean | undefined {
    return this.#status === undefined ? undefined : (this.#status & SERVER_STATUS_IN_TRANS) !== 0;
  }

  override watch(onLost: (error: unknown) => void): void {
    this.#status = undefined;
    super.watch(onLost);
  }

  cancel(): Promise<void> {
    const { connection } = this;
    const config = Object.create(connection.config, { pool: { value: undefined } }) as object;
    const other = new (plainClassOf(connection))({ config }).on('error', ignore);
    return new Promise((resolve) => {
      const close = (): void => {
        connection.stream?.off('close', close);
        destroy(other);
        resolve();
      };
      connection.stream?.once('close', close);
      other.query(`KILL QUERY ${connection.threadId}`, close);
    });
  }

  protected close(): void {
    destroy(this.connection);
  }

  /** Each answer but rows has the server's status, and a statement that only gives rows cannot end a transaction. */
  #readReportOf(command: object): void {
    overrideMethod(command, 'doneInsert', (done, [header]) => {
      this.#status = (header as { serverStatus?: number } | null)?.serverStatus ?? this.#status;
      return done(header);
    });
  }
}

/** A connection of MariaDB's own connector, which Prisma uses. */
export class MariadbSocket extends EmittingSocket<EventEmitter & { info: { status: number }; destroy(): void }> {
  isOpen(): boolean {
    return (this.connection.info.status & SERVER_STATUS_IN_TRANS) !== 0;
  }

  protected close(): void {
    this.connection.destroy();
  }
}
