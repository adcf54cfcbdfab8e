// A class proxy that fetches its target for each call, as a scoped proxy does, has all the members of the target's class.
// So the target must keep them too when it is advised, even if it has interfaces.
import { memoize } from '../../aop/support/memoize.js';
import { declaredTargetOf, isProxyDefinition, proxyTargetOf } from '../advisors/proxy-target.js';
import { builtInOf } from '../definitions/built-in.js';
import { convertText } from '../definitions/convert.js';
import { propertyOf, type BeanDefinition } from '../definitions/definition.js';
import { withInnerBeans } from '../definitions/references.js';
import type { Registry } from '../definitions/registry.js';

/** Undefined if the definition does not say. What only another bean could tell counts as set. */
function flagOf(definition: BeanDefinition, name: string): boolean | undefined {
  const value = propertyOf(definition, name)?.value;
  if (value?.kind === 'text') return convertText(value.text, 'boolean') === true;
  return value && (value.kind !== 'literal' || value.value === true);
}

function fetchesForClassProxy(proxy: BeanDefinition, registry: Registry): boolean {
  const { properties } = builtInOf(proxy)!;
  if (!properties.has('proxyTargetClass')) return false;
  const isScopedProxy = properties.has('targetBeanName');
  if (isScopedProxy) return flagOf(proxy, 'proxyTargetClass') ?? true;
  const listsInterfaces = propertyOf(proxy, 'proxyInterfaces') ?? propertyOf(proxy, 'interfaces');
  const hasNoInterfaces = !listsInterfaces && flagOf(proxy, 'autodetectInterfaces') === false;
  const isClassProxy = flagOf(proxy, 'proxyTargetClass') || flagOf(proxy, 'optimize') || hasNoInterfaces;
  return isClassProxy && declaredTargetOf(proxy, { registry })?.isSource === true;
}

const namesIn = memoize((registry: Registry): ReadonlySet<string | undefined> => {
  const all = [...registry.definitions()].flatMap((each) => (each.abstract ? [] : withInnerBeans(each, registry)));
  const proxies = all.filter((each) => isProxyDefinition(each) && fetchesForClassProxy(each, registry));
  return new Set(proxies.map((proxy) => proxyTargetOf(proxy, { registry })?.name));
});

export function mustKeepClass(registry: Registry, { name }: BeanDefinition): boolean {
  return namesIn(registry).has(name);
}
