// A query of postgres.js gives itself to its handler when it is awaited, so the proxy's queries have another handler.
import { readFile } from 'node:fs/promises';
import { prototypeOf, type AnyFunction } from '../../../../aop/index.js';
import { ignore } from '../../../../aop/support/promises.js';
import type { Lease } from '../../core/lease.js';
import { wrongState } from '../../core/messages.js';
import { Source } from '../../core/source.js';
import { endingMember } from '../common/ending.js';
import { hasMethods, passFor, type Joined } from '../common/pass-for.js';
import { putMethod, unwatched, watchPlain } from '../common/plain-client.js';
import type { Handler, Query, Reserved, Sql } from './shapes.js';
import { driverForVersion3 } from './version-3.js';
import { driverForVersion4 } from './version-4.js';
import { runQuery } from './postgres-js-queries.js';
import { requireMembers, whileReplaced } from '../common/private-members.js';

const VERSIONS = '3.4 or 4';

/** What is told of a plain client's query as it starts, by that client's handler. */
const watchers = new WeakMap<Handler, { start(query: Query): void }>();
const watchedClasses = new WeakSet<object>();

/** The plain client is a function, whose calls cannot be watched. The class of its queries can. */
function watchQueries(source: Source, sample: Query, handler: Handler): void {
  const watcher = { start: ignore };
  watchPlain(source, watcher, { start: (query: Query) => (query.handler = handler) });
  watchers.set(sample.handler, watcher);
  const prototype = prototypeOf(sample)!;
  if (watchedClasses.has(prototype)) return;
  watchedClasses.add(prototype);
  const handle = Reflect.get(prototype, 'handle') as AnyFunction;
  putMethod(prototype, 'handle', function (this: Query): unknown {
    if (!this.executed) watchers.get(this.handler)?.start(this);
    return handle.call(this);
  });
}

/** Does not start the query, as its own then() would. A cursor's promise may never settle. */
function endOf(query: Query): Pick<PromiseLike<unknown>, 'then'> | undefined {
  return query.cursorFn ? undefined : { then: Promise.prototype.then.bind(query) };
}

const emptyResult = (command: string): unknown => Object.assign([], { command, count: null });

class Joining {
  readonly source: Source<Reserved>;
  readonly handler: Handler;
  readonly #plain: Sql;
  readonly #plainHandler: Handler;

