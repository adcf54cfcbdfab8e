// Kysely ends the pool that it was given when it is destroyed. A pool that is a bean is left to its own destroy step.
import { innermostTarget, isObject, overrideMethod } from '../../../aop/index.js';
import type { BeanDefinition, BuiltInContext } from '../../../seam/index.js';
import { endsNothing } from '../clients/common/ending.js';
import { clientOf, joinedOf } from '../clients/join.js';
import { isKysely } from '../clients/kysely/kysely.js';
import { hasMethods, type Joined } from '../clients/common/pass-for.js';
import { replaceMethod } from '../clients/common/private-members.js';

function hasDestroyStep({ destroyMethod, override }: BeanDefinition, bean: object): boolean {
  if (override || destroyMethod?.text === '') return false;
  const named = destroyMethod?.text === '(inferred)' ? ['close', 'shutdown'] : [destroyMethod?.text];
  return [...named, Symbol.asyncDispose, Symbol.dispose].some(
    (key) => key && typeof Reflect.get(bean, key) === 'function',
  );
}

/** The beans that the manager depends on, directly or not, and that the container will destroy. */
function destroyedDependencies({ container, definition }: BuiltInContext): object[] {
  const found = new Set(container.dependenciesOf(definition));
  for (const each of found) for (const next of container.dependenciesOf(each)) found.add(next);
  return [...found].flatMap((each) => {
    const bean = innermostTarget(container.kept(each));
    return isObject(bean) && hasDestroyStep(each, bean) ? [bean] : [];
  });
}

/** The pool or database that Kysely would be given of a bean, and the method that it would end that with. */
function endingsOf(bean: object): [object, string][] {
  const pool: unknown = hasMethods(bean, 'getConnection') ? (Reflect.get(bean, 'pool') ?? bean) : bean;
  if (hasMethods(pool, 'query', 'end')) return [[pool as object, 'end']];
  return hasMethods(bean, 'prepare', 'close') ? [[bean, 'close']] : [];
}

export function leavePoolsToTheirOwners(context: BuiltInContext, joined: Joined): void {
  const [{ source }, client] = [joined, clientOf(joined)];
  const { begun } = context.container.shutdown;
  const beans = destroyedDependencies(context);
  if (beans.some((bean) => joinedOf(bean)?.source === source))
    source.isLeftToItsOwner = () => begun.reason !== undefined;
  if (!isKysely(client)) return;
  const endings = beans.flatMap(endingsOf);
  overrideMethod(client, 'destroy', async (destroy, args) => {
    const restorers = begun.reason ? endings.map(([pool, name]) => replaceMethod(pool, name, endsNothing)) : [];
    try {
      return await destroy(...args);
    } finally {
      for (const restore of restorers) restore();
    }
  });
}
