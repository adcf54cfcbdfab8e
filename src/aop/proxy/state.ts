import type { CachedEntry } from '../engine/plan.js';
import { entryMarkOf, proxyMarkOf, type EntryMark, type ProxyMark } from '../shapes/marks.js';
import type { Advised } from './advised.js';

/** @internal */
export interface ProxyState extends ProxyMark {
  readonly advised: Advised;
  /** By the index of the method in the shape. */
  readonly entries: (CachedEntry | undefined)[];
  /** For functions that the shape does not know of. */
  lateEntries?: Map<string | symbol, CachedEntry>;
}

/** Where a proxy's method came from. @internal */
export interface EntryOrigin extends EntryMark {
  readonly state: ProxyState;
  readonly key: string | symbol;
}

// Only this folder sets marks, and each is one of these.
/** @internal */
export const stateOf = proxyMarkOf as (value: unknown) => ProxyState | undefined;
/** @internal */
export const originOf = entryMarkOf as (value: unknown) => EntryOrigin | undefined;

/** Whether a value is a proxy that this library has made. */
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
