// Prisma hides its driver adapter, and gives a connection back to the pool even while a statement is running on it. So the
// class of the adapter is watched, and the connection of a managed transaction is taken over as the adapter gets it.
import { CallLocal, prototypeOf, type AnyFunction } from '../../../../aop/index.js';
import { ignore } from '../../../../aop/support/promises.js';
import { hasMethods } from '../common/pass-for.js';
import { putMethod } from '../common/plain-client.js';

export interface PooledConnection {
  release(isBroken?: boolean): unknown;
}

/** Is shown the connection, and gives what the adapter is to use in its place. */
type TakeOver = (connection: PooledConnection, poolOptions: object | undefined) => object;

interface Adapter {
  readonly client: Record<string, unknown>;
  dispose(): Promise<void>;
}

export interface AdapterFactory {
  readonly adapterName?: string;
  readonly provider?: string;
  readonly config?: { readonly max?: number };
  connect(): Promise<Adapter>;
}

/** By adapter: its pool's method for a connection, and settings with which it can be made without reaching a server. */
const KNOWN: Readonly<Record<string, { readonly method: string; readonly idleSettings: object }>> = {
  '@prisma/adapter-pg': { method: 'connect', idleSettings: {} },
  '@prisma/adapter-mariadb': { method: 'getConnection', idleSettings: { getConnection: ignore, query: ignore } },
};

const takingOver = new CallLocal<TakeOver>();
const watchedFactories = new WeakMap<object, Promise<void>>();

async function watchAdapters(
  type: new (settings: object) => AdapterFactory,
  { method, idleSettings }: (typeof KNOWN)[string],
): Promise<void> {
  const sample = await new type(idleSettings).connect();
  const prototype = prototypeOf(sample)!;
  await sample.dispose();
  if (!hasMethods(prototype, 'startTransaction') || !hasMethods(sample.client, method)) return;
  const start = Reflect.get(prototype, 'startTransaction') as AnyFunction;
  putMethod(prototype, 'startTransaction', function (this: Adapter, ...args: unknown[]): unknown {
    const takeOver = takingOver.get();
    if (!takeOver) return start.apply(this, args);
    const pool = this.client;
    const take = async (): Promise<object> =>
      takeOver((await (pool[method] as AnyFunction)()) as PooledConnection, pool.options as object | undefined);
    return start.apply(Object.create(this, { client: { value: { [method]: take } } }), args);
  });
}

/** The adapter's own class, since a user's subclass may take other settings. */
function adapterClassOf(factory: AdapterFactory): object {
  let type: object = factory.constructor;
  while (Reflect.has(prototypeOf(type)!, 'prototype')) type = prototypeOf(type)!;
  return type;
}

/** Runs `begin`. An adapter that is not known keeps its connection, and `takeOver` is not called. */
export async function withTakeOver<T>(
  factory: AdapterFactory | undefined,
  takeOver: TakeOver,
  begin: () => Promise<T>,
): Promise<T> {
  const known = KNOWN[factory?.adapterName ?? ''];
  if (!known) return begin();
  const type = adapterClassOf(factory!);
  if (!watchedFactories.has(type)) watchedFactories.set(type, watchAdapters(type as never, known).catch(ignore));
  await watchedFactories.get(type);
  return takingOver.run(takeOver, begin);
}
