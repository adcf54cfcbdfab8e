// A managed transaction on Prisma is one of its interactive transactions, whose callback waits for the outcome.
import { ignore } from '../../../../aop/support/promises.js';
import { messageOf } from '../../../../errors.js';
import type { Isolation } from '../../attributes/words.js';
import type { Driver, Taking, TransactionSettings } from '../../core/driver.js';
import { unsupported } from '../../core/messages.js';
import { deferred } from '../../../../aop/support/steps.js';
import { passFor } from '../common/pass-for.js';
import { withTakeOver, type AdapterFactory, type PooledConnection } from './prisma-sockets.js';
import { withRemoteCancel } from '../sql/remote-cancel.js';
import type { Socket } from '../sockets/socket.js';
import { socketOf } from '../sockets/sockets.js';
import { MYSQL, POSTGRES, SQLITE, type Dialect } from '../sql/dialects.js';
import { isOrWraps } from '../sql/refusals.js';
import { sqlDriver } from '../sql/sql-driver.js';

export interface Request {
  readonly action: string;
  readonly args: unknown;
  readonly transaction?: unknown;
}

export interface Prisma {
  readonly _activeProvider: string;
  readonly _originalClient: Prisma;
  readonly _extensions: unknown;
  readonly _runtimeDataModel: { readonly models: object };
  readonly _engineConfig: { readonly adapter?: AdapterFactory };
  _request(request: Request): Promise<unknown>;
  _executeRequest(request: Request): Promise<unknown>;
  _createPrismaPromise(run: (transaction: unknown) => unknown): PromiseLike<unknown>;
  $extends(extension: object): Prisma;
  $transaction(work: unknown, options?: { readonly isolationLevel?: string | undefined }): Promise<unknown>;
  $executeRawUnsafe(sql: string): PromiseLike<unknown>;
  $queryRawUnsafe(sql: string): PromiseLike<Record<string, unknown>[]>;
}

interface Begun {
  /** Prisma's client for the transaction, without the user's extensions. */
  readonly client: Prisma;
  /** What marks a request as the transaction's. */
  readonly transaction: unknown;
  readonly end: (commits: boolean) => Promise<unknown>;
}

export interface Held extends Begun {
  /** The driver's connection, where that could be taken over. */
  readonly pooled: PooledConnection | undefined;
}

/** Prisma's own limits would end a transaction that was given none. */
const UNLIMITED = { maxWait: 2 ** 31 - 1, timeout: 2 ** 31 - 1 };
const ROLLBACK = new Error('rolled back');

export function levelName(isolation: Isolation): string | undefined {
  const words = isolation.split('_').map((word) => word[0] + word.slice(1).toLowerCase());
  return isolation === 'DEFAULT' ? undefined : words.join('');
}

/** Adapters over HTTP, as for Neon and D1, say that they have no interactive transactions. */
function withCodeIfUnsupported(error: unknown): unknown {
  if (!/not support.*transaction|transaction.*not support/i.test(messageOf(error))) return error;
  return unsupported(
    "Prisma's adapter cannot hold a transaction.\nUse one that has a connection to the database.",
    error,
  );
}

async function open(prisma: Prisma, isolationLevel: string | undefined): Promise<Begun> {
  const [begun, outcome] = [deferred<Begun>(), deferred()];
  const end = (commits: boolean): Promise<unknown> => {
    if (commits) outcome.resolve();
    else outcome.reject(ROLLBACK);
    return ended;
  };
  const callback = async (client: Prisma): Promise<void> => {
    const transaction = await client._createPrismaPromise((own) => Promise.resolve(own));
    begun.resolve({ client, transaction, end });
    await outcome.promise;
  };
  const ended = prisma.$transaction(callback, { ...UNLIMITED, isolationLevel });
  ended.catch(begun.reject);
  return begun.promise;
}