  constructor(
    private readonly sql: Sql,
    private readonly sample: Query,
  ) {
    this.#plain = unwatched(sql, ['begin', 'reserve', 'file']);
    this.#plainHandler = sample.handler;
    this.source = new Source(
      'canceller' in sample ? driverForVersion3(sql, this.#plain) : driverForVersion4(this.#plain),
    );
    this.handler = this.#asHandler((query) => this.#dispatch(query));
  }

  /** Passes for the client, and gives its queries to the handler. */
  through(handler: Handler, members: object): Sql {
    const adopt = (made: unknown): unknown =>
      made instanceof this.sample.constructor ? Object.assign(made, { handler }) : made;
    const adopting = ['unsafe', 'batch']
      .filter((name) => hasMethods(this.sql, name))
      .map((name) => [name, (...args: unknown[]) => adopt((Reflect.get(this.sql, name) as AnyFunction)(...args))]);
    const file = (path: string, ...rest: unknown[]): Query => {
      const read = async (query: Query): Promise<void> =>
        handler(Object.assign(query, { strings: [await readFile(path, 'utf8')] }));
      const reading = this.#asHandler((query) => void read(query).catch((error: unknown) => query.reject(error)));
      return Object.assign(this.#plain.file(path, ...rest), { handler: reading });
    };
    const notify = async (channel: string, payload: unknown): Promise<unknown> =>
      await passing`select pg_notify(${channel}, ${String(payload)})`;
    const all = { ...(Object.fromEntries(adopting) as object), file, notify, ...members };
    const passing: Sql = passFor(this.sql, all, { apply: (sql, _, args: unknown[]) => adopt(sql(...args)) });
    return passing;
  }

  /** `sql.begin()` inside a managed transaction is a savepoint. */
  readonly begin = (...args: unknown[]): Promise<unknown> => {
    if (!this.source.call) return this.#plain.begin(...args);
    const mode = args.length > 1 ? String(args[0]).replace(/[^a-z ]/gi, '') : '';
    return this.source.asLibrary(() => this.#inSavepoint(this.source.lease()!, mode, args.at(-1) as AnyFunction));
  };

  readonly reserve = async (): Promise<Sql> => {
    const lease = this.source.lease();
    if (!lease) return this.source.outside(() => this.#plain.reserve());
    const giveBack = (await lease.connection()).lend?.();
    const release = (): void => (giveBack?.(), lease.release());
    const disposers = [Symbol.dispose, Symbol.asyncDispose].map((key) => [key, release]);
    return this.#lend(lease, { release, ...(Object.fromEntries(disposers) as object) });
  };

  /** Version 4 keeps settings on a handler. */
  #asHandler(handler: Handler): Handler {
    return Object.assign(handler, this.#plainHandler);
  }

  #dispatch(query: Query): void {
    const { call } = this.source;
    if (call) return runQuery((statement) => call.run(statement), query, this.sql.CLOSE);
    try {
      this.source.outside(() => (this.#plainHandler(query), endOf(query)));
    } catch (error) {
      query.reject(error);
    }
  }

  #lend(lease: Lease<Reserved>, members: object): Sql {
    const run: Handler = (query) => runQuery((statement) => lease.run(statement, emptyResult), query, this.sql.CLOSE);
    return this.through(this.#asHandler(run), members);
  }

  async #inSavepoint(lease: Lease<Reserved>, mode: string, work: AnyFunction): Promise<unknown> {
    let rollingBack: Promise<unknown> | undefined;
    const rollback = (): Promise<unknown> => (rollingBack ??= lent.unsafe('ROLLBACK').then(ignore));
    const lent = this.#lend(lease, {
      begin: this.begin,
      savepoint: (...args: unknown[]) =>
        this.begin(Array.isArray(args[0]) ? (inner: Sql) => inner(...args) : args.at(-1)),
      rollback,
      prepare() {
        throw wrongState('prepare() would end the managed transaction, and was refused.');
      },
    });
    try {
      await lent.unsafe(`BEGIN ${mode}`);
      const returned = work(lent);
      const result: unknown = await (Array.isArray(returned) ? Promise.all(returned) : returned);
      await (rollingBack ?? lent.unsafe('COMMIT'));
      return result;
    } catch (error) {
      await rollback().catch(ignore);
      throw error;
    } finally {
      lease.release();
    }
  }
}

export function joinPostgresJs(candidate: object): Joined | undefined {
  if (typeof candidate !== 'function' || !hasMethods(candidate, 'unsafe', 'begin', 'listen', 'file')) return undefined;
  const sql = candidate as Sql;
  requireMembers('postgres.js', VERSIONS, sql, ['reserve', 'options.max', 'CLOSE']);
  const sample = sql.unsafe('');
  requireMembers('postgres.js', VERSIONS, sample, ['handler', 'handle', 'strings', 'args', 'resolve', 'reject']);
  const joining = new Joining(sql, sample);
  const { source, handler, begin, reserve } = joining;
  // The client's own largeObject() calls begin() on the plain client, at once.
  const largeObject = (...args: unknown[]): unknown =>
    whileReplaced(sql, 'begin', begin, () => sql.largeObject(...args));
  const proxy = joining.through(handler, { begin, reserve, largeObject, ...endingMember(source, sql, 'end') });
  watchQueries(source, sample, handler);
  watchPlain(source, sql, { begin, reserve, file: Reflect.get(proxy, 'file') });
  return { source, proxy };
}
