// better-sqlite3, whatever has its interface, and node:sqlite.
import { ignore, isThenable } from '../../../../aop/support/promises.js';
import { prototypeOf, type AnyFunction } from '../../../../aop/index.js';
import type { Call } from '../../core/call.js';
import type { Level } from '../../core/level.js';
import { transactionEnded, unsupported, wrongState } from '../../core/messages.js';
import { Source } from '../../core/source.js';
import { endingMember } from '../common/ending.js';
import { hasMethods, passFor, type Joined } from '../common/pass-for.js';
import { joinItselfIfNeeded, keepsParts, passForClient, putMethod } from '../common/plain-client.js';
import { isInSqliteTransaction, socketOf } from '../sockets/sockets.js';
import { SQLITE } from '../sql/dialects.js';
import { sqlDriver } from '../sql/sql-driver.js';

type Methods = Record<string, AnyFunction | undefined>;
type Guard = <T>(sql: unknown, perform: () => T) => T;

/** The methods of a database that run SQL, or that read or change its data otherwise. */
const RUNS_SQL = ['exec', 'pragma', 'serialize', 'applyChangeset'];
const RUNS_STATEMENT = ['run', 'get', 'all'];
const LOCKING_KINDS = ['immediate', 'exclusive'];
const TRANSACTION_KINDS = ['default', 'deferred', ...LOCKING_KINDS];

function wrapEach(object: object, names: string[], wrap: (method: AnyFunction) => AnyFunction): Methods {
  const present = names.filter((name) => hasMethods(object, name));
  return Object.fromEntries(present.map((name) => [name, wrap((object as Methods)[name]!.bind(object))]));
}

/** An iterator keeps its connection busy, so those of a transaction or a savepoint are closed when that ends. */
class Iterators {
  readonly #open = new Map<Iterator<unknown>, Level>();
  readonly #cutShort = new WeakSet<Iterator<unknown>>();

