import { BeanweaveError } from '../../errors.js';
import type { AdviceKind } from '../advice/step.js';
import { NAMED_POINTCUT } from '../pointcut-language/named-pointcut.js';
import { ORDER } from '../shapes/roles.js';
import { defineAnnotation, type Decorator } from '../types/annotations.js';
import { isObject, isType, type Type, type TypeReference } from '../types/type.js';
import type { AdviceDeclaration } from './advice-binding.js';
import type { ParentsDeclaration } from './declare-parents.js';

export const ASPECT = defineAnnotation<{ readonly perClause: string | undefined }>('beanweave.Aspect');
export const ADVICE = defineAnnotation<Omit<AdviceDeclaration, 'method'>>('beanweave.Advice');
export const PARENTS = defineAnnotation<ParentsDeclaration & { readonly defaultImpl: Type }>(
  'beanweave.DeclareParents',
);

export interface AdviceOptions {
  readonly pointcut?: string;
  /** Another name for `pointcut`. */
  readonly value?: string;
  /** Stands in for the method's parameter names, which a minifier changes. */
  readonly argNames?: string | readonly string[];
}

export interface AfterReturningOptions extends AdviceOptions {
  /** The parameter that receives the value. */
  readonly returning?: string;
  /** Only values of this type are advised. */
  readonly type?: TypeReference;
}

export interface AfterThrowingOptions extends AdviceOptions {
  /** The parameter that receives the error. */
  readonly throwing?: string;
  /** Only errors of this type are advised. */
  readonly type?: TypeReference;
}

export interface DeclareParentsOptions {
  /** A type pattern, such as `app.service.*+`. */
  readonly typesMatching: string;
  readonly implementInterface: Type;
  readonly defaultImpl: new () => object;
}

export function misused(decorator: string, example: string): BeanweaveError {
  return new BeanweaveError('BW_INVALID_ARGUMENT', `Use '${decorator}' like this: @${decorator}(${example}).`);
}

export function splitNames(names: string | readonly string[] | undefined): string[] | undefined {
  return names === undefined ? undefined : [names].flat().flatMap((each) => each.match(/[^\s,]+/g) ?? []);
}

type AnyOptions = AfterReturningOptions & AfterThrowingOptions;

function readOptions(
  decorator: string,
  given: unknown,
  extra: readonly string[] = [],
): AnyOptions & { expression: string } {
  const options: AnyOptions = typeof given === 'string' ? { pointcut: given } : isObject(given) ? given : {};
  const expression = options.pointcut ?? options.value;
  const allowed = ['pointcut', 'value', 'argNames', ...extra];
  if (typeof expression === 'string' && Object.keys(options).every((key) => allowed.includes(key))) {
    return { ...options, expression };
  }
  const keys = ['pointcut', ...extra, 'argNames'].join(', ');
  throw misused(decorator, `'execution(* save(..))') or @${decorator}({ ${keys} }`);
}

function advice(kind: AdviceKind, given: unknown, extra?: readonly string[]): Decorator {
  const decorator = kind[0]!.toUpperCase() + kind.slice(1);
  const { expression, argNames, returning, throwing, type: outcomeType } = readOptions(decorator, given, extra);
  return ADVICE({ kind, expression, argNames: splitNames(argNames), outcome: returning ?? throwing, outcomeType });
}

const aspectNames = new Set<string>();

/** Whether any class of this name is decorated as an aspect. */
export function mayBeAspectName(name: string): boolean {
  return aspectNames.has(name);
}

function aspectDecorator(perClause: string | undefined): Decorator {
  return (target, context) => {
    ASPECT({ perClause })(target, context);
    if (typeof target === 'function') aspectNames.add(target.name);
  };
}

/** Marks a class as an aspect. With `perthis(pointcut)` or `pertarget(pointcut)`, each advised bean gets its own. */
export function Aspect(perClause?: string): Decorator {
  if (perClause === undefined || perClause === '') return aspectDecorator(undefined);
  const inner =
    typeof perClause === 'string' ? /^\s*per(?:this|target)\s*\((.*)\)\s*$/s.exec(perClause)?.[1] : undefined;
  if (inner === undefined)
    throw misused('Aspect', ") or, with perthis or pertarget only, @Aspect('perthis(within(app..*))'");
  return aspectDecorator(inner);
}

/** Names a pointcut after the method that it decorates. */
export function Pointcut(pointcut: string | AdviceOptions): Decorator {
  const { expression, argNames } = readOptions('Pointcut', pointcut);
  return NAMED_POINTCUT({ expression, argNames: splitNames(argNames) });
}

/**
 * Runs a method of an aspect before each call that the pointcut matches.
 *
 * @example
 * class Guard {
 *   @Before('execution(* refund(..))') requireStaff(): void {}
 * }
 */
export function Before(pointcut: string | AdviceOptions): Decorator {
  return advice('before', pointcut);
}

/** Runs whether the call returned or threw. */
export function After(pointcut: string | AdviceOptions): Decorator {
  return advice('after', pointcut);
}

/** Runs when the call has returned. `returning` names the parameter that gets the result. */
export function AfterReturning(pointcut: string | AfterReturningOptions): Decorator {
  return advice('afterReturning', pointcut, ['returning', 'type']);
}

/** Runs when the call has thrown. `throwing` names the parameter that gets the error. */
export function AfterThrowing(pointcut: string | AfterThrowingOptions): Decorator {
  return advice('afterThrowing', pointcut, ['throwing', 'type']);
}

/** Runs in place of the call, and continues it with `proceed()` on its first parameter. */
export function Around(pointcut: string | AdviceOptions): Decorator {
  return advice('around', pointcut);
}

/** Gives the beans of matching classes an interface. It goes on the aspect's class or on any of its members. */
export function DeclareParents(options: DeclareParentsOptions): Decorator {
  const { typesMatching, implementInterface, defaultImpl } = { ...options };
  if (typeof typesMatching !== 'string' || !isType(implementInterface) || typeof defaultImpl !== 'function') {
    throw misused('DeclareParents', "{ typesMatching: 'app.*+', implementInterface: Lockable, defaultImpl: Padlock }");
  }
  return PARENTS({ typesMatching, implementInterface, defaultImpl });
}

/** The order of a class's instances, unless they have a numeric `order` of their own. */
export function Order(value: number): Decorator {
  if (typeof value !== 'number' || Number.isNaN(value)) throw misused('Order', '10');
  return ORDER({ value });
}
