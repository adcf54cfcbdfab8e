// Resolves the entries of `interceptorNames` to advisors.
import { isAdvisor } from '../../aop/advisors/spring-advisor.js';
import { ADVICE_MEMBERS, ADVICE_SHAPES, type DefaultAdvisorAdapterRegistry } from '../../aop/proxy/adapter-registry.js';
import { hasMethod, sortedByOrder } from '../../aop/shapes/roles.js';
import { inheritedMethod } from '../../aop/types/method.js';
import type { BuiltInContext } from '../container/contracts/built-in-context.js';
import type { Container } from '../container/contracts/container.js';
import { isFactoryClass } from '../container/contracts/factory-bean.js';
import type { Task } from '../container/flow/flow.js';
import { builtInOf } from '../definitions/built-in.js';
import type { BeanDefinition } from '../definitions/definition.js';
import type { Registry } from '../definitions/registry.js';
import { instanceFieldsOf } from '../stand-ins/instance-fields.js';
import { isAdvisorBean } from './advisor-beans.js';
import { DefaultBeanFactoryPointcutAdvisor } from './named-advice-advisor.js';
import type { AdvisorWithOrigin } from './origins.js';

const PROPERTY = 'interceptorNames';

export function isGlobal(name: string): boolean {
  return name.endsWith('*');
}

type Role = 'advisor or interceptor' | 'bare advice' | 'unknown' | 'none';

/** Goes by the class, so that a lazy bean which merely shares the prefix is not started. */
export function roleOf(container: Pick<Container, 'registry' | 'types'>, definition: BeanDefinition): Role {
  const type = container.types.classOf(container.registry.behind(definition));
  if (definition.override || typeof type !== 'function') return 'unknown';
  if (isFactoryClass(type)) return builtInOf(definition) ? 'none' : 'unknown';
  if (isAdvisorBean(type, definition) || inheritedMethod(type, 'invoke')) return 'advisor or interceptor';
  const { fields, assignedLater, isOpen } = instanceFieldsOf(type);
  if (fields.has('invoke') || assignedLater.has('invoke') || (isOpen && !definition.lazyInit)) return 'unknown';
  return ADVICE_MEMBERS.some((name) => inheritedMethod(type, name) ?? fields.has(name)) ? 'bare advice' : 'none';
}

const matchesByRegistry = new WeakMap<Registry, Map<string, { definition: BeanDefinition; role: Role }[]>>();

export function globalMatches(container: Container, global: string): { definition: BeanDefinition; role: Role }[] {
  if (!matchesByRegistry.has(container.registry)) matchesByRegistry.set(container.registry, new Map());
  const known = matchesByRegistry.get(container.registry)!;
  if (!known.has(global)) {
    const prefix = global.slice(0, -1);
    const beans = container
      .visibleBeans()
      .filter(
        ({ definition: { name, internal, front } }) => name.startsWith(prefix) && !internal && front === undefined,
      );
    known.set(
      global,
      beans
        .map(({ container, definition }) => ({ definition, role: roleOf(container, definition) }))
        .filter(({ role }) => role !== 'none'),
    );
  }
  return known.get(global)!;
}

export function isAdvice(bean: unknown, adapters: DefaultAdvisorAdapterRegistry): boolean {
  return isAdvisor(bean) || adapters.supports(bean);
}

/** `bean` is what `name` gave, and `listed` the entry that led to it. */
export function* toAdvisor(
  context: BuiltInContext,
  adapters: DefaultAdvisorAdapterRegistry,
  name: string,
  bean: unknown,
  listed = name,
): Task<AdvisorWithOrigin[]> {
  const { stage, registry, diagnostics } = context.container;
  try {
    const advice =
      bean instanceof DefaultBeanFactoryPointcutAdvisor ? yield* bean.withAdvice() : stage.handOver('advice', bean);
    if (!isAdvice(advice, adapters)) {
      const problem = `lists '${name}' in ${PROPERTY}, but that bean is neither advice nor an advisor.\n${ADVICE_SHAPES}`;
      throw context.error('BW_UNKNOWN_ADVICE', problem, PROPERTY, listed);
    }
    const via = `${listed === name ? '' : `'${listed}' in `}the ${PROPERTY} of '${context.definition.name}'`;
    return [
      {
        advisor: adapters.wrap(advice as object),
        origin: { name, bean: name, place: registry.find(name)?.place, via },
      },
    ];
  } catch (error) {
    stage.recover(diagnostics.blame(error, context.definition, `using '${name}'`, context.placeOf(PROPERTY, listed)));
    return [];
  }
}

/** As in Spring: the advisors and then the interceptors, and all of them sorted by order. */
function* resolveGlobal(
  context: BuiltInContext,
  adapters: DefaultAdvisorAdapterRegistry,
  global: string,
): Task<AdvisorWithOrigin[]> {
  const { container } = context;
  const [advisors, interceptors] = [[] as AdvisorWithOrigin[], [] as AdvisorWithOrigin[]];
  let isCertain = true;
  for (const { definition, role } of globalMatches(container, global)) {
    const { name } = definition;
    if (role === 'unknown' && container.unfinishedSingleton(name)) continue;
    const bean = role === 'bare advice' ? undefined : yield* context.bean(PROPERTY, name);
    if (isAdvisor(bean)) advisors.push(...(yield* toAdvisor(context, adapters, name, bean, global)));
    else if (hasMethod(bean, 'invoke') || role === 'advisor or interceptor')
      interceptors.push(...(yield* toAdvisor(context, adapters, name, bean, global)));
    else if (role === 'bare advice' || adapters.supports(bean)) {
      const problem = `lists '${global}', which skips '${name}': a global only takes advisors and interceptors.\nWrap it in a DefaultPointcutAdvisor, or list it by name.`;
      context.warn('BW_GLOBAL_SKIPPED', problem, PROPERTY, global);
    } else if (container.stage.mayGainMethod(bean, 'invoke')) isCertain = false;
  }
  if (advisors.length + interceptors.length === 0 && isCertain) {
    context.warn(
      'BW_GLOBAL_UNMATCHED',
      `lists '${global}', but no advisor or interceptor has a name that starts like that.`,
      PROPERTY,
      global,
    );
  }
  return sortedByOrder([...advisors, ...interceptors], ({ advisor }) => advisor.getOrder());
}

export function* resolveEntry(
  context: BuiltInContext,
  adapters: DefaultAdvisorAdapterRegistry,
  name: string,
): Task<AdvisorWithOrigin[]> {
  if (isGlobal(name)) return yield* resolveGlobal(context, adapters, name);
  return yield* toAdvisor(context, adapters, name, yield* context.bean(PROPERTY, name));
}
