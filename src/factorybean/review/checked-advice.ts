// Has ready-made advice check its settings against each of its methods, such as the parameters that a key names.
import { CHECK_SCOPE, CHECK_TARGET } from '../../aop/advice/abilities.js';
import { callScope } from '../../aop/interceptors/call-expressions.js';
import { sitesOf } from '../../aop/proxy/environment.js';
import { siteFor } from '../../aop/proxy/layers.js';
import type { ProxyState } from '../../aop/proxy/state.js';
import { innermostTarget } from '../../aop/shapes/marks.js';
import { hasMethod } from '../../aop/shapes/roles.js';
import type { Class } from '../../aop/types/type.js';
import { BeanweaveError } from '../../errors.js';
import type { Container } from '../container/contracts/container.js';
import { Unknown } from '../container/contracts/stage.js';
import type { BeanDefinition } from '../definitions/definition.js';
import { instanceFieldsOf } from '../stand-ins/instance-fields.js';
import { appliedIn, beanNameOf, placeOf } from './proxy-stack.js';

/** `layers` go from the outside in, and the advice is that of the first. */
export function checkAdvice(layers: readonly ProxyState[], definition: BeanDefinition, container: Container): void {
  const { stage, diagnostics } = container;
  const layer = layers[0]!;
  const { environment, targeting } = layer.advised;
  // Of a target that is borrowed for each call, nothing is known but what its proxy shows.
  const target = innermostTarget(layers.at(-1)!.proxy);
  const isBorrowed = layers.at(-1)!.advised.targeting.source !== undefined;
  const { targetClass } = layers.at(-1)!.shape;
  const mayHaveMethod = (name: string): boolean =>
    hasMethod(target, name) || stage.mayGainMethod(target, name) || (isBorrowed && mayDeclare(targetClass, name));

  for (const applied of appliedIn(layer)) {
    const { advisor, origin } = applied;
    const { advice } = advisor;
    if (!hasMethod(advice, CHECK_SCOPE) && !hasMethod(advice, CHECK_TARGET)) continue;
    for (const site of sitesOf(layer.shape, targeting.target, environment)) {
      if (advisor.verdictAt(siteFor(advisor, site, targeting.target)) === false) continue;
      // A subclass may have other parameters.
      const method = stage.mayBeOfSubclass(layer.proxy) ? undefined : site.method;
      try {
        if (hasMethod(advice, CHECK_TARGET)) advice[CHECK_TARGET](targetClass, mayHaveMethod);
        else advice[CHECK_SCOPE](() => callScope(method, environment));
      } catch (error) {
        if (!(error instanceof BeanweaveError)) throw error;
        const message = `The advice '${origin.name}' cannot work on '${beanNameOf(layer)}.${site.method.name}'. ${error.message}`;
        stage.recover(diagnostics.error(error.code, message, definition, placeOf(applied)));
        break;
      }
    }
  }
}

function mayDeclare(type: Class, name: string): boolean {
  if (type === Object || type === Unknown) return true;
  const { fields, assignedLater, isOpen } = instanceFieldsOf(type);
  return isOpen || name in type.prototype || fields.has(name) || assignedLater.has(name);
}
