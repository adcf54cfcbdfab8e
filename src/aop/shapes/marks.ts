// How a proxy and its methods are told from other objects and functions.
import { PrivateFieldsOn } from '../support/private-fields.js';
import type { TypeNames } from '../types/type-names.js';
import { isObject, type AnyFunction } from '../types/type.js';
import type { Shape } from './shape.js';

export interface ProxyMark {
  readonly proxy: object;
  readonly shape: Shape;
  readonly advised: { readonly environment: { readonly names: TypeNames } };
  readonly targeting: { readonly target: object | undefined; readonly source: object | undefined };
}

class MarkedProxy extends PrivateFieldsOn {
  readonly #mark: ProxyMark;

  constructor(mark: ProxyMark) {
    super(mark.proxy);
    this.#mark = mark;
  }

  static proxyMarkOf(this: void, value: unknown): ProxyMark | undefined {
    return isObject(value) && #mark in value ? value.#mark : undefined;
  }
}

export const { proxyMarkOf } = MarkedProxy;

export function markProxy(mark: ProxyMark): void {
  new MarkedProxy(mark);
}

export interface EntryMark {
  /** The function behind the proxy's method. */
  readonly fn: AnyFunction | undefined;
}

class MarkedEntry extends PrivateFieldsOn {
  readonly #mark: EntryMark;

  constructor(entry: AnyFunction, mark: EntryMark) {
    super(entry);
    this.#mark = mark;
  }

  static entryMarkOf(this: void, value: unknown): EntryMark | undefined {
    return typeof value === 'function' && #mark in value ? value.#mark : undefined;
  }
}

export const { entryMarkOf } = MarkedEntry;

export function markEntry(entry: AnyFunction, mark: EntryMark): void {
  new MarkedEntry(entry, mark);
}

/** The source that a proxy fetches its targets from: its own, or that of a proxy beneath it. */
export function nearestSource(value: unknown): object | undefined {
  let targeting = proxyMarkOf(value)?.targeting;
  while (targeting && !targeting.source) targeting = proxyMarkOf(targeting.target)?.targeting;
  return targeting?.source;
}

/** Whether reading one of its fields would fetch a target. */
export function borrowsTarget(value: unknown): boolean {
  return nearestSource(value) !== undefined;
}

/** The object beneath however many proxies have it as their fixed target. */
export function innermostTarget(value: unknown): unknown {
  let target = value;
  for (let inner: unknown = value; inner !== undefined; inner = proxyMarkOf(inner)?.targeting.target) target = inner;
  return target;
}
