// Which bean a proxy's definition stands for, read without making any.
import { inheritedMethod } from '../../aop/types/method.js';
import { isConstructor } from '../../aop/types/type.js';
import { builtInOf } from '../definitions/built-in.js';
import { propertyOf, type BeanDefinition } from '../definitions/definition.js';
import { listedNames } from '../definitions/references.js';
import type { Registry } from '../definitions/registry.js';

const ADVICE_METHODS = ['invoke', 'before', 'afterReturning', 'afterThrowing'];

function lastNamedIn(definition: BeanDefinition, property: string, registry: Registry): BeanDefinition | undefined {
  const value = propertyOf(definition, property)?.value;
  const name = value && listedNames(value, registry)?.at(-1);
  return name && registry.find(name.text);
}

function targetOfSource(source: BeanDefinition, registry: Registry): BeanDefinition | undefined {
  return lastNamedIn(source, 'targetBeanName', registry) ?? registry.definitionIn(source.args[0]?.value);
}

function listedTarget(definition: BeanDefinition, registry: Registry): BeanDefinition | undefined {
  const last = lastNamedIn(definition, 'interceptorNames', registry);
  if (!last || isProxyDefinition(last)) return last;
  if (builtInOf(last)) return targetOfSource(last, registry);
  const type = last.className?.type;
  return isConstructor(type) && ADVICE_METHODS.some((name) => inheritedMethod(type, name)) ? undefined : last;
}

export function isProxyDefinition(definition: BeanDefinition): boolean {
  const builtIn = builtInOf(definition);
  return builtIn?.standsFor !== undefined || builtIn?.properties.has('targetBeanName') === true;
}

/** Undefined if it is no proxy, or only running it would tell. */
export function proxyTargetOf(definition: BeanDefinition, registry: Registry): BeanDefinition | undefined {
  if (!isProxyDefinition(definition)) return undefined;
  const source = registry.definitionIn(propertyOf(definition, 'targetSource')?.value);
  if (source) return targetOfSource(source, registry);
  return (
    lastNamedIn(definition, 'targetName', registry) ??
    lastNamedIn(definition, 'targetBeanName', registry) ??
    registry.definitionIn(propertyOf(definition, 'target')?.value) ??
    listedTarget(definition, registry)
  );
}
