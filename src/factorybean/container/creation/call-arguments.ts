// Resolves the arguments of a constructor or a factory method.
import { declaredClass } from '../../../aop/pointcut-language/declared-type.js';
import type { TypeScope } from '../../../aop/pointcut-language/type-scope.js';
import type { DescribedSignature } from '../../../aop/types/descriptions.js';
import { isInstance, isObject, isSubtype, type Class, type TypeReference } from '../../../aop/types/type.js';
import type { Place } from '../../../problems.js';
import { argumentKinds, builtInOf } from '../../definitions/built-in.js';
import { convertText, isConvertedLate, typeHeldBy, typeNamed } from '../../definitions/convert.js';
import { writtenParameters } from '../../definitions/declared-parameters.js';
import { isUntypedText, subjectOf, type Argument, type BeanDefinition } from '../../definitions/definition.js';
import { falseAsTextFinding, isFalseAsText, parsesBooleans } from '../../definitions/false-text.js';
import type { Container, Reporter } from '../contracts/container.js';
import { ABSENT, type Autowirable } from '../contracts/extension-points.js';
import { isFactoryClass } from '../contracts/factory-bean.js';
import { isUnknown } from '../contracts/stage.js';
import type { Creation } from '../flow/creation.js';
import type { Task } from '../flow/flow.js';
import { checkGaps, placeArguments, type Callee } from './arguments.js';
import type { BeanMaker } from './bean-maker.js';
import { adaptValue } from './built-in-values.js';
import { convertDeclared } from './convert-declared.js';
import { warnOfForgottenRefs } from './forgotten-refs.js';
import { warnOfUnfilledParameters } from './unfilled-parameters.js';
import { resolveValue, valueAtHand } from './values.js';

export interface Call extends Pick<Callee, 'fn' | 'label' | 'parameters'>, Pick<Autowirable, 'member' | 'described'> {
  readonly home?: Class | undefined;
}

/** False only where the argument is sure not to be of the parameter's type. */
function mayFit(
  { registry, types }: Pick<Container, 'registry' | 'types'>,
  { value, type }: Argument,
  parameter: TypeReference | undefined,
  scope: TypeScope,
): boolean {
  if (parameter === undefined) return true;
  const [asText, asClass] = [typeNamed(parameter, scope), declaredClass(parameter, scope)];
  if (value.kind === 'text') return asText !== undefined || !asClass;
  if (value.kind === 'literal' && value.value !== null && !isObject(value.value)) {
    if (asText === undefined) return !asClass;
    return typeHeldBy(value.value) === (asText === 'integer' ? 'number' : asText);
  }
  const named = registry.definitionIn(value);
  const own = (type && declaredClass(type.text, scope)) ?? (named && types.classOf(named));
  if (!own || isFactoryClass(own)) return true;
  return asClass ? isSubtype(own, asClass) : asText === undefined || asText === 'array';
}

function fitValue(
  { stage, diagnostics }: Reporter,
  definition: BeanDefinition,
  argument: Argument,
  value: unknown,
  declared: TypeReference | undefined,
  scope: TypeScope,
): unknown {
  const refuse = (problem: string): unknown => {
    const message = `${subjectOf(definition)}: an argument ${problem}`;
    return stage.recover(diagnostics.error('BW_INVALID_VALUE', message, definition, argument.value.place));
  };
  const reference = argument.type?.text ?? declared;
  if (reference === undefined) return value;
  const type = isUntypedText(argument.value, value) ? typeNamed(reference, scope) : undefined;
  if (type) return convertText(value as string, type, refuse);
  const wanted = argument.type && declaredClass(reference, scope);
  if (!wanted || !isObject(value) || stage.mayHaveMore(value) || isInstance(value, wanted)) return value;
  return refuse(`has the type '${argument.type.text}', but its value is not one.`);
}

function convertArguments(
  container: Reporter & Pick<Container, 'registry'>,
  definition: BeanDefinition,
  { parameters }: DescribedSignature,
  placed: Map<number, Argument>,
): void {
  const rest = parameters.find((each) => each.rest);
  for (const [position, argument] of placed) {
    const { name, text } = parameters[position] ?? rest ?? {};
    const label = labelOf(name, position);
    placed.set(position, { ...argument, value: convertDeclared(container, definition, label, argument.value, text) });
  }
}