  join(iterator: Iterator<unknown>, guard: Guard, level: Level | undefined): Iterator<unknown> {
    if (level) this.#open.set(iterator, level);
    const next = (): IteratorResult<unknown> => {
      if (this.#cutShort.has(iterator)) throw transactionEnded('A row was asked for');
      const step = guard(undefined, () => iterator.next());
      if (step.done) this.#open.delete(iterator);
      return step;
    };
    const close = (): unknown => iterator.return?.() ?? { done: true, value: undefined };
    const joined: Iterator<unknown> = passFor(iterator, { next, return: close, [Symbol.iterator]: () => joined });
    return joined;
  }

  closeEnded(): void {
    for (const [iterator, level] of this.#open) {
      if (level.isOpen) continue;
      this.#open.delete(iterator);
      this.#cutShort.add(iterator);
      iterator.return?.();
    }
  }
}

/** How the statements of the proxy, or of the plain client, are run. */
interface Way {
  readonly guard: Guard;
  /** The call that they join, if any. */
  call(): Call | undefined;
}

/** `db.transaction(fn)` is a savepoint inside a managed transaction, and the client's own outside one. */
function joinTransaction(source: Source, way: Way, own: AnyFunction, fn: AnyFunction): AnyFunction {
  const kinds = TRANSACTION_KINDS.map((kind) => {
    const plain = (own as unknown as Methods)[kind] ?? own;
    const asked = { isolation: 'DEFAULT', readOnly: false, locksAtOnce: LOCKING_KINDS.includes(kind) } as const;
    function run(this: unknown, ...args: unknown[]): unknown {
      if (way.call()) return source.nest(() => fn.apply(this, args), false, asked);
      way.guard(undefined, () => undefined);
      return plain.apply(this, args);
    }
    return [kind, run] as const;
  });
  for (const [, run] of kinds)
    Object.assign(run, Object.fromEntries(kinds), { database: Reflect.get(own, 'database') as unknown });
  return kinds[0]![1];
}

/** By database, for the statements of better-sqlite3 that were prepared before it was put under management. */
const plainGuards = new WeakMap<object, Guard>();
const watchedClasses = new WeakSet<object>();

/** Only better-sqlite3's statements tell whose they are. */
function watchEarlierStatements(db: object, guard: Guard): void {
  if (Reflect.get(db, 'open') !== true) return;
  const sample = (db as Methods).prepare!('SELECT 1') as { database?: object };
  if (sample.database !== db) return;
  plainGuards.set(db, guard);
  const prototype = prototypeOf(sample) as Methods;
  if (watchedClasses.has(prototype)) return;
  watchedClasses.add(prototype);
  for (const name of [...RUNS_STATEMENT, 'iterate']) {
    const own = prototype[name]!;
    putMethod(prototype, name, function (this: { database: object; source: string }, ...args: unknown[]): unknown {
      const itsGuard = plainGuards.get(this.database);
      return itsGuard ? itsGuard(this.source, () => own.apply(this, args)) : own.apply(this, args);
    });
  }
}

function membersFor(db: object, source: Source, way: Way, iterators: Iterators): Methods {
  const { guard } = way;
  const joinStatement = (statement: object, sql: unknown): object =>
    passFor(statement, {
      ...wrapEach(
        statement,
        RUNS_STATEMENT,
        (method) =>
          (...args) =>
            guard(sql, () => method(...args)),
      ),
      ...wrapEach(
        statement,
        ['iterate'],
        (iterate) =>
          (...args) =>
            iterators.join(guard(sql, () => iterate(...args)) as Iterator<unknown>, guard, way.call()?.level),
      ),
    });
  return {
    ...wrapEach(
      db,
      RUNS_SQL,
      (method) =>
        function (this: unknown, ...args) {
          const result = guard(args[0], () => method(...args));
          return result === db ? this : result;
        },
    ),
    ...wrapEach(
      db,
      ['prepare'],
      (prepare) =>
        (...args) =>
          joinStatement(prepare(...args) as object, args[0]),
    ),
    ...wrapEach(
      db,
      ['transaction'],
      (own) => (fn) => joinTransaction(source, way, own(fn) as AnyFunction, fn as AnyFunction),
    ),
    ...wrapEach(
      db,
      ['createTagStore'],
      (create) =>
        (...args) =>
          joinStatement(create(...args) as object, undefined),
    ),
  };
}

/** The async interface of libsql has the same names, so only a call tells the two apart. */
function answersLater(exec: AnyFunction): boolean {
  try {
    const answer = exec('');
    if (isThenable(answer)) answer.then(ignore, ignore);
    return isThenable(answer);
  } catch {
    // It may not be open yet.
    return false;
  }
}

function requireNoTransaction(db: object): object {
  if (!isInSqliteTransaction(db)) return db;
  throw wrongState(
    "SQLite has one connection, and a transaction of the client's own is open on it.\n" +
      'Begin that one inside a transactional method, or replace it with one.',
  );
}

export function joinSqlite(db: object): Joined | undefined {
  const isSqlite = hasMethods(db, 'prepare', 'exec') && (hasMethods(db, 'pragma') || hasMethods(db, 'createSession'));
  if (!isSqlite) return undefined;
  const exec = (db as Methods).exec!.bind(db);
  if (answersLater(exec)) {
    throw unsupported(
      'This client of SQLite answers with promises, and only the synchronous interface is recognised.\n' +
        "Use that one, or give the transaction manager an 'adapter'.",
    );
  }
  let isPerforming = false;
  const performing = <T>(perform: () => T): T => {
    const before = isPerforming;
    isPerforming = true;
    try {
      return perform();
    } finally {
      isPerforming = before;
    }
  };
  const iterators = new Iterators();
  const source: Source = new Source(
    sqlDriver<object>(SQLITE, {
      isShared: true,
      isSynchronous: true,
      answerTo: () => ({ changes: 0, lastInsertRowid: 0 }),
      beginsAtOnce: keepsParts(db, 'prepare'),
      maxConnections: () => 1,
      connect: () => requireNoTransaction(db),
      socket: socketOf,
      send(_, sql) {
        if (/^(COMMIT|ROLLBACK|PRAGMA query_only|RELEASE SAVEPOINT beanweave_transaction)/.test(sql))
          iterators.closeEnded();
        performing(() => exec(sql));
      },
    }),
  );
  const joined: Way = {
    call: () => source.call,
    guard<T>(sql: unknown, perform: () => T): T {
      // One of the client's methods may be written in terms of another.
      if (isPerforming) return perform();
      const marked = (): T => performing(perform);
      const { call } = source;
      return (call ? call.run({ sql, perform: marked }) : source.outsideAtOnce(sql, marked)) as T;
    },
  };
  const plain: Way = {
    call: () =>
      (source.joinsClient || (source.detour && !source.isInTransaction)) && !isPerforming ? source.call : undefined,
    guard(sql, perform) {
      if (source.joinsClient) return joined.guard(sql, perform);
      if (!isPerforming) source.noteUnjoined();
      return source.unjoined(perform, () => joined.guard(sql, perform));
    },
  };
  joinItselfIfNeeded(source, db, 'prepare');
  watchEarlierStatements(db, plain.guard);
  const members = membersFor(db, source, joined, iterators);
  for (const [name, method] of Object.entries(membersFor(db, source, plain, iterators))) putMethod(db, name, method);
  return { source, proxy: passForClient(db, { ...members, ...endingMember(source, db, 'close') }) };
}
