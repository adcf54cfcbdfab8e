// What has been made of the definitions whose beans the container does not keep, without the beans themselves.
import { Advised } from '../../../aop/proxy/advised.js';
import { createProxy } from '../../../aop/proxy/create-proxy.js';
import { isAopProxy, stateOf } from '../../../aop/proxy/state.js';
import { methodFields } from '../../../aop/shapes/members.js';
import { isDeclaredAsync } from '../../../aop/types/method.js';
import { isObject, prototypeOf, type AnyFunction } from '../../../aop/types/type.js';
import type { BeanDefinition } from '../../definitions/definition.js';

export interface UnkeptBean {
  /** Has the bean's class and methods, and none of its state. */
  readonly standIn: object;
  readonly isProduct: boolean;
  /** The bean is a proxy, or a processor has put it inside something. */
  readonly isWrapped: boolean;
}

// A factory may give each bean a prototype of its own.
export const MOST_STAND_INS = 32;

const byDefinition = new WeakMap<BeanDefinition, Map<object | null, UnkeptBean>>();

export function standInForBean(bean: object): object {
  const shape = stateOf(bean)?.shape;
  if (shape) return createProxy(new Advised(), shape, undefined);
  const standIn = Object.create(prototypeOf(bean)) as object;
  for (const key of methodFields(bean)) {
    const value = isDeclaredAsync(Reflect.get(bean, key) as AnyFunction)
      ? async (): Promise<void> => {}
      : (): void => {};
    Object.defineProperty(standIn, key, { value, enumerable: true });
  }
  return standIn;
}

/** `raw` is the bean before the processors saw it. */
export function noteUnkeptBean(definition: BeanDefinition, raw: unknown, bean: unknown, isProduct: boolean): void {
  if (!isObject(raw)) return;
  if (!byDefinition.has(definition)) byDefinition.set(definition, new Map());
  const known = byDefinition.get(definition)!;
  const kind = prototypeOf(raw);
  if (known.has(kind) || known.size >= MOST_STAND_INS) return;
  known.set(kind, { standIn: standInForBean(raw), isProduct, isWrapped: bean !== raw || isAopProxy(raw) });
}

export function unkeptBeansOf(definition: BeanDefinition): UnkeptBean[] {
  return [...(byDefinition.get(definition)?.values() ?? [])];
}