/** A call, with what is declared of its parameters. */
interface KnownCall {
  readonly call: Call;
  readonly fn: Call['fn'];
  readonly scope: TypeScope;
  readonly declared: readonly TypeReference[] | undefined;
  readonly described: DescribedSignature | undefined;
}

function knownCall({ blueprint }: BeanMaker, definition: BeanDefinition, call: Call): KnownCall {
  const { home } = call;
  const declared = home && writtenParameters(home, call.member);
  const fn = definition.damaged ? undefined : call.fn;
  const described = declared ? undefined : call.described;
  return { call, fn, scope: { names: blueprint.names, home }, declared, described };
}

/** The arguments by position, with those that autowiring adds. Throws if they do not fit the call. */
function arrangeArguments(container: BeanMaker, definition: BeanDefinition, known: KnownCall): Map<number, Argument> {
  const { stage, diagnostics, blueprint } = container;
  const { call, fn, scope, declared, described } = known;
  const { home, member, label, parameters } = call;
  // Generated types move no argument, unless autowiring is to fill the positions that are left.
  const leavesGaps =
    definition.autowire?.mode === 'constructor' && definition.args.length < (described?.parameters.length ?? 0);
  const guide = leavesGaps ? described?.params : declared;
  const callee: Callee = {
    fn,
    label,
    parameters,
    accepts:
      guide && ((argument, position) => position < guide.length && mayFit(container, argument, guide[position], scope)),
    refuse(problem: string, place: Place | undefined): never {
      throw diagnostics.error('BW_CONSTRUCTOR_ARGUMENTS', `${subjectOf(definition)} ${problem}`, definition, place);
    },
  };
  const placed = placeArguments(definition.args, callee);
  if (home && fn && !parameters)
    blueprint.autowirer.fillArguments(container, definition, { fn, home, member, described }, placed);
  checkGaps(placed, callee);
  // Whoever asks for the arguments checks them against their types, which is more exact.
  const isCheckedByType = blueprint.onArguments !== undefined && described !== undefined;
  if (fn && !parameters && !isCheckedByType) {
    stage.check(() => {
      const types = declared ?? described?.params;
      const takesText = (position: number): boolean =>
        types?.[position] !== undefined && typeNamed(types[position], scope) !== undefined;
      warnOfUnfilledParameters(blueprint, definition, { fn, home, member, described: call.described }, label, placed);
      warnOfForgottenRefs(container, definition, fn, placed, takesText);
      for (const [position, argument] of placed) {
        const isTyped = described !== undefined || argument.type !== undefined || takesText(position);
        if (!isTyped && isFalseAsText(argument.value) && !parsesBooleans(fn))
          diagnostics.warn(falseAsTextFinding(definition, argument.value, labelOf(argument.name, position)));
      }
    });
  }
  if (described) convertArguments(container, definition, described, placed);
  if (!definition.damaged) blueprint.onArguments?.(definition, placed);
  return placed;
}

function labelOf(name: string | undefined, position: number): string {
  return name ? `the argument '${name}'` : `argument ${position + 1}`;
}

/** Undefined if a rehearsal has found that the call cannot be made. */
export function* resolveArguments(container: BeanMaker, creation: Creation, call: Call): Task<unknown[] | undefined> {
  const { definition } = creation;
  const known = knownCall(container, definition, call);
  const { scope, declared, described } = known;
  let placed: Map<number, Argument>;
  let fits = known.fn !== undefined;
  try {
    placed = arrangeArguments(container, definition, known);
  } catch (error) {
    container.stage.recover(error);
    placed = new Map(definition.args.entries());
    fits = false;
  }
  const values: unknown[] = [];
  const kinds = call.parameters && argumentKinds(builtInOf(definition)!, definition);
  for (const position of placed.keys()) {
    const argument = placed.get(position)!;
    const resolved =
      valueAtHand(container, argument.value) ??
      (yield* resolveValue(container, creation, argument.value, labelOf(argument.name, position)));
    const kind = kinds?.[position];
    const target = described?.parameters[position]?.text;
    const type = declared?.[position] ?? (isConvertedLate(target) ? target : undefined);
    const value = kind
      ? adaptValue(container, definition, { name: kind[0], value: argument.value }, kind[1], resolved)
      : fitValue(container, definition, argument, resolved, type, scope);
    if (kind && kind[1] !== 'object' && isUnknown(value)) fits = false;
    if (fits && value !== ABSENT) values[position] = value;
    creation.ingredients?.args.push({ position, source: argument.value, value });
  }
  return fits ? values : undefined;
}
