// A request of Prisma's is given the interactive transaction as it is sent, beneath all extensions. So Prisma never
// batches it with the lookups of other callers.
import { ignore } from '../../../aop/support/promises.js';
import { isObject, type AnyFunction } from '../../../aop/index.js';
import { ISOLATIONS, type Isolation } from '../attributes/words.js';
import type { BeginSettings, Driver } from '../core/driver.js';
import { requireSameSettings } from '../core/lease.js';
import { unsupported } from '../core/messages.js';
import { Source } from '../core/source.js';
import { deferred } from '../core/steps.js';
import { dialectNamed, MYSQL, POSTGRES, SQLITE, sqlDriver, type Dialect } from './dialects.js';
import { hasMethods, passForClient, type Joined } from './pass-for.js';
import { cancelSqlOf } from './remote-cancel.js';

interface Request {
  readonly action: string;
  readonly args: unknown;
  readonly transaction?: unknown;
}

interface Prisma {
  readonly _activeProvider: string;
  readonly _originalClient: Prisma;
  readonly _extensions: unknown;
  readonly _runtimeDataModel: { readonly models: object };
  readonly _engineConfig: { readonly adapter?: { readonly provider?: string; readonly config?: { max?: number } } };
  _executeRequest(request: Request): Promise<unknown>;
  _createPrismaPromise(run: (transaction: unknown) => unknown): PromiseLike<unknown>;
  $extends(extension: object): Prisma;
  $transaction(work: unknown, options?: { readonly isolationLevel?: string | undefined }): Promise<unknown>;
  $executeRawUnsafe(sql: string): PromiseLike<unknown>;
  $queryRawUnsafe(sql: string): PromiseLike<Record<string, unknown>[]>;
}

interface Held {
  /** Prisma's client for the transaction, without the user's extensions. */
  readonly client: Prisma;
  /** What marks a request as the transaction's. */
  readonly transaction: unknown;
  readonly end: (commits: boolean) => Promise<unknown>;
  cancelSql?: string | undefined;
}

/** Prisma's own limits would end a transaction that was given none. */
const UNLIMITED = { maxWait: 2 ** 31 - 1, timeout: 2 ** 31 - 1 };
const ROLLBACK = new Error('rolled back');
const JOINED_METHODS = [
  '$executeRaw',
  '$executeRawUnsafe',
  '$queryRaw',
  '$queryRawUnsafe',
  '$queryRawTyped',
  '$transaction',
  '$extends',
];

function levelName(isolation: Isolation): string | undefined {
  const words = isolation.split('_').map((word) => word[0] + word.slice(1).toLowerCase());
  return isolation === 'DEFAULT' ? undefined : words.join('');
}

/** Prisma's transaction lasts as long as its callback, so that waits for a promise. */
function open(prisma: Prisma, isolation: Isolation): Promise<Held> {
  const [begun, outcome] = [deferred<Held>(), deferred()];
  const end = (commits: boolean): Promise<unknown> => {
    if (commits) outcome.resolve();
    else outcome.reject(ROLLBACK);
    return ended;
  };
  const callback = async (client: Prisma): Promise<void> => {
    begun.resolve({ client, transaction: await client._createPrismaPromise((own) => Promise.resolve(own)), end });
    await outcome.promise;
  };
  const ended = prisma.$transaction(callback, { ...UNLIMITED, isolationLevel: levelName(isolation) });
  ended.catch(begun.reject);
  return begun.promise;
}

function readOnlySql(dialect: Dialect, settings: BeginSettings): readonly string[] {
  if (!settings.readOnly) return [];
  if (dialect === POSTGRES) return ['SET TRANSACTION READ ONLY'];
  // MySQL cannot change a transaction that has begun, so the empty one is replaced.
  return dialect === MYSQL ? ['COMMIT', ...dialect.begin(settings)] : dialect.begin(settings).slice(1);
}

/** Whether the server refused a COMMIT, for a constraint or a conflict, rather than not answering. */
function isRefusal(error: unknown): boolean {
  if (!isObject(error)) return false;
  const { code, originalCode, cause } = error as Record<string, unknown>;
  return /^(P20(02|03|34)|23...|40...|SQLITE_\w+)$/.test(String(originalCode ?? code)) || isRefusal(cause);
}

