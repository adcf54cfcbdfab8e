// Tells what an object is by its shape, without ever making a proxy fetch its target.
import { annotationsAlong, defineAnnotation } from '../types/annotations.js';
import { isDeclaredAsync } from '../types/method.js';
import { classOf, isObject, prototypeOf, type Class } from '../types/type.js';
import { borrowsTarget, innermostTarget, proxyMarkOf } from './marks.js';

export const ORDER = defineAnnotation<{ readonly value: number }>('beanweave.Order');
export const HIGHEST_PRECEDENCE = -2147483648;
export const LOWEST_PRECEDENCE = 2147483647;

/** As `in`, which is slow where it has to pass the catch-all among a class proxy's prototypes. */
function hasKey(value: object, key: string | symbol): boolean {
  const shape = proxyMarkOf(value)?.shape;
  if (shape?.kind !== 'class' || !shape.targetPrototype) return key in value;
  return key in shape.targetPrototype || Object.hasOwn(value, key) || Object.hasOwn(prototypeOf(value)!, key);
}

/** `in` comes first, since a remote client or a mock may answer any name that it is asked for. */
export function roleMember(value: unknown, key: string | symbol): unknown {
  if (!isObject(value) || !hasKey(value, key)) return undefined;
  if (borrowsTarget(value) && !proxyMarkOf(value)?.shape.members.some((member) => member.key === key)) return undefined;
  return Reflect.get(value, key);
}

export function hasMethod<Key extends string | symbol>(
  value: unknown,
  key: Key,
): value is Record<Key, (...args: unknown[]) => unknown> {
  return typeof roleMember(value, key) === 'function';
}

/** What the `Order` decorator says of a class, or of one that it extends. */
export function orderOfClass(type: Class): number | undefined {
  return annotationsAlong(ORDER, type).find(({ value }) => value !== undefined)?.value;
}

function toOrder(given: unknown): number | undefined {
  // A file gives it as text to a class that has no such field to show its type.
  const order = typeof given === 'string' && given.trim() !== '' ? Number(given) : given;
  return typeof order === 'number' && !Number.isNaN(order) ? order : undefined;
}

/** Objects with a class's `getOrder` that only look like its instances, so that it must not be called. */
export const withoutCallableOrder = new WeakSet<object>();

/** A `getOrder(id)` is the business of a shop, and so is one that is async. */
export function hasOrderGetter(value: unknown): value is { getOrder(): unknown } {
  return hasMethod(value, 'getOrder') && value.getOrder.length === 0 && !isDeclaredAsync(value.getOrder);
}

/** An object's own numeric `order`, or else what its `getOrder()` gives, or else its class's. */
export function declaredOrder(value: unknown): number | undefined {
  if (!isObject(value)) return undefined;
  const own = toOrder(roleMember(value, 'order'));
  if (own !== undefined) return own;
  const canAsk =
    hasOrderGetter(value) && !borrowsTarget(value) && !withoutCallableOrder.has(innermostTarget(value) as object);
  return (canAsk ? toOrder(value.getOrder()) : undefined) ?? orderOfClass(classOf(value));
}

/** A stable sort, lowest order first. */
export function sortedByOrder<T>(items: readonly T[], orderOf: (item: T) => number | undefined): T[] {
  return items
    .map((item) => ({ item, order: orderOf(item) ?? LOWEST_PRECEDENCE }))
    .sort((a, b) => a.order - b.order)
    .map(({ item }) => item);
}
