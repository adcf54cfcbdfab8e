// Makes further proxies like one that exists, without working out again all that they have in common.
import { actsAsMethod, type Key } from '../shapes/members.js';
import { ownKeysOf } from '../support/own-keys.js';
import { SingletonTargetSource } from '../targets/target-source.js';
import { adoptedTypes, prototypeOf } from '../types/type.js';
import type { Revision } from './advice-supply.js';
import type { Advised } from './advised.js';
import { blankProxiesOf } from './create-proxy.js';
import { stateOf, UnbuiltAdvised } from './state.js';
import { Targeting, type SharedCalls } from './targeting.js';

interface OwnMember {
  readonly key: Key;
  readonly isMethod: boolean;
  readonly isEnumerable: boolean;
  /** What the proxy has in its place, if it shows it. */
  readonly mirror: PropertyDescriptor | undefined;
}

export class ProxyCopier {
  readonly #advised: Advised;
  readonly #sharedCalls: SharedCalls = new Map();
  readonly #blankProxy: (advised: UnbuiltAdvised) => object;
  readonly #targetPrototype: object | null;
  readonly #members: readonly OwnMember[];
  #haveFixedFieldsFitted = false;

  private constructor(proxy: object, target: object) {
    const { advised, shape } = stateOf(proxy)!;
    // Without the real target, which must be free to go.
    this.#advised = advised.copyFor({});
    this.#blankProxy = blankProxiesOf(shape);
    this.#targetPrototype = prototypeOf(target);
    this.#members = ownKeysOf(target).map((key) => {
      const own = Object.getOwnPropertyDescriptor(target, key)!;
      return {
        key,
        isMethod: actsAsMethod(own.value),
        isEnumerable: own.enumerable!,
        mirror: Object.getOwnPropertyDescriptor(proxy, key),
      };
    });
  }

  /** For a proxy that has just been made. Undefined unless its target is a fixed, ordinary object. */
  static of(proxy: object): ProxyCopier | undefined {
    const { advised } = stateOf(proxy)!;
    const { target } = advised.targeting;
    const isOrdinary = typeof target === 'object' && adoptedTypes(target).length === 0;
    const isPlainlyHeld = prototypeOf(advised.getTargetSource()) === SingletonTargetSource.prototype;
    return isOrdinary && isPlainlyHeld && !advised.callsProgram ? new ProxyCopier(proxy, target) : undefined;
  }

  /** Whether a proxy of it would have the same shape. */
  fits(target: unknown): target is object {
    if (typeof target !== 'object' || target === null || prototypeOf(target) !== this.#targetPrototype) return false;
    const keys = ownKeysOf(target);
    if (keys.length !== this.#members.length || adoptedTypes(target).length > 0) return false;
    return this.#members.every(({ key, isMethod, isEnumerable }, at) => {
      if (keys[at] !== key) return false;
      const own = Object.getOwnPropertyDescriptor(target, key)!;
      return own.enumerable === isEnumerable && actsAsMethod(own.value) === isMethod;
    });
  }

  /** For targets that differ from each other only in what their fields hold. Once one has fitted, no keys are listed. */
  fitsWithFixedFields(target: object): boolean {
    if (!this.#haveFixedFieldsFitted) return (this.#haveFixedFieldsFitted = this.fits(target));
    return this.#members.every(({ key, isMethod }) => actsAsMethod((target as Record<Key, unknown>)[key]) === isMethod);
  }

  /** The configuration of a copy. */
  advisedFor(target: object): Advised {
    return this.#advised.copyFor(target);
  }

  /** The target has to fit. `build` is called when the copy's `Advised` is asked for, or once `revision` is over. */
  copy(target: object, revision: Revision | undefined, build: UnbuiltAdvised['build']): object {
    const targeting = new Targeting(target, undefined, revision, this.#sharedCalls);
    const proxy = this.#blankProxy(new UnbuiltAdvised(targeting, revision, build));
    for (const { key, mirror } of this.#members) if (mirror) Object.defineProperty(proxy, key, mirror);
    return proxy;
  }
}
