// Puts the objects of the `fakes` option where the configuration has the real beans, behind any proxy of them.
import { ADVICE_MEMBERS, hasAdviceMember } from '../../aop/proxy/adapter-registry.js';
import { signatureOf } from '../../aop/types/method.js';
import { isConstructor, isType } from '../../aop/types/type.js';
import { isFactoryClass } from '../../factorybean/container/contracts/factory-bean.js';
import { builtInOf } from '../../factorybean/definitions/built-in.js';
import { NOTHING, propertyOf, type BeanDefinition } from '../../factorybean/definitions/definition.js';
import type { Registry } from '../../factorybean/definitions/registry.js';
import { declaredTargetOf, isProxyDefinition, proxyTargetOf } from '../../factorybean/advisors/proxy-target.js';
import { instanceFieldsOf } from '../../factorybean/stand-ins/instance-fields.js';
import type { Report } from '../../problems.js';

/** It keeps what tells its class and its scope, and nothing that would configure, start or destroy it. */
function asFake(definition: BeanDefinition, fake: object): BeanDefinition {
  const { className, factoryMethod } = definition;
  const isMaker = !factoryMethod && isType(className?.type) && isFactoryClass(className.type);
  return {
    ...definition,
    className: isMaker || builtInOf(definition) ? undefined : className,
    dependsOn: NOTHING,
    args: NOTHING,
    properties: NOTHING,
    autowire: undefined,
    damaged: undefined,
    initMethod: undefined,
    destroyMethod: undefined,
    lifecycle: undefined,
    fake,
  };
}

/** The class that a definition names, or that its factory method is declared to return. */
function declaredClassOf(definition: BeanDefinition, registry: Registry): unknown {
  const { className, factoryBean, factoryMethod, beanMethod } = definition;
  if (!factoryMethod) return className?.type;
  const maker = factoryBean ? registry.find(factoryBean.text)?.className?.type : className?.type;
  return beanMethod?.type ?? (isType(maker) ? signatureOf(maker, factoryMethod.text)?.returns : undefined);
}

/** Whether only making the bean would show that it is not advice. */
function mayTurnOutAdvice(definition: BeanDefinition, registry: Registry): boolean {
  if (definition.exported || isProxyDefinition(definition)) return false;
  const type = declaredClassOf(definition, registry);
  if (!isType(type) || isFactoryClass(type)) return true;
  if (!isConstructor(type)) return false;
  const { fields, assignedLater } = instanceFieldsOf(type);
  const mayGain = (name: string): boolean => fields.get(name)?.isKnown === false || assignedLater.has(name);
  return hasAdviceMember(type.prototype as object) || ADVICE_MEMBERS.some(mayGain);
}

/** A proxy that has interfaces needs no target, so the last of its `interceptorNames` may well be advice. */
function hasDoubtfulTarget(proxy: BeanDefinition, registry: Registry): boolean {
  const declared = declaredTargetOf(proxy, { registry });
  const hasInterfaces = propertyOf(proxy, 'proxyInterfaces') ?? propertyOf(proxy, 'interfaces');
  if (!hasInterfaces || declared?.property !== 'interceptorNames' || declared.isSource) return false;
  return mayTurnOutAdvice(registry.behind(declared.bean), registry);
}

/** What is to take the definition's place. Undefined for a proxy whose target is unknown, or out of this context's reach. */
function withFake(
  registry: Registry,
  definition: BeanDefinition,
  fake: object,
  passed: readonly BeanDefinition[],
): BeanDefinition | undefined {
  if (!isProxyDefinition(definition)) return asFake(definition, fake);
  const target = hasDoubtfulTarget(definition, registry) ? undefined : proxyTargetOf(definition, { registry });
  const faked = target && !passed.includes(target) && withFake(registry, target, fake, [...passed, target]);
  if (!faked) return undefined;
  if (registry.own(target.name) === target) {
    registry.replace(faked);
    return definition;
  }
  const holder = propertyOf(definition, 'target');
  if (holder?.value.kind !== 'bean') return undefined;
  const replaced = { ...holder, value: { ...holder.value, definition: faked } };
  return { ...definition, properties: definition.properties.map((each) => (each === holder ? replaced : each)) };
}

/** The classes have to be loaded by now, since they tell which beans are proxies. */
export function applyFakes(registry: Registry, fakes: ReadonlyMap<string, object>, report: Report): void {
  for (const [name, fake] of fakes) {
    const definition = registry.own(name);
    const subject = `The 'fakes' option has '${name}'`;
    if (!definition || definition.abstract) {
      const message = `${subject}, but this context makes no bean of that name.${registry.suggest(name)}`;
      report({ code: 'BW_UNKNOWN_BEAN', message });
    } else if (definition.override) {
      report({ code: 'BW_INVALID_ARGUMENT', message: `${subject}, and so has 'overrides'.\nKeep one of the two.` });
    } else {
      const faked = withFake(registry, definition, fake, []);
      const message = hasDoubtfulTarget(definition, registry)
        ? `${subject}, a proxy whose last interceptor name may be its target or advice, which only shows once that bean is made.\nIf it is the target, fake it by its own name, or give it as 'targetName'.`
        : `${subject}, a proxy whose target is not a bean of this context.\nGive the target an id and fake that, or use 'overrides'.`;
      if (faked) registry.replace(faked);
      else report({ code: 'BW_PROXY_CONFIG', message, place: definition.place, bean: name });
    }
  }
}
