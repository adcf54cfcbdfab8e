import type { Annotation, AnnotationType } from './annotations.js';
import type { Method } from './method.js';
import type { TypeNames } from './type-names.js';
import type { Class, Type } from './type.js';

/** One method of one proxy: all that is known about a call before it is made. */
export interface Site {
  readonly method: Method;
  /** `Object` where there is no target. */
  readonly targetClass: Class;
  /** Every class and interface that the target is an instance of. */
  readonly targetTypes: readonly Type[];
  /** The same for the proxy, introductions included. */
  readonly proxyTypes: readonly Type[];
  /** The bean's name and aliases. Empty outside a container. */
  readonly beanNames: readonly string[];
  readonly names: TypeNames;
  /** For a warning that asks what a pointcut would say if an annotation were elsewhere. A match here counts for nothing. */
  readonly supposing?: { readonly methodHas?: Annotation; readonly classLacks?: AnnotationType };
}

/** The part of a match that only a call's arguments can decide. */
export type CallTest = (args: readonly unknown[]) => boolean;

/** A pointcut's answer for a site: never, always, or a test to run on each call. */
export type Verdict = boolean | CallTest;

export function both(a: Verdict, b: Verdict): Verdict {
  if (typeof a === 'boolean') return a && b;
  if (typeof b === 'boolean') return b && a;
  return (args) => a(args) && b(args);
}

export function either(a: Verdict, b: Verdict): Verdict {
  if (typeof a === 'boolean') return a || b;
  if (typeof b === 'boolean') return b || a;
  return (args) => a(args) || b(args);
}

/** Where a value that a pointcut binds comes from. A negative index counts from the last argument. */
export type Binding =
  | { readonly from: 'target' | 'proxy' }
  | { readonly from: 'argument'; readonly index: number }
  | { readonly from: 'constant'; readonly value: unknown }
  | { readonly from: 'computed'; readonly compute: (args: readonly unknown[]) => unknown };
