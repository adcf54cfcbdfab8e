import type { CachedEntry } from '../engine/plan.js';
import { entryMarkOf, proxyMarkOf, type EntryMark, type ProxyMark } from '../shapes/marks.js';
import type { Shape } from '../shapes/shape.js';
import type { Revision } from './advice-supply.js';
import type { Advised } from './advised.js';
import type { Targeting } from './targeting.js';

/** Stands for the `Advised` of a copied proxy, which almost nobody asks for. @internal */
export class UnbuiltAdvised {
  constructor(
    readonly targeting: Targeting,
    /** The one that the copy was made in. */
    readonly revision: Revision | undefined,
    readonly build: (proxy: object, unbuilt: UnbuiltAdvised) => Advised,
  ) {}
}

/** @internal */
export class ProxyState implements ProxyMark {
  /** For functions that the shape does not know of. */
  lateEntries: Map<string | symbol, CachedEntry> | undefined;
  #advised: Advised | undefined;
  #unbuilt: UnbuiltAdvised | undefined;

  constructor(
    readonly proxy: object,
    readonly shape: Shape,
    /** By the index of the method in the shape. */
    readonly entries: (CachedEntry | undefined)[],
    advised: Advised | UnbuiltAdvised,
  ) {
    if (advised instanceof UnbuiltAdvised) this.#unbuilt = advised;
    else this.#advised = advised;
  }

  get advised(): Advised {
    return this.#advised ?? this.buildAdvised();
  }

  /** The same as `advised.targeting`, but it builds nothing while a copy is as it was made. */
  get targeting(): Targeting {
    const first = this.#unbuilt?.targeting;
    return first?.epoch.ended === false ? first : this.advised.targeting;
  }

  /** For a copy that has none yet. */
  buildAdvised(): Advised {
    const unbuilt = this.#unbuilt!;
    const advised = unbuilt.build(this.proxy, unbuilt);
    advised.continueFrom(unbuilt.targeting);
    this.#unbuilt = undefined;
    return (this.#advised = advised);
  }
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
