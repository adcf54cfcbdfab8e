// better-sqlite3, whatever has its interface, and node:sqlite.
import { ignore, isThenable } from '../../../aop/support/promises.js';
import type { AnyFunction } from '../../../aop/index.js';
import type { Level } from '../core/level.js';
import { transactionEnded, unsupported, wrongState } from '../core/messages.js';
import { Source } from '../core/source.js';
import { SQLITE, sqlDriver } from './dialects.js';
import { hasMethods, passFor, passForClient, type Joined } from './pass-for.js';

type Methods = Record<string, AnyFunction | undefined>;
type Guard = <T>(sql: unknown, perform: () => T) => T;

/** The methods of a database that run SQL, or that read or change its data otherwise. */
const RUNS_SQL = ['exec', 'pragma', 'serialize', 'applyChangeset'];
const RUNS_STATEMENT = ['run', 'get', 'all'];
const TRANSACTION_KINDS = ['default', 'deferred', 'immediate', 'exclusive'];

function wrapEach(object: object, names: string[], wrap: (method: AnyFunction) => AnyFunction): Methods {
  const present = names.filter((name) => hasMethods(object, name));
  return Object.fromEntries(present.map((name) => [name, wrap((object as Methods)[name]!.bind(object))]));
}

/** An iterator keeps its connection busy, so those of a transaction or a savepoint are closed when that ends. */
class Iterators {
  readonly #open = new Map<Iterator<unknown>, Level>();
  readonly #cutShort = new WeakSet<Iterator<unknown>>();

  constructor(private readonly guard: Guard) {}

  join(iterator: Iterator<unknown>, level: Level | undefined): Iterator<unknown> {
    if (level) this.#open.set(iterator, level);
    const next = (): IteratorResult<unknown> => {
      if (this.#cutShort.has(iterator)) throw transactionEnded('A row was asked for');
      const step = this.guard(undefined, () => iterator.next());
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

/** `db.transaction(fn)` is a savepoint inside a managed transaction, and the client's own outside one. */
function joinTransaction(source: Source, guard: Guard, own: AnyFunction, fn: AnyFunction): AnyFunction {
  const kinds = TRANSACTION_KINDS.map((kind) => {
    const plain = (own as unknown as Methods)[kind] ?? own;
    function run(this: unknown, ...args: unknown[]): unknown {
      if (source.call) return source.nest(() => fn.apply(this, args), false);
      guard(undefined, () => undefined);
      return plain.apply(this, args);
    }
    return [kind, run] as const;
  });
  for (const [, run] of kinds) Object.assign(run, Object.fromEntries(kinds));
  return kinds[0]![1];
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

function requireNoTransaction(db: { readonly inTransaction?: boolean; readonly isTransaction?: boolean }): object {
  if (!(db.inTransaction ?? db.isTransaction)) return db;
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
  const guard: Guard = <T>(sql: unknown, perform: () => T): T => {
    // One of the client's methods may be written in terms of another.
    if (isPerforming) return perform();
    const marked = (): T => {
      isPerforming = true;
      try {
        return perform();
      } finally {
        isPerforming = false;
      }
    };
    const { call } = source;
    return (call ? call.run({ sql, perform: marked }) : source.connections.outside(sql, marked)) as T;
  };
  const iterators = new Iterators(guard);
  const source: Source = new Source(
    sqlDriver<unknown>(SQLITE, {
      isShared: true,
      isSynchronous: true,
      maxConnections: () => 1,
      connect: () => requireNoTransaction(db),
      send(_, sql) {
        if (/^(COMMIT|ROLLBACK|PRAGMA)/.test(sql)) iterators.closeEnded();
        exec(sql);
      },
      release: () => undefined,
    }),
  );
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
            iterators.join(guard(sql, () => iterate(...args)) as Iterator<unknown>, source.call?.level),
      ),
    });
  const proxy: object = passForClient(db, {
    ...wrapEach(db, RUNS_SQL, (method) => (...args) => {
      const result = guard(args[0], () => method(...args));
      return result === db ? proxy : result;
    }),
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
      (transaction) => (fn) => joinTransaction(source, guard, transaction(fn) as AnyFunction, fn as AnyFunction),
    ),
    ...wrapEach(
      db,
      ['createTagStore'],
      (create) =>
        (...args) =>
          joinStatement(create(...args) as object, undefined),
    ),
  });
  return { source, proxy };
}
