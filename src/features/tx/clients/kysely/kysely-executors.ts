// A Kysely and all that is derived from it share a connection provider, which is private. So the class of their executors
// is watched, and the adapter that they also share tells whose an executor is.
import { prototypeOf, type AnyFunction } from '../../../../aop/index.js';
import type { Source } from '../../core/source.js';
import { putMethod, watchPlain } from '../common/plain-client.js';

export interface Result {
  readonly rows: Record<string, unknown>[];
}

export interface Query {
  readonly sql: unknown;
}

export interface Connection {
  executeQuery(query: Query, options?: { readonly signal?: AbortSignal }): Promise<Result>;
  streamQuery(query: Query, ...rest: unknown[]): AsyncIterable<Result>;
  /** These three are from 0.29 on. */
  collectSessionInfo?(): Promise<void>;
  cancelQuery?(provide: Provide): Promise<void>;
  killSession?(provide: Provide): Promise<void>;
}

export type Consumer = (connection: Connection) => Promise<unknown>;
export type Provide = (consumer: Consumer, options?: unknown) => Promise<unknown>;

export interface Executor {
  readonly adapter: Record<string, unknown>;
  readonly provideConnection: Provide;
  withConnectionProvider(provider: Pick<Executor, 'provideConnection'>): Executor;
  withoutPlugins(): Executor;
}

const DERIVING = ['withPlugin', 'withPlugins', 'withPluginAtFront', 'withoutPlugins', 'withConnectionProvider'];

/** What stands in for the pool, by adapter. */
const providers = new WeakMap<object, Pick<Executor, 'provideConnection'>>();
/** Executors that have a provider of their own, such as a transaction's. */
const bound = new WeakSet<Executor>();
const ownProvides = new WeakMap<object, Provide>();

function watchClass(prototype: Executor): void {
  const own = prototype.provideConnection;
  ownProvides.set(prototype, own);
  putMethod(prototype, 'provideConnection', function (this: Executor, ...args: Parameters<Provide>) {
    const provider = bound.has(this) ? undefined : providers.get(this.adapter);
    return provider ? provider.provideConnection(...args) : own.apply(this, args);
  });
  for (const name of DERIVING.filter((each) => each in prototype)) {
    const derive = Reflect.get(prototype, name) as AnyFunction;
    putMethod(prototype, name, function (this: Executor, ...args: unknown[]) {
      const derived = derive.apply(this, args) as Executor;
      if (name === 'withConnectionProvider' || bound.has(this)) bound.add(derived);
      return derived;
    });
  }
}

/** Takes a connection from the executor's pool, unwatched. */
export function poolOf(executor: Executor): Provide {
  const prototype = prototypeOf(executor) as Executor;
  if (!ownProvides.has(prototype)) watchClass(prototype);
  return ownProvides.get(prototype)!.bind(executor);
}

export function watchExecutors(source: Source, executor: Executor, provideConnection: Provide): void {
  const provider = { provideConnection: poolOf(executor) };
  watchPlain(source, provider, { provideConnection });
  providers.set(executor.adapter, provider);
}
