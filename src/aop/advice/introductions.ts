import { BeanweaveError } from '../../errors.js';
import { interfacesOfObject } from '../shapes/interfaces.js';
import { methodKeysOf } from '../shapes/shape.js';
import { memoize } from '../support/memoize.js';
import { isPlainPromise, withProxyForTarget } from '../support/promises.js';
import {
  isErased,
  typesOf,
  classOf,
  isObject,
  isType,
  type AnyFunction,
  type Class,
  type Type,
} from '../types/type.js';
import type { Invocation, MethodInterceptor } from './advice.js';

/** An interceptor that answers the methods of some interfaces itself, and lets the other calls through. */
export abstract class Introduction implements MethodInterceptor {
  #interfaces: readonly Type[] = [];
  #methodNames = new Set<string | symbol>();

  /** @internal */
  abstract readonly mixinClass: Class;

  getInterfaces(): Type[] {
    return [...this.#interfaces];
  }

  /** Keeps one of the mixin's interfaces from being introduced. */
  suppressInterface(type: Type): void {
    this.introduce(this.#interfaces.filter((each) => each !== type));
  }

  invoke(invocation: Invocation): unknown {
    const { method, args, proxy } = invocation;
    if (!this.#methodNames.has(method.name)) return invocation.proceed();
    const delegate = this.delegateFor(invocation);
    const fn: unknown = Reflect.get(delegate, method.name);
    if (typeof fn !== 'function') {
      throw new BeanweaveError('BW_UNKNOWN_METHOD', `The mixin '${this.mixinClass.name}' has no '${method.name}'.`);
    }
    const result = (fn as AnyFunction).apply(delegate, args);
    if (method.async && isPlainPromise(result)) return withProxyForTarget(result, delegate, proxy as object);
    return result === delegate ? proxy : result;
  }

  /** @internal */
  protected introduce(interfaces: readonly Type[]): void {
    this.#interfaces = interfaces;
    this.#methodNames = new Set(interfaces.flatMap(methodKeysOf));
  }

  /** @internal */
  protected abstract delegateFor(invocation: Invocation): object;
}

/** A mixin that lists no tokens introduces what its `implements` clause has, if that has been generated. */
function interfacesToIntroduce(delegate: object): readonly Type[] {
  const listed = interfacesOfObject(delegate);
  return listed.length > 0 ? listed : typesOf(delegate).filter(isErased);
}

/** A mixin: extend it and list `static interfaces`, or give it an object whose class does. */
export class DelegatingIntroductionInterceptor extends Introduction {
  readonly #delegate: object;

  constructor(delegate?: object, introduced?: Type) {
    super();
    this.#delegate = delegate ?? this;
    if (!isObject(this.#delegate) || (introduced && !isType(introduced))) {
      throw new BeanweaveError(
        'BW_INVALID_ARGUMENT',
        'A mixin takes the object to delegate to, and perhaps its interface.',
      );
    }
    this.introduce(introduced ? [introduced] : interfacesToIntroduce(this.#delegate));
  }

  /** @internal */
  override get mixinClass(): Class {
    return classOf(this.#delegate);
  }

  /** @internal */
  protected override delegateFor(): object {
    return this.#delegate;
  }
}

/** A mixin of which each target gets an instance of its own. */
export class DelegatePerTargetObjectIntroductionInterceptor extends Introduction {
  /** @internal */
  override readonly mixinClass: Class;
  readonly #delegateOf = memoize(() => new (this.mixinClass as new () => object)());

  constructor(defaultImplType: new () => object, interfaceType: Type) {
    super();
    if (typeof defaultImplType !== 'function' || !isType(interfaceType)) {
      throw new BeanweaveError('BW_INVALID_ARGUMENT', "A per-target mixin needs the mixin's class and its interface.");
    }
    this.mixinClass = defaultImplType;
    this.introduce([interfaceType]);
  }

  /** @internal */
  protected override delegateFor({ target, proxy }: Invocation): object {
    return this.#delegateOf(isObject(target) ? target : (proxy as object));
  }
}
