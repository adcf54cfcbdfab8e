// What has been made of the definitions whose beans the container does not keep, without the beans themselves.
import { Advised } from '../../../aop/proxy/advised.js';
import { createProxy } from '../../../aop/proxy/create-proxy.js';
import { isAopProxy, stateOf } from '../../../aop/proxy/state.js';
import { methodFields, unwrapped } from '../../../aop/shapes/members.js';
import { haveSameItems } from '../../../aop/support/same-items.js';
import { isDeclaredAsync } from '../../../aop/types/method.js';
import { describeParameters, parametersOf } from '../../../aop/types/parameters.js';
import { isObject, prototypeOf, type AnyFunction } from '../../../aop/types/type.js';
import { asPointcutsSee, outlineOf } from '../../../aop/shapes/own-fields.js';
import type { BeanDefinition } from '../../definitions/definition.js';

export interface UnkeptBean {
  /** Has the bean's class and methods, and none of its state. */
  readonly standIn: object;
  readonly isProduct: boolean;
  /** The bean is a proxy, or a processor has put it inside something. */
  readonly isWrapped: boolean;
  /** What tells this kind of bean from the definition's others. */
  readonly traits: readonly unknown[];
}

// A factory may give each bean a prototype of its own.
export const MOST_STAND_INS = 32;

const byDefinition = new WeakMap<BeanDefinition, UnkeptBean[]>();

/** A function that a pointcut takes for this one, and that holds on to nothing. */
function standInForMethod(method: AnyFunction): AnyFunction {
  const standIn = isDeclaredAsync(method) ? async (): Promise<void> => {} : (): void => {};
  const parameters = parametersOf(method);
  if (parameters) describeParameters(standIn, parameters);
  return Object.defineProperty(standIn, 'length', { value: method.length });
}

export function standInForBean(bean: object): object {
  const shape = stateOf(bean)?.shape;
  if (shape) return createProxy(new Advised(), shape, undefined);
  const standIn = Object.create(prototypeOf(bean)) as object;
  for (const key of methodFields(bean)) {
    const value = standInForMethod(unwrapped(Reflect.get(bean, key) as AnyFunction) ?? (() => {}));
    Object.defineProperty(standIn, key, { value, enumerable: true });
  }
  return standIn;
}

/** `raw` is the bean before the processors saw it. */
export function noteUnkeptBean(definition: BeanDefinition, raw: unknown, bean: unknown, isProduct: boolean): void {
  if (!isObject(raw)) return;
  if (!byDefinition.has(definition)) byDefinition.set(definition, []);
  const known = byDefinition.get(definition)!;
  const isWrapped = bean !== raw || isAopProxy(raw);
  // A proxy's prototype shows its shape.
  const traits = [prototypeOf(raw), isProduct, isWrapped, ...(isAopProxy(raw) ? [] : outlineOf(raw, asPointcutsSee))];
  if (known.some((each) => haveSameItems(each.traits, traits))) return;
  if (known.filter((each) => each.isWrapped === isWrapped).length >= MOST_STAND_INS) return;
  known.push({ standIn: standInForBean(raw), isProduct, isWrapped, traits });
}

export function unkeptBeansOf(definition: BeanDefinition): readonly UnkeptBean[] {
  return byDefinition.get(definition) ?? [];
}
