import type { JoinPoint, MethodSignature } from '../advice/advice.js';
import { simpleName } from '../pointcut-language/syntax.js';
import { proxyMarkOf } from '../shapes/marks.js';
import { declaresMethod, type Method } from '../types/method.js';
import { ownNameOf, withoutTypes, withTypes } from '../types/print-method.js';
import { OWN_NAMES, type TypeNames } from '../types/type-names.js';
import { isType, type Type, type TypeReference } from '../types/type.js';
import { BeanweaveError } from '../../errors.js';

/** Also those inside a type's name, as in `Promise<shop.Order>`. */
const PACKAGES = /[^\s.<>,|[\]]+\.(?!\.)/g;

class CallSignature implements MethodSignature {
  readonly #method: Method;
  readonly #type: Type;
  readonly #names: TypeNames;

  constructor(method: Method, proxy: unknown) {
    const { shape, advised } = proxyMarkOf(proxy) ?? {};
    // As in Spring, a call through an interface proxy is a call of the interface's method.
    const interfaces = shape?.kind === 'interface' ? shape.proxyTypes : [];
    this.#method = method;
    this.#type = interfaces.find((type) => declaresMethod(type, method.name)) ?? method.declaringClass;
    this.#names = advised?.environment.names ?? OWN_NAMES;
  }

  getName(): string {
    return this.#method.name;
  }

  getDeclaringType(): Type {
    return this.#type;
  }

  getDeclaringTypeName(): string {
    return this.#nameOf(this.#type);
  }

  toShortString(): string {
    return `${simpleName(this.getDeclaringTypeName())}.${withoutTypes(this.#method)}`;
  }

  toString(): string {
    return `${this.getDeclaringTypeName()}.${withoutTypes(this.#method)}`;
  }

  toLongString(): string {
    return `public ${withTypes(this.#method, this.getDeclaringTypeName(), (type) => this.#nameOf(type))}`;
  }

  /** As a join point shows it: only the declaring type has its package. */
  withSimpleTypes(): string {
    return withTypes(this.#method, this.getDeclaringTypeName(), (type) => this.#nameOf(type).replace(PACKAGES, ''));
  }

  #nameOf(type: TypeReference): string {
    return isType(type) ? this.#names.nameOf(type) : ownNameOf(type);
  }
}

/** What advice ported from Spring calls. It has no state, so inheriting it adds nothing to the making of a join point. */
export abstract class SpringJoinPoint implements JoinPoint {
  abstract readonly method: Method;
  abstract readonly args: unknown[];
  abstract readonly target: unknown;
  abstract readonly proxy: object;

  getSignature(): MethodSignature {
    return new CallSignature(this.method, this.proxy);
  }

  getMethod(): Method {
    return this.method;
  }

  getArgs(): unknown[] {
    return [...this.args];
  }

  getArguments(): unknown[] {
    return this.args;
  }

  getTarget(): unknown {
    return this.target;
  }

  getThis(): unknown {
    return this.proxy;
  }

  toShortString(): string {
    return `execution(${this.getSignature().toShortString()})`;
  }

  toString(): string {
    return `execution(${new CallSignature(this.method, this.proxy).withSimpleTypes()})`;
  }

  toLongString(): string {
    return `execution(${this.getSignature().toLongString()})`;
  }
}

/** What an interceptor's invocation inherits. AspectJ's `this` is the proxy, but AOP Alliance's is the target. */
export abstract class SpringInvocation extends SpringJoinPoint {
  override getThis(): unknown {
    return this.target;
  }
}

/** What advice other than around advice receives. */
export class StillJoinPoint extends SpringJoinPoint {
  constructor(
    readonly method: Method,
    readonly args: unknown[],
    readonly target: unknown,
    readonly proxy: object,
  ) {
    super();
  }

  proceed(): never {
    throw new BeanweaveError('BW_INVALID_ASPECT', 'Only around advice can call proceed().');
  }
}