function driverOf(prisma: Prisma, dialect: Dialect): Driver<Held> {
  const { adapter } = prisma._engineConfig;
  const send = async ({ client }: Held, sql: string): Promise<unknown> => client.$executeRawUnsafe(sql);
  const cancel = (held: Held): unknown =>
    held.cancelSql &&
    prisma.$transaction(async (other: Prisma) => held.cancelSql && (await other.$executeRawUnsafe(held.cancelSql)));
  const release = (held: Held): void => {
    held.cancelSql = undefined;
    held.end(false).catch(ignore);
  };
  const end = async (held: Held, settings: BeginSettings, commits: boolean): Promise<unknown> => {
    const before = dialect.beforeEnd?.(settings);
    if (before) await send(held, before).catch(ignore);
    return held.end(commits);
  };
  const prepareCancel = async (held: Held, timeout?: number): Promise<void> => {
    held.cancelSql ??= await cancelSqlOf(dialect, timeout, async (sql) => held.client.$queryRawUnsafe(sql));
  };
  const poolSize = adapter?.provider === 'postgres' && adapter.config ? (adapter.config.max ?? 10) : undefined;
  return {
    ...sqlDriver<Held>(dialect, {
      isShared: dialect === SQLITE,
      maxConnections: () => poolSize,
      connect: ({ isolation }) => open(prisma, isolation),
      send,
      cancel: dialect === SQLITE ? undefined : cancel,
      release,
    }),
    prepareCancel,
    async begin(settings) {
      const held = await open(prisma, settings.isolation);
      try {
        for (const sql of readOnlySql(dialect, settings)) await send(held, sql);
        if (settings.mayBeCancelled) await prepareCancel(held, settings.timeout);
        return held;
      } catch (error) {
        release(held);
        throw error;
      }
    },
    commit: (held, settings) => end(held, settings as BeginSettings, true).then(() => true),
    rollback: (held, settings) =>
      end(held, settings as BeginSettings, false).catch((error: unknown) => {
        if (error !== ROLLBACK && !isRefusal(error)) throw error;
      }),
  };
}

function sqlOf({ action, args }: Request): unknown {
  if (action !== 'executeRaw' && action !== 'queryRaw') return undefined;
  const first: unknown = Array.isArray(args) ? args[0] : args;
  return isObject(first) ? Reflect.get(first, 'sql') : first;
}

/** `$transaction` inside a managed transaction is a savepoint. */
function nest(source: Source<Held>, client: Prisma, work: unknown, level: string | undefined): unknown {
  const isolation = ISOLATIONS.find((each) => levelName(each) === level) ?? 'DEFAULT';
  const { call } = source;
  if (call) requireSameSettings({ isolation, readOnly: false }, call.level.transaction.settings);
  return source.nest(async () => {
    if (!Array.isArray(work)) return (work as AnyFunction)(client);
    const results: unknown[] = [];
    for (const each of work) results.push(await each);
    return results;
  }, true);
}

function joiningBase(original: Prisma, source: Source<Held>): Prisma {
  const methods = {
    async _executeRequest(this: Prisma, request: Request): Promise<unknown> {
      const send = (transaction: unknown): Promise<unknown> =>
        original._executeRequest.call(this, { ...request, transaction });
      const { call } = source;
      if (request.transaction) return send(request.transaction);
      if (!call) return source.outsideStatement(sqlOf(request), () => send(undefined));
      return call.run({ sql: sqlOf(request), perform: (held) => send((held as Held).transaction) });
    },
    async $transaction(this: Prisma, work: unknown, options?: { isolationLevel?: string }): Promise<unknown> {
      if (source.call || source.driver.isShared) return nest(source, this, work, options?.isolationLevel);
      return original.$transaction.call(this, work, options);
    },
  };
  return baseWith(original, methods);
}

/** Something that extensions take for the original client. */
function baseWith(original: Prisma, methods: object): Prisma {
  const base = Object.create(original, Object.getOwnPropertyDescriptors(methods)) as Prisma;
  return Object.defineProperty(base, '_originalClient', { value: base });
}

/** What `$extends` makes of a client, but built on `base`, and with the extensions of `from`. */
function clientOn(base: Prisma, from: Prisma, extend: Prisma['$extends']): Prisma {
  return extend.call({ _originalClient: base, _extensions: from._extensions } as Prisma, {});
}

export function joinPrisma(candidate: object): Joined | undefined {
  if (!hasMethods(candidate, '$transaction', '$extends')) return undefined;
  const prisma = candidate as Prisma;
  if (!hasMethods(prisma._originalClient, '_executeRequest', '_createPrismaPromise')) {
    throw unsupported("This version of Prisma is not known.\nGive the transaction manager an 'adapter'.");
  }
  const methods = JOINED_METHODS.filter((name) => hasMethods(prisma._originalClient, name));
  // They are kept as they are now, since the joining ones may have to be put on the client itself.
  const plain = methods.map((name) => [name, Reflect.get(prisma._originalClient, name) as unknown]);
  const original = baseWith(prisma._originalClient, Object.fromEntries(plain) as object);
  const extend = Reflect.get(original, '$extends');
  const dialect = dialectNamed(prisma._activeProvider, 'Prisma');
  const source = new Source(driverOf(clientOn(original, original, extend), dialect));
  const joined = clientOn(joiningBase(original, source), prisma, extend);
  // An extended client has no subclass, and may have members that no list here could name.
  if (prisma._extensions !== original._extensions) return { source, proxy: joined };
  const models = Object.keys(prisma._runtimeDataModel.models).flatMap((name) => [
    name,
    name[0]!.toLowerCase() + name.slice(1),
  ]);
  const members = [
    ...models.map((name) => [name, Reflect.get(joined, name) as unknown]),
    ...methods.map((name) => [name, (Reflect.get(joined, name) as AnyFunction).bind(joined)]),
  ];
  return { source, proxy: passForClient(prisma, Object.fromEntries(members) as object) };
}
