import type { JoinPoint, MethodSignature } from '../advice/advice.js';
import { simpleName } from '../pointcut-language/syntax.js';
import { proxyMarkOf } from '../shapes/marks.js';
import { declaresMethod, type Method } from '../types/method.js';
import { parametersOf } from '../types/parameters.js';
import { OWN_NAMES } from '../types/type-names.js';
import type { Type } from '../types/type.js';
import { BeanweaveError } from '../../errors.js';

class CallSignature implements MethodSignature {
  readonly #method: Method;
  readonly #type: Type;
  readonly #typeName: string;

  constructor(method: Method, proxy: unknown) {
    const { shape, advised } = proxyMarkOf(proxy) ?? {};
    // As in Spring, a call through an interface proxy is a call of the interface's method.
    const interfaces = shape?.kind === 'interface' ? shape.proxyTypes : [];
    this.#method = method;
    this.#type = interfaces.find((type) => declaresMethod(type, method.name)) ?? method.declaringClass;
    this.#typeName = (advised?.environment.names ?? OWN_NAMES).nameOf(this.#type);
  }

  getName(): string {
    return this.#method.name;
  }

  getDeclaringType(): Type {
    return this.#type;
  }

  getDeclaringTypeName(): string {
    return this.#typeName;
  }

  toShortString(): string {
    return this.#after(simpleName(this.#typeName));
  }

  toString(): string {
    return this.#after(this.#typeName);
  }

  #after(typeName: string): string {
    const { name, signature, implementation } = this.#method;
    const parameters = signature?.params ?? (implementation && parametersOf(implementation));
    return `${typeName}.${name}(${parameters?.length === 0 ? '' : '..'})`;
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