async function connect(prisma: Prisma, isolationLevel: string | undefined, taking: Taking): Promise<Held> {
  let pooled: PooledConnection | undefined;
  let isAborted = false;
  const discard = (): void => {
    socketOf(pooled)?.destroy?.();
    void Promise.resolve(pooled?.release(true)).catch(ignore);
    pooled = undefined;
  };
  const takeOver = (connection: PooledConnection, poolOptions: object | undefined): object => {
    if (isAborted) {
      connection.release();
      throw ROLLBACK;
    }
    socketOf((pooled = connection), poolOptions);
    return passFor(connection, { release: ignore });
  };
  taking.abort = () => ((isAborted = true), discard());
  try {
    const begun = await withTakeOver(prisma._engineConfig.adapter, takeOver, () => open(prisma, isolationLevel));
    taking.abort = ignore;
    return { ...begun, pooled };
  } catch (error) {
    discard();
    throw withCodeIfUnsupported(error);
  }
}

function readOnlySql(dialect: Dialect, settings: TransactionSettings): readonly string[] {
  if (!settings.readOnly) return [];
  if (dialect === POSTGRES) return ['SET TRANSACTION READ ONLY'];
  // MySQL cannot change a transaction that has begun, so the empty one is replaced.
  return dialect === MYSQL ? ['COMMIT', ...dialect.begin(settings)] : dialect.begin(settings).slice(1);
}

/** Prisma keeps only the code of the errors that it knows, such as those of a constraint or a conflict. */
function isRefusal(error: unknown): boolean {
  return (
    POSTGRES.isRefusal(error) ||
    isOrWraps(error, ({ code, originalCode }) =>
      /^(P20(02|03|34)|2[23]...|40(001|P01))$/.test(String(originalCode ?? code)),
    )
  );
}

export function prismaDriver(prisma: Prisma, dialect: Dialect): Driver<Held> {
  const { adapter } = prisma._engineConfig;
  const send = async ({ client }: Held, sql: string): Promise<unknown> => client.$executeRawUnsafe(sql);
  const socket = ({ pooled }: Held): Socket | undefined => socketOf(pooled);
  const end = async (held: Held, settings: TransactionSettings, commits: boolean): Promise<unknown> => {
    const before = dialect.beforeEnd?.(settings);
    if (before) await send(held, before).catch(ignore);
    if (!commits || dialect !== SQLITE) return held.end(commits);
    // After a COMMIT that fails Prisma sends no ROLLBACK, which SQLite needs. So Prisma only commits an empty transaction.
    await send(held, 'COMMIT');
    await send(held, 'BEGIN').catch(ignore);
    return held.end(true).catch(ignore);
  };
  const poolSize = adapter?.provider === 'postgres' && adapter.config ? (adapter.config.max ?? 10) : undefined;
  const driver = sqlDriver<Held>(dialect, {
    isShared: dialect === SQLITE,
    maxConnections: () => poolSize,
    connect: ({ isolation }, taking) => connect(prisma, levelName(isolation), taking),
    socket,
    send,
    async release(held, isBroken) {
      // Prisma rolls back a transaction that is still open, and the connection is not free before that.
      const ending = held.end(false).catch(ignore);
      if (!isBroken) await ending;
      await held.pooled?.release(isBroken);
    },
  });
  const joined: Driver<Held> = {
    ...driver,
    isRefusal: dialect === SQLITE ? dialect.isRefusal : isRefusal,
    async begin(held, settings) {
      for (const sql of readOnlySql(dialect, settings)) await send(held, sql);
    },
    commit: (held, settings) => end(held, settings, true).then(() => true),
    rollback: (held, settings) =>
      end(held, settings, false).catch((error: unknown) => {
        if (error !== ROLLBACK && !isRefusal(error)) throw error;
      }),
  };
  return withRemoteCancel(joined, {
    socket,
    select: ({ client }, sql) => client.$queryRawUnsafe(sql),
    withAnother: (use) => prisma.$transaction((other: Prisma) => use((sql) => other.$executeRawUnsafe(sql))),
  });
}
