import { Adopter } from '../engine/adopter.js';
import type { CachedEntry } from '../engine/plan.js';
import { isObject, type AnyFunction } from '../types/type.js';
import type { Advised } from './advised.js';
import type { Shape } from './shape.js';

export interface ProxyState {
  readonly proxy: object;
  readonly advised: Advised;
  readonly shape: Shape;
  /** By the index of the method in the shape. */
  readonly entries: (CachedEntry | undefined)[];
  /** For functions that the shape does not know of. */
  lateEntries?: Map<string | symbol, CachedEntry>;
}

class Marked extends Adopter {
  readonly #state: ProxyState;

  constructor(state: ProxyState) {
    super(state.proxy);
    this.#state = state;
  }

  static stateOf(this: void, value: unknown): ProxyState | undefined {
    return isObject(value) && #state in value ? value.#state : undefined;
  }
}

export const { stateOf } = Marked;

export function markProxy(state: ProxyState): void {
  new Marked(state);
}

/** Where a proxy's method came from. */
export interface EntryOrigin {
  readonly state: ProxyState;
  readonly key: string | symbol;
  readonly fn: AnyFunction | undefined;
}

class MarkedEntry extends Adopter {
  readonly #origin: EntryOrigin;

  constructor(entry: AnyFunction, origin: EntryOrigin) {
    super(entry);
    this.#origin = origin;
  }

  static originOf(this: void, value: unknown): EntryOrigin | undefined {
    return typeof value === 'function' && #origin in value ? value.#origin : undefined;
  }
}

export const { originOf } = MarkedEntry;

export function markEntry(entry: AnyFunction, origin: EntryOrigin): void {
  new MarkedEntry(entry, origin);
}

export function isAopProxy(value: unknown): boolean {
  return stateOf(value) !== undefined;
}

/** Whether it is a proxy with only its interfaces' methods, like Spring's JDK proxy. */
export function isInterfaceProxy(value: unknown): boolean {
  return stateOf(value)?.shape.kind === 'interface';
}

/** Whether it is a proxy that stands for its whole target, like Spring's CGLIB proxy. */
export function isClassProxy(value: unknown): boolean {
  return stateOf(value)?.shape.kind === 'class';
}

/** The configuration behind a proxy. Undefined for an opaque proxy, and for anything that is not a proxy. */
export function getAdvised(proxy: unknown): Advised | undefined {
  const advised = stateOf(proxy)?.advised;
  return advised?.opaque ? undefined : advised;
}

/** Whether reading one of its fields would fetch a target, from this proxy's source or from that of one beneath it. */
export function borrowsTarget(value: unknown): boolean {
  let targeting = stateOf(value)?.advised.targeting;
  while (targeting && !targeting.source) targeting = stateOf(targeting.target)?.advised.targeting;
  return targeting !== undefined;
}

/** The object beneath however many proxies have it as their fixed target. */
export function innermostTarget(value: unknown): unknown {
  let target = value;
  for (let inner: unknown = value; inner !== undefined; inner = stateOf(inner)?.advised.targeting.target)
    target = inner;
  return target;
}
