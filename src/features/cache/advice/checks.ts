// What is wrong with an operation on a method, as far as that shows at load.
import { types } from 'node:util';
import type { Method } from '../../../aop/index.js';
import { BeanweaveError } from '../../../errors.js';
import type { BuiltInContext } from '../../../seam/index.js';
import type { Region } from '../core/region.js';
import type { Operation } from '../operations/operation.js';

export function nameOfMethod({ declaringClass, name }: Method): string {
  return `'${declaringClass.name}.${name}'`;
}

/** `regions` is empty where only the real manager can tell. */
export function checkOperation({ cacheNames }: Operation, method: Method, regions: readonly Region[]): void {
  if (cacheNames.length === 0) {
    const message = "A decorator names no cache.\nGive it a name, or put CacheConfig('name') on the class.";
    throw new BeanweaveError('BW_INVALID_DEFINITION', message);
  }
  if (types.isGeneratorFunction(method.implementation)) {
    const message = 'It is a generator, whose work is only done as it is read.\nCache a method that gives an array.';
    throw new BeanweaveError('BW_UNSUPPORTED', message);
  }
  const remote = regions.find(({ isLocal }) => !isLocal);
  if (!remote || method.async) return;
  throw new BeanweaveError(
    'BW_ASYNC_ADVICE',
    `It is synchronous, and cannot wait for the store of the cache '${remote.name}'.\n` +
      `Declare the method async, or if it returns a promise, say so: static signatures = { ${method.name}: { returns: 'Promise' } }.`,
  );
}

/** For each reading of the files, since a reload may give one of the two methods a key. */
const firstUsers = new WeakMap<object, WeakMap<Region, Method>>();

/** Two cacheable methods with the default key take each other's entries for their own. */
export function warnOfSharedKeys(context: BuiltInContext, operation: Operation, region: Region, method: Method): void {
  if (operation.kind !== 'cacheable' || operation.key !== undefined || !region.codec) return;
  const { diagnostics } = context.container;
  if (!firstUsers.has(diagnostics)) firstUsers.set(diagnostics, new WeakMap());
  const users = firstUsers.get(diagnostics)!;
  if (!users.has(region)) users.set(region, method);
  const [first, second] = [users.get(region)!, method].map(nameOfMethod).sort();
  if (first === second) return;
  const message =
    `${first} and ${second} both use the cache '${region.name}' with the default key, so one can get what the other returned.\n` +
    'Give each a cache of its own, or a key such as "\'find:\' + #id". If they are meant to share, write the key out.';
  diagnostics.warn(diagnostics.finding('BW_CACHE_SHARED_KEY', message, context.definition, operation.place));
}
