// Resolves the entries of `interceptorNames` to advisors.
import { ADVICE_SHAPES, type DefaultAdvisorAdapterRegistry } from '../../aop/advice/adapter-registry.js';
import { Advisor } from '../../aop/advisors/advisor.js';
import { hasMethod, sortedByOrder } from '../../aop/roles.js';
import { inheritedMethod } from '../../aop/types/method.js';
import { isSubtype } from '../../aop/types/type.js';
import { DefaultBeanFactoryPointcutAdvisor } from '../autoproxy/named-advice-advisor.js';
import type { BeanFactory } from '../bean-factory.js';
import { builtInOf } from '../built-ins/built-in.js';
import type { Host } from '../built-ins/host.js';
import type { Task } from '../creation/flow.js';
import { isFactoryClass } from '../creation/products.js';
import { SCOPED_TARGET, type BeanDefinition } from '../definitions/definition.js';
import { instanceFieldsOf } from '../rehearsal/instance-fields.js';
import type { Sourced } from './origins.js';

const PROPERTY = 'interceptorNames';
const BARE_ADVICE = ['before', 'afterReturning', 'afterThrowing'];

export function isGlobal(name: string): boolean {
  return name.endsWith('*');
}

type Role = 'advisor or interceptor' | 'bare advice' | 'unknown' | 'none';

/** Goes by the class, so that a lazy bean which merely shares the prefix is not started. */
function roleOf(factory: BeanFactory, definition: BeanDefinition): Role {
  const type = factory.types.classOf(factory.registry.behindProxy(definition));
  if (definition.override || typeof type !== 'function') return 'unknown';
  if (isFactoryClass(type)) return builtInOf(definition) ? 'none' : 'unknown';
  if (isSubtype(type, Advisor) || inheritedMethod(type, 'invoke')) return 'advisor or interceptor';
  const { fields, assignedLater, isOpen } = instanceFieldsOf(type);
  if (fields.has('invoke') || assignedLater.has('invoke') || (isOpen && !definition.lazyInit)) return 'unknown';
  return BARE_ADVICE.some((name) => inheritedMethod(type, name) ?? fields.has(name)) ? 'bare advice' : 'none';
}

const matchesByFactory = new WeakMap<BeanFactory, Map<string, { definition: BeanDefinition; role: Role }[]>>();

export function globalMatches(factory: BeanFactory, global: string): { definition: BeanDefinition; role: Role }[] {
  if (!matchesByFactory.has(factory)) matchesByFactory.set(factory, new Map());
  const known = matchesByFactory.get(factory)!;
  if (!known.has(global)) {
    const prefix = global.slice(0, -1);
    const beans = factory
      .visibleBeans()
      .filter(
        ({ definition: { name, internal } }) => name.startsWith(prefix) && !internal && !name.startsWith(SCOPED_TARGET),
      );
    known.set(
      global,
      beans
        .map(({ factory, definition }) => ({ definition, role: roleOf(factory, definition) }))
        .filter(({ role }) => role !== 'none'),
    );
  }
  return known.get(global)!;
}

export function isAdvice(bean: unknown, adapters: DefaultAdvisorAdapterRegistry): boolean {
  return bean instanceof Advisor || adapters.supports(bean);
}

/** `bean` is what `name` gave, and `listed` the entry that led to it. */
export function* toAdvisor(
  host: Host,
  adapters: DefaultAdvisorAdapterRegistry,
  name: string,
  bean: unknown,
  listed = name,
): Task<Sourced[]> {
  const { stage, registry, diagnostics } = host.factory;
  try {
    const advice =
      bean instanceof DefaultBeanFactoryPointcutAdvisor ? yield* bean.withAdvice() : stage.handOver('advice', bean);
    if (!isAdvice(advice, adapters)) {
      const problem = `lists '${name}' in ${PROPERTY}, but that bean is neither advice nor an advisor.\n${ADVICE_SHAPES}`;
      throw host.error('BW_UNKNOWN_ADVICE', problem, PROPERTY, listed);
    }
    const via = `${listed === name ? '' : `'${listed}' in `}the ${PROPERTY} of '${host.definition.name}'`;
    return [
      {
        advisor: adapters.wrap(advice as object),
        origin: { name, bean: name, place: registry.find(name)?.place, via },
      },
    ];
  } catch (error) {
    stage.recover(diagnostics.blame(error, host.definition, `using '${name}'`, host.placeOf(PROPERTY, listed)));
    return [];
  }
}

/** As in Spring: the advisors and then the interceptors, and all of them sorted by order. */
function* resolveGlobal(host: Host, adapters: DefaultAdvisorAdapterRegistry, global: string): Task<Sourced[]> {
  const { factory } = host;
  const [advisors, interceptors] = [[] as Sourced[], [] as Sourced[]];
  let isCertain = true;
  for (const { definition, role } of globalMatches(factory, global)) {
    const { name } = definition;
    if (role === 'unknown' && factory.singletons.making.has(name)) continue;
    const bean = role === 'bare advice' ? undefined : yield* host.bean(PROPERTY, name);
    if (bean instanceof Advisor) advisors.push(...(yield* toAdvisor(host, adapters, name, bean, global)));
    else if (hasMethod(bean, 'invoke') || role === 'advisor or interceptor')
      interceptors.push(...(yield* toAdvisor(host, adapters, name, bean, global)));
    else if (role === 'bare advice' || adapters.supports(bean)) {
      const problem = `lists '${global}', which skips '${name}': a global only takes advisors and interceptors.\nWrap it in a DefaultPointcutAdvisor, or list it by name.`;
      host.warn('BW_GLOBAL_SKIPPED', problem, PROPERTY, global);
    } else if (factory.stage.mayGainMethod(bean, 'invoke')) isCertain = false;
  }
  if (advisors.length + interceptors.length === 0 && isCertain) {
    host.warn(
      'BW_GLOBAL_UNMATCHED',
      `lists '${global}', but no advisor or interceptor has a name that starts like that.`,
      PROPERTY,
      global,
    );
  }
  return sortedByOrder([...advisors, ...interceptors], ({ advisor }) => advisor.effectiveOrder());
}

export function* resolveEntry(host: Host, adapters: DefaultAdvisorAdapterRegistry, name: string): Task<Sourced[]> {
  if (isGlobal(name)) return yield* resolveGlobal(host, adapters, name);
  return yield* toAdvisor(host, adapters, name, yield* host.bean(PROPERTY, name));
}
