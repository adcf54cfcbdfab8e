import type { Method } from '../types/method.js';
import type { Class, Type } from '../types/type.js';

/** The method of a call, in AspectJ's terms. */
export interface MethodSignature {
  getName(): string;
  /** Through an interface proxy, this is the interface. */
  getDeclaringType(): Type;
  /** With its package, such as `shop.Orders`. */
  getDeclaringTypeName(): string;
  /** Such as `Orders.place(..)`, or `Orders.count()` for a method with no parameters. */
  toShortString(): string;
  /** The same with the package. */
  toString(): string;
  /** With all the types that a signature gives, such as `public shop.Order shop.Orders.place(shop.Cart)`. */
  toLongString(): string;
}

/** A call on its way to the target. */
export interface JoinPoint<Target = unknown> {
  /** The method that was called. */
  readonly method: Method;
  /** Changing its elements changes what the rest of the chain receives. */
  readonly args: unknown[];
  /** The object that the call goes to. */
  readonly target: Target;
  /** The proxy on which the method was called. */
  readonly proxy: Target;
  getSignature(): MethodSignature;
  getMethod(): Method;
  /** A copy of `args`. */
  getArgs(): unknown[];
  /** `args` itself. */
  getArguments(): unknown[];
  getTarget(): Target;
  /** As in Spring: the proxy in an aspect, and the target in an interceptor. */
  getThis(): Target;
  /** Such as `execution(Orders.place(..))`. */
  toShortString(): string;
  /** Such as `execution(Order shop.Orders.place(Cart))`, less the types that no signature gives. */
  toString(): string;
  /** The same with `public`, and with the package of every type. */
  toLongString(): string;
}

/** A call as an interceptor or around advice gets it: a join point that can be continued. */
export interface Invocation<Target = unknown> extends JoinPoint<Target> {
  /** What `proceed()` passes on, unless it is given other arguments. */
  args: unknown[];
  /** Runs the whole rest of the chain. It may be called again, or later. */
  proceed(args?: unknown[]): unknown;
}

/**
 * Advice round a call. What `invoke` returns is what the caller gets.
 *
 * @example
 * class Logging implements MethodInterceptor {
 *   invoke(invocation: Invocation): unknown {
 *     console.log(invocation.method.name);
 *     return invocation.proceed();
 *   }
 * }
 */
export interface MethodInterceptor {
  invoke(invocation: Invocation): unknown;
}

/** Advice that runs before the method. If it throws, the method does not run. */
export interface MethodBeforeAdvice {
  before(method: Method, args: unknown[], target: unknown): unknown;
}

/** Advice that runs when the method has returned, or its promise has resolved. */
export interface AfterReturningAdvice {
  afterReturning(value: unknown, method: Method, args: unknown[], target: unknown): unknown;
}

export type ThrowsHandler =
  ((error: never) => unknown) | ((method: Method, args: unknown[], target: unknown, error: never) => unknown);

/** Advice that runs when the method has thrown, or its promise has rejected. */
export interface ThrowsAdvice {
  /** Gets the error alone, or the method, the arguments, the target and then the error. */
  readonly afterThrowing?: ThrowsHandler;
  /** The handler of the nearest class runs; `afterThrowing` gets the errors that have none. */
  readonly afterThrowingByClass?: Iterable<readonly [Class, ThrowsHandler]>;
}
