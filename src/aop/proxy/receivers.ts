// Proxies share their accessors, so each access has to find its proxy from the receiver.
import { inspect, types } from 'node:util';
import { BeanweaveError } from '../../errors.js';
import type { Key } from '../shapes/members.js';
import { existingTargetOf } from '../targets/target-source.js';
import { isObject, prototypeOf } from '../types/type.js';
import { stateOf, type ProxyState } from './state.js';

const MOST_NESTED_WRAPPERS = 8;
const wrapped = new WeakMap<object, ProxyState | undefined>();
let sighted: ProxyState[] | undefined;

/**
 * An ES Proxy round one of ours passes itself as the receiver. Only util.inspect can look inside it, and it shows
 * what it finds to `inspectProxy`. The other way, a key on every proxy, would turn up in Reflect.ownKeys.
 */
function stateInside(wrapper: object): ProxyState | undefined {
  if (!wrapped.has(wrapper)) {
    const [outer, seen] = [sighted, [] as ProxyState[]];
    wrapped.set(wrapper, undefined);
    sighted = seen;
    try {
      inspect(wrapper, { showProxy: true, customInspect: true, getters: false, depth: MOST_NESTED_WRAPPERS });
    } finally {
      sighted = outer;
    }
    const [first] = seen;
    if (first && prototypeOf(first.proxy) === prototypeOf(wrapper)) wrapped.set(wrapper, first);
  }
  return wrapped.get(wrapper);
}

/** The proxy that a receiver is, wraps or inherits from. */
export function stateBehind(receiver: unknown): ProxyState | undefined {
  if (!isObject(receiver)) return undefined;
  const state = stateOf(receiver) ?? (types.isProxy(receiver) ? stateInside(receiver) : undefined);
  return state ?? stateBehind(prototypeOf(receiver));
}

export function requireState(receiver: object, key: Key): ProxyState {
  const state = stateBehind(receiver);
  if (state) return state;
  throw new BeanweaveError(
    'BW_NO_TARGET',
    `'${String(key)}' was used on a copy of a proxy, which cannot reach the target.\nUse the proxy itself.`,
  );
}

/** What util.inspect shows in a proxy's place. It never fetches a target. */
export function inspectProxy(this: object): unknown {
  const state = sighted ? stateOf(this) : stateBehind(this);
  if (!state) return this;
  if (sighted) return void sighted.push(state);
  const { target, source } = state.targeting;
  const { kind, targetClass, interfaces } = state.shape;
  const names = (kind === 'class' ? [targetClass] : interfaces).map(({ name }) => name);
  return target ?? existingTargetOf(source) ?? `[proxy of ${names.join(', ')}]`;
}
