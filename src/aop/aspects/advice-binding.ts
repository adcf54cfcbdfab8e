// Works out what each parameter of an aspect's method receives.
import { BeanweaveError } from '../../errors.js';
import { didYouMean, quoteAll } from '../../suggest.js';
import type { AdviceKind, Input } from '../advice/step.js';
import { valueTest, type CompiledPointcut } from '../pointcut-language/compile.js';
import { compileObserved, type ExpressionObserver } from '../pointcuts/observed-expression.js';
import { bindingTypes, describedMethod, inheritedMethod } from '../types/method.js';
import { parametersOf, type Parameter } from '../types/parameters.js';
import type { Binding } from '../types/site.js';
import type { TypeNames } from '../types/type-names.js';
import { supertypesOf, type AnyFunction, type Class, type TypeReference } from '../types/type.js';
import { isNamedLikeJoinPoint, namesType, takesJoinPoint } from './written-types.js';

/** One piece of an aspect's advice, as a file or a decorator gives it. */
export interface AdviceDeclaration {
  readonly kind: AdviceKind;
  readonly method: string;
  readonly expression: string;
  /** Set where the method is written with them, as in `check(int)`. */
  readonly parameterTypes?: readonly string[] | undefined;
  /** The parameter that receives the value returned or the error thrown, or else the type that it must have. */
  readonly outcome?: string | undefined;
  readonly outcomeType?: TypeReference | undefined;
  readonly argNames?: readonly string[] | undefined;
}

export interface AdviceSetting {
  readonly aspect: Class;
  readonly fn: AnyFunction;
  readonly names: TypeNames;
  readonly observer: ExpressionObserver;
}

export interface BoundAdvice {
  readonly declaration: AdviceDeclaration;
  readonly fn: AnyFunction;
  readonly pointcut: CompiledPointcut;
  readonly accepts: ((outcome: unknown) => boolean) | undefined;
  inputs(bindings: ReadonlyMap<string, Binding>): Input[];
}

const UNNAMED: Parameter = { name: undefined, optional: false, rest: false };
const ABSENT: Input = { from: 'constant', value: undefined };

function refuse(message: string): never {
  throw new BeanweaveError('BW_ADVICE_BINDING', message);
}

function parametersOfAdvice(method: string, aspect: Class, fn: AnyFunction): readonly Parameter[] {
  const ofField = inheritedMethod(aspect, method) ? undefined : describedMethod(supertypesOf(aspect), method);
  return ofField?.parameters ?? parametersOf(fn) ?? Array.from({ length: fn.length }, () => UNNAMED);
}

/** A list of types may leave out a join point that the method plainly takes, as `log()` does for `log(joinPoint)`. */
function withJoinPointType(declaration: AdviceDeclaration, all: readonly Parameter[]): AdviceDeclaration {
  const { kind, parameterTypes } = declaration;
  if (!parameterTypes || parameterTypes.length >= all.length) return declaration;
  const isListed = parameterTypes.length > 0 && takesJoinPoint(parameterTypes[0]!);
  const isTaken = kind === 'around' || isNamedLikeJoinPoint(all[0]!.name);
  return isTaken && !isListed ? { ...declaration, parameterTypes: ['JoinPoint', ...parameterTypes] } : declaration;
}

/** JavaScript has one method for all of Java's overloads, so a list of types may use just its first parameters. */
function usedParameters(
  { method, parameterTypes }: AdviceDeclaration,
  all: readonly Parameter[],
): readonly Parameter[] {
  if (parameterTypes?.length === 0) return [];
  if (!parameterTypes || all.at(-1)?.rest) return all;
  if (parameterTypes.length <= all.length) return all.slice(0, parameterTypes.length);
  return refuse(
    `The advice method '${method}' has ${all.length} parameters, but it is written as '${method}(${parameterTypes.join(', ')})'.`,
  );
}

function namedParameters(declaration: AdviceDeclaration, all: readonly Parameter[]): readonly Parameter[] {
  const { method, argNames } = declaration;
  const written = usedParameters(declaration, all);
  if (!argNames) return written;
  const named = argNames.map((name) => ({ ...UNNAMED, name }));
  if (written.at(-1)?.rest || named.length === written.length) return named;
  // As in Spring, the join point may be left out of the names.
  if (named.length === written.length - 1) return [UNNAMED, ...named];
  return refuse(
    `The advice method '${method}' has ${written.length} parameters, but its arg-names list ${named.length}.`,
  );
}

function outcomeTest(types: readonly (TypeReference | undefined)[], names: TypeNames): BoundAdvice['accepts'] {
  const tests = types.filter((type) => type !== undefined).map((type) => valueTest(type, names));
  return tests.length > 1 ? (outcome) => tests.every((test) => test(outcome)) : tests[0];
}

export function bindAdvice(written: AdviceDeclaration, { aspect, fn, names, observer }: AdviceSetting): BoundAdvice {
  const all = parametersOfAdvice(written.method, aspect, fn);
  const declaration = withJoinPointType(written, all);
  const { kind, method, expression, outcome, outcomeType, parameterTypes } = declaration;
  const parameters = namedParameters(declaration, all);
  const types = bindingTypes(aspect, method);
  const named = parameters.flatMap(({ name, rest }, at) =>
    name === undefined || rest ? [] : { name, type: parameterTypes?.[at] ?? types?.[at] },
  );
  const receiver = named.find(({ name }) => name === outcome);
  const known = named.map(({ name }) => name);
  const namedType = outcome !== undefined && !receiver && namesType(outcome, known, names) ? outcome : undefined;
  if (outcome !== undefined && !receiver && namedType === undefined) {
    const otherwise = `It has ${quoteAll(known) || 'none'}. If it is minified, list the names in arg-names.`;
    refuse(`The advice method '${method}' has no parameter '${outcome}'.${didYouMean(outcome, known, otherwise)}`);
  }
  const bindable = named.filter((each) => each !== receiver);
  const pointcut = compileObserved(expression, { names, aspect, parameters: bindable }, observer);
  const isBound = ({ name }: Parameter): boolean =>
    name !== undefined && (name === outcome || pointcut.bound.has(name));
  const mayBeJoinPoint = (at: number): boolean =>
    at === 0 && (!parameterTypes?.[0] || takesJoinPoint(parameterTypes[0]));
  const unbound = parameters.findIndex(
    (each, at) => !mayBeJoinPoint(at) && !isBound(each) && !each.optional && !each.rest,
  );
  if (unbound >= 0) {
    refuse(
      `Nothing binds the parameter '${parameters[unbound]!.name ?? `#${unbound + 1}`}' of the advice method '${method}'.\n` +
        "Only the first can be the join point. Bind the others in the pointcut, as in args(name), or with 'returning' or 'throwing'.",
    );
  }
  const joinPoint: Input = { from: kind === 'around' ? 'invocation' : 'joinPoint' };
  const given = parameters.slice(0, Math.max(1, parameters.findLastIndex(isBound) + 1));
  return {
    declaration,
    fn,
    pointcut,
    accepts: outcomeTest([outcomeType, namedType ?? receiver?.type], names),
    inputs: (bindings) =>
      given.map((parameter, at) => {
        if (!isBound(parameter)) return at === 0 ? joinPoint : ABSENT;
        return parameter.name === outcome ? { from: 'outcome' } : bindings.get(parameter.name!)!;
      }),
  };
}
