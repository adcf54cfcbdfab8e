// Which bean a proxy's definition stands for, read without making any. The rules are those of ProxyFactoryBean.
import { hasAdviceMember } from '../../aop/proxy/adapter-registry.js';
import { inheritedMethod } from '../../aop/types/method.js';
import { constructorLineage } from '../../aop/types/parameters.js';
import { isConstructor, isObject } from '../../aop/types/type.js';
import type { Container } from '../container/contracts/container.js';
import { isFactoryClass } from '../container/contracts/factory-bean.js';
import { builtInOf } from '../definitions/built-in.js';
import { propertyOf, type BeanDefinition, type Property } from '../definitions/definition.js';
import { listedNames } from '../definitions/references.js';
import type { Registry } from '../definitions/registry.js';
import { standInFor } from '../stand-ins/stand-ins.js';
import { isAdvisorBean } from './advisor-beans.js';

/** A container, or before there is one a registry, which knows only the classes that definitions name. */
type Beans = Pick<Container, 'registry'> & Partial<Pick<Container, 'locate'>>;

export interface DeclaredTarget {
  /** The property that gives the bean. */
  readonly property: string;
  readonly bean: BeanDefinition;
  /** The bean is a target source, so the target is what that supplies. */
  readonly isSource: boolean;
}

/** Each of these sets the proxy's target source, so the last one counts. */
const SOURCE_SETTERS = ['target', 'targetSource', 'targetClass'];

function lastNamedIn(property: Property | undefined, registry: Registry): BeanDefinition | undefined {
  const name = property && listedNames(property.value, registry)?.at(-1);
  return name && registry.find(name.text);
}

function isAdviceBean(named: BeanDefinition, beans: Beans): boolean {
  const home = beans.locate?.(named.name)?.container;
  const definition = (home ?? beans).registry.behind(named);
  const namedClass = definition.factoryMethod ? undefined : definition.className?.type;
  const type = home ? home.types.classOf(definition) : namedClass;
  if (isAdvisorBean(isConstructor(type) ? type : undefined, definition)) return true;
  const given = definition.override?.bean ?? definition.exported?.found?.value;
  if (isObject(given)) return hasAdviceMember(given);
  return isConstructor(type) && !isFactoryClass(type) && hasAdviceMember(standInFor(type));
}

function isBuiltInSource(definition: BeanDefinition): boolean {
  const builtIn = builtInOf(definition);
  return builtIn !== undefined && inheritedMethod(builtIn.type, 'getTarget') !== undefined;
}

export function isProxyDefinition(definition: BeanDefinition): boolean {
  const builtIn = builtInOf(definition);
  return builtIn?.standsFor !== undefined || builtIn?.properties.has('targetBeanName') === true;
}

/** What a proxy names as its target. Undefined for a bean that is no proxy, or where only running it would tell. */
export function declaredTargetOf(proxy: BeanDefinition, beans: Beans): DeclaredTarget | undefined {
  if (!isProxyDefinition(proxy)) return undefined;
  const { registry } = beans;
  const definition = registry.latest(proxy);
  const naming = propertyOf(definition, 'targetName') ?? propertyOf(definition, 'targetBeanName');
  const setter = definition.properties.findLast(({ name }) => SOURCE_SETTERS.includes(name));
  if (setter && !naming) {
    const bean = registry.definitionIn(setter.value);
    return bean && { property: setter.name, bean, isSource: setter.name === 'targetSource' };
  }
  const property = naming ?? propertyOf(definition, 'interceptorNames');
  const bean = lastNamedIn(property, registry);
  if (!property || !bean || (!naming && isAdviceBean(bean, beans))) return undefined;
  return { property: property.name, bean, isSource: isBuiltInSource(bean) };
}

/** Undefined for a user's own source, whose arguments and properties may mean anything. */
export function targetOfSource(source: BeanDefinition, registry: Registry): BeanDefinition | undefined {
  const builtIn = builtInOf(source);
  if (!builtIn) return undefined;
  if (builtIn.properties.has('targetBeanName')) return lastNamedIn(propertyOf(source, 'targetBeanName'), registry);
  const type = source.className?.type;
  const hasLibraryConstructor =
    type === builtIn.type || (isConstructor(type) && constructorLineage(type).includes(builtIn.type));
  return hasLibraryConstructor ? registry.definitionIn(source.args[0]?.value) : undefined;
}

/** The bean that a proxy's calls go to, also through a target source. */
export function proxyTargetOf(proxy: BeanDefinition, beans: Beans): BeanDefinition | undefined {
  const declared = declaredTargetOf(proxy, beans);
  return declared?.isSource ? targetOfSource(declared.bean, beans.registry) : declared?.bean;
}
