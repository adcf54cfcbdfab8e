import { EventEmitter } from 'node:events';
import { classesFrom, overrideMethod, prototypeOf, type AnyFunction } from '../../../../aop/index.js';
import { ignore } from '../../../../aop/support/promises.js';
import type { Driver } from '../../core/driver.js';
import { unsupported } from '../../core/messages.js';
import { deferred, drive } from '../../../../aop/support/steps.js';
import type { Connection, Consumer, Executor, Provide, Result } from './kysely-executors.js';
import { hasMethods } from '../common/pass-for.js';
import { whileReplaced } from '../common/private-members.js';
import { withRemoteCancel } from '../sql/remote-cancel.js';
import type { Socket } from '../sockets/socket.js';
import { socketOf } from '../sockets/sockets.js';
import { dialectNamed, MYSQL, POSTGRES, SQLITE, type Dialect } from '../sql/dialects.js';
import { sqlDriver } from '../sql/sql-driver.js';

export interface Held {
  readonly connection: Connection;
  readonly giveBack: () => void;
}

const sockets = new WeakMap<Connection, Socket | undefined>();

function send(connection: Connection, sql: string): Promise<Result> {
  const node = { kind: 'RawNode', sqlFragments: [sql], parameters: [] };
  const query = { sql, parameters: [], query: node, queryId: { queryId: 'beanweave' } };
  return connection.executeQuery(query);
}

export function hold(provide: Provide, options?: unknown): Promise<Held> {
  const [taken, done] = [deferred<Held>(), deferred()];
  const consumer: Consumer = (connection) => (taken.resolve({ connection, giveBack: done.resolve }), done.promise);
  provide(consumer, options).catch(taken.reject);
  return taken.promise;
}

/** pg's client passes a notice on by emitting it, and is then the `this` of `emit`. */
function clientBehind(protocol: EventEmitter): unknown {
  const emitters: unknown[] = [];
  const [passOn] = protocol.listeners('notice') as AnyFunction[];
  function emit(this: unknown): void {
    emitters.push(this);
  }
  whileReplaced(EventEmitter.prototype, 'emit', emit, () => passOn?.({}));
  return emitters[0];
}

/**
 * Kysely keeps the driver's connection private, and without that none can be destroyed, cancelled or heard to die. The
 * command that pg or mysql2 makes for a statement is an emitter, and is handed the connection when it starts.
 */
async function findSocket(connection: Connection): Promise<void> {
  const found = (raw: unknown): void => void sockets.set(connection, socketOf(raw));
  const ownInit = Reflect.get(EventEmitter, 'init') as AnyFunction;
  function init(this: object, ...args: unknown[]): void {
    ownInit.apply(this, args);
    if (hasMethods(this, 'submit', 'handleReadyForQuery')) {
      overrideMethod(
        this,
        'submit',
        (submit, [protocol]) => (found(clientBehind(protocol as EventEmitter)), submit(protocol)),
      );
    } else if (hasMethods(this, 'start', 'doneInsert')) {
      overrideMethod(this, 'start', (start, [packet, raw]) => (found(raw), start(packet, raw)));
    }
  }
  sockets.set(connection, undefined);
  await whileReplaced(EventEmitter, 'init', init, () => send(connection, 'SELECT 1'));
}

/** Whether what follows BEGIN runs in the same transaction. */
async function holdsTransaction(dialect: Dialect, connection: Connection): Promise<boolean> {
  const ask = (sql: string): Promise<Result> => send(connection, sql);
  await ask('BEGIN');
  try {
    if (dialect.hasEnded) return !(await drive(dialect.hasEnded(ask)));
    await ask("SELECT set_config('beanweave.probe', 'held', true)");
    const { rows } = await ask("SELECT current_setting('beanweave.probe', true) AS probe");
    return rows[0]?.probe === 'held';
  } finally {
    await ask('ROLLBACK').catch(ignore);
  }
}

async function requireTransactions(dialect: Dialect, connection: Connection): Promise<void> {
  let cause: unknown;
  if (await holdsTransaction(dialect, connection).catch((error: unknown) => void (cause = error))) return;
  throw unsupported(
    "Kysely's dialect did not keep a transaction open from one statement to the next, as one over HTTP cannot.\n" +
      'Use a dialect that has a connection to the database.',
    cause,
  );
}

function dialectOf({ adapter }: Executor): Dialect {
  if (adapter.supportsOutput) return dialectNamed('mssql', 'Kysely');
  if (!adapter.supportsReturning) return MYSQL;
  // An adapter that extends PostgreSQL's may turn this off.
  const prototypes = [adapter, ...classesFrom(prototypeOf(adapter)).map(({ prototype }) => prototype as object)];
  return prototypes.some((each) => Reflect.get(each, 'supportsTransactionalDdl', adapter)) ? POSTGRES : SQLITE;
}

/** Kysely cannot be told to drop a connection. Its pool drops one that has died, and any other has to be clean. */
async function releaseBroken(dialect: Dialect, { connection, giveBack }: Held): Promise<void> {
  if (!sockets.get(connection)) {
    if (dialect === MYSQL) await send(connection, 'KILL CONNECTION_ID()').catch(ignore);
    await send(connection, 'ROLLBACK').catch(ignore);
  }
  giveBack();
}

export function kyselyDriver(executor: Executor, provide: Provide): Driver<Held> {
  const dialect = dialectOf(executor);
  const socket = ({ connection }: Held): Socket | undefined => sockets.get(connection);
  let isProven = false;
  const examine = async (connection: Connection): Promise<void> => {
    if (dialect !== SQLITE && !sockets.has(connection)) await findSocket(connection);
    isProven ||= sockets.get(connection) !== undefined || connection.constructor.name === 'SqliteConnection';
    if (!isProven) await requireTransactions(dialect, connection);
    isProven = true;
  };
  const driver = sqlDriver<Held>(dialect, {
    maxConnections: () => (dialect === SQLITE ? 1 : undefined),
    async connect(_, taking) {
      const held = await hold(provide);
      const examined = deferred();
      examine(held.connection).then(examined.resolve, examined.reject);
      socket(held)?.watch?.(examined.reject);
      taking.abort = () => examined.reject(undefined);
      try {
        await examined.promise;
      } catch (error) {
        socket(held)?.destroy?.();
        held.giveBack();
        throw error;
      }
      socket(held)?.unwatch?.();
      return held;
    },
    socket,
    send: async ({ connection }, sql) => (await send(connection, sql)).rows[0],
    release: (held, isBroken) => (isBroken ? releaseBroken(dialect, held) : held.giveBack()),
  });
  return withRemoteCancel(driver, {
    socket,
    select: async ({ connection }, sql) => (await send(connection, sql)).rows,
    withAnother: (use) => provide((other) => use((sql) => send(other, sql))),
  });
}
