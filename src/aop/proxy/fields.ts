// Reads and writes through a proxy.
import { promisify } from 'node:util';
import { BeanweaveError } from '../../errors.js';
import { CALL } from '../engine/plan.js';
import { actsAsMethod, isAccessor, type Key } from '../shapes/members.js';
import { ignore, isPlainPromise } from '../support/promises.js';
import { HotSwappableTargetSource, isAsyncSource } from '../targets/target-source.js';
import { isObject, type AnyFunction } from '../types/type.js';
import { functionAt, lateEntry, memberEntry } from './entries.js';
import { originOf, type ProxyState } from './state.js';

type Fields = Record<Key, unknown>;

export function withTarget<T>(state: ProxyState, key: Key, use: (target: Fields) => T): T {
  const { target, source } = state.targeting;
  if (target) return use(target as Fields);
  const refuse = (reason: string): never => {
    throw new BeanweaveError('BW_NO_TARGET', `'${String(key)}' cannot be reached through this proxy: ${reason}`);
  };
  if (!source) return refuse('it has no target.');
  const mustWait = 'its target has to be waited for, and only a method can wait.\nAdd an async method that does it.';
  if (isAsyncSource(source)) return refuse(mustWait);
  const borrowed = source.getTarget();
  const release = (used: unknown): void => void Promise.resolve(source.releaseTarget?.(used)).catch(ignore);
  if (isPlainPromise(borrowed)) {
    borrowed.then(release).catch(ignore);
    return refuse(mustWait);
  }
  try {
    return isObject(borrowed) ? use(borrowed as Fields) : refuse('its target source gave no target.');
  } finally {
    release(borrowed);
  }
}

function present(state: ProxyState, target: object, key: Key, value: unknown): unknown {
  if (value === target) return state.proxy;
  if (key === promisify.custom && typeof target === 'function' && typeof value === 'function')
    return Reflect.get(lateEntry(state, CALL, target as AnyFunction), key);
  if (!actsAsMethod(value) || (!originOf(value) && isAccessor(target, key))) return value;
  // call, apply and bind of a callable proxy are meant for the proxy.
  if (typeof target === 'function' && Object.hasOwn(Function.prototype, key) && !Object.hasOwn(target, key))
    return value;
  return lateEntry(state, key, value);
}

export function readField(state: ProxyState, key: Key): unknown {
  const { target } = state.targeting;
  if (!target) return withTarget(state, key, (borrowed) => present(state, borrowed, key, borrowed[key]));
  const value = (target as Fields)[key];
  return isObject(value) ? present(state, target, key, value) : value;
}

/** Reads one of the shape's methods, which the target may since have replaced with anything. */
export function readMember(state: ProxyState, index: number): unknown {
  const { key, declared } = state.shape.members[index]!;
  const { target, source } = state.targeting;
  // This is the function itself in another form, and has its advice.
  if (key === promisify.custom && typeof state.proxy === 'function') return readField(state, key);
  if (!target) {
    // Only an object can show that one of its fields is async.
    const model = HotSwappableTargetSource.peek(source);
    const expected = declared?.implementation ?? (model && functionAt(model, key));
    return memberEntry(state, index, state.entries[index]?.fn ?? expected);
  }
  const value = (target as Fields)[key];
  if (typeof value === 'function' && (declared || state.entries[index]?.fn === value || actsAsMethod(value))) {
    return memberEntry(state, index, value as AnyFunction);
  }
  const onlyPromised = declared && (state.shape.kind === 'interface' || !(key in target));
  return onlyPromised ? memberEntry(state, index, undefined) : value;
}

export function writeField(state: ProxyState, key: Key, value: unknown): void {
  // Putting a method back, as a test's spy does, must not leave the target calling its own proxy.
  const origin = originOf(value);
  const plain = origin?.state === state && origin.key === key ? origin.fn : value;
  withTarget(state, key, (target) => (target[key] = plain));
}
