import { BeanweaveError } from '../../errors.js';
import { isPlainPromise } from '../support/promises.js';
import { isDeclaredAsync } from '../types/method.js';
import { classOf, isObject, prototypeOf, type AnyFunction, type Type } from '../types/type.js';

/** Gives a proxy the object to call. */
export interface TargetSource<T = unknown> {
  /** Tells the proxy which methods to have, without a target being made. */
  getTargetClass?(): Type | undefined;
  /** True if the target never changes, so that it is fetched once and never released. */
  isStatic?(): boolean;
  /** If it is declared `async`, every call through the proxy returns a promise. */
  getTarget(): T | Promise<T>;
  /** Called once for each target fetched, when the work on it has ended. */
  releaseTarget?(target: T): unknown;
}

/** The library's sources have this method: it gives the target if there is one already, and never makes or borrows it. */
export const EXISTING_TARGET = Symbol('existing target');

/** A source has this if it ties a target to its caller's flow, which it can only do before the call has been put off. */
export const BOUND_TO_FLOW = Symbol('bound to flow');

/** A source sets this where its target's class is not known, and the target may turn out to be a function. */
export const MAY_BE_FUNCTION = Symbol('may be function');

/** Whether its `getTarget` is declared `async`, or overrides one that is. */
export function isAsyncSource(source: TargetSource): boolean {
  for (let holder: object | null = source; holder && 'getTarget' in holder; holder = prototypeOf(holder)) {
    if (isDeclaredAsync(holder.getTarget as AnyFunction)) return true;
  }
  return false;
}

export function existingTargetOf(source: TargetSource | undefined): object | undefined {
  const target = (source as { [EXISTING_TARGET]?: () => unknown } | undefined)?.[EXISTING_TARGET]?.();
  return isObject(target) && !isPlainPromise(target) ? target : undefined;
}

export function checkedTarget<T>(target: T): T & object {
  if (isObject(target)) return target;
  const kind = target === null || target === undefined ? String(target) : `a ${typeof target}`;
  const hint = typeof target === 'string' ? "\nTo name a bean, use a reference, or 'targetName'." : '';
  throw new BeanweaveError('BW_PROXY_CONFIG', `A proxy's target must be an object, but it is ${kind}.${hint}`);
}

/** A target source that always gives the same object. */
export class SingletonTargetSource<T extends object = object> implements TargetSource<T> {
  readonly #target: T;

  constructor(target: T) {
    this.#target = checkedTarget(target);
  }

  getTargetClass(): Type {
    return classOf(this.#target);
  }

  isStatic(): boolean {
    return true;
  }

  getTarget(): T {
    return this.#target;
  }
}

/** No target: the advice answers every call. */
export class EmptyTargetSource implements TargetSource<undefined> {
  /** An instance to share. */
  static readonly INSTANCE = new EmptyTargetSource();

  static forClass(targetClass: Type): EmptyTargetSource {
    return new EmptyTargetSource(targetClass);
  }

  constructor(private readonly targetClass?: Type) {}

  getTargetClass(): Type | undefined {
    return this.targetClass;
  }

  isStatic(): boolean {
    return true;
  }

  getTarget(): undefined {
    return undefined;
  }
}

/** A target source whose target can be exchanged while its proxies are in use. */
export class HotSwappableTargetSource<T extends object = object> implements TargetSource<T> {
  #target: T;

  constructor(initialTarget: T) {
    this.#target = checkedTarget(initialTarget);
  }

  /** The target, for looking at: unlike `getTarget`, this is not a call's borrowing of it. @internal */
  static peek(source: TargetSource | undefined): object | undefined {
    return source && #target in source ? source.#target : undefined;
  }

  getTargetClass(): Type {
    return classOf(this.#target);
  }

  getTarget(): T {
    return this.#target;
  }

  /** @internal */
  [EXISTING_TARGET](): T {
    return this.#target;
  }

  /** Returns the old target. Calls in progress finish on it. */
  swap(newTarget: T): T {
    const old = this.#target;
    this.#target = checkedTarget(newTarget);
    return old;
  }
}
