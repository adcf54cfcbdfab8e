// A proxy's methods are getters, which is what keeps calls quick. Spy libraries look at the descriptor of a method.
import type { Key } from '../shapes/members.js';
import { prototypeOf, type AnyFunction } from '../types/type.js';
import { readMember } from './fields.js';
import { requireState, stateBehind } from './receivers.js';
import type { ProxyState } from './state.js';

/** Vitest calls a method's getter on nothing, or on its descriptor. */
export function isGetterAlone(receiver: object | undefined): boolean {
  return receiver === undefined || (!stateBehind(receiver) && Object.hasOwn(receiver, 'configurable'));
}

/** What such a getter gives. It is then called on the proxy. */
export function unboundMember(key: Key, index: number): AnyFunction {
  return function (this: object, ...args: unknown[]): unknown {
    return Reflect.apply(readMember(requireState(this, key), index) as AnyFunction, this, args);
  };
}

const shownAsValues = new WeakSet<ProxyState>();

/** Callers notice only the speed, and that a function field no longer follows the target's. */
function showMethodsAsValues(state: ProxyState): void {
  const { proxy, shape } = state;
  const describe = (key: Key): PropertyDescriptor | undefined => {
    const index = shape.members.findIndex((member) => member.key === key);
    return index < 0 ? undefined : { value: readMember(state, index), writable: true, configurable: true };
  };
  const between = Object.create(prototypeOf(proxy)) as object;
  Reflect.setPrototypeOf(proxy, new Proxy(between, { getOwnPropertyDescriptor: (_, key) => describe(key) }));
  for (const { key } of shape.members) {
    if (Reflect.getOwnPropertyDescriptor(proxy, key)?.get) Reflect.defineProperty(proxy, key, describe(key)!);
  }
}

/**
 * Sinon refuses to spy on a getter, and its stub of one silently does nothing. It reads one of these two keys just
 * before it looks, which is the only sign of it that there is.
 */
export function noticeSinon(state: ProxyState, key: Key): void {
  if (key !== Symbol.toStringTag && key !== 'hasOwnProperty') return;
  if (shownAsValues.has(state)) return;
  if (!/[\\/]sinon\b/.test(new Error().stack ?? '')) return;
  shownAsValues.add(state);
  showMethodsAsValues(state);
}
