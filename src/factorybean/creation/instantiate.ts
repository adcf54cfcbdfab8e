// Makes a bean's object, with a constructor or a factory method.
import { isPlainPromise } from '../../aop/engine/promises.js';
import { declaredType, isLoaded } from '../../aop/expression/declared-type.js';
import { unwrapped } from '../../aop/proxy/members.js';
import { roleMember } from '../../aop/roles.js';
import { signatureOf } from '../../aop/types/method.js';
import {
  classOf,
  isInstance,
  isObject,
  isType,
  type AnyFunction,
  type Class,
  type TypeReference,
} from '../../aop/types/type.js';
import type { Place } from '../../problems.js';
import type { BeanFactory } from '../bean-factory.js';
import { adaptValue } from '../built-ins/adapt.js';
import { argumentKinds, builtInOf } from '../built-ins/built-in.js';
import { scopeOf, subjectOf, type Argument, type BeanDefinition } from '../definitions/definition.js';
import { isUnknown, Unknown } from '../stage.js';
import { checkGaps, placeArguments, type Callee } from './arguments.js';
import { autowireArguments } from './autowire.js';
import { convertText, misfit, typeNamed } from './convert.js';
import type { Creation } from './creation.js';
import type { Task } from './flow.js';
import { callAndWait, missingMethod } from './user-calls.js';
import { ABSENT, namedBean, resolveValue } from './values.js';

interface Call extends Pick<Callee, 'fn' | 'label' | 'parameters'> {
  readonly home?: Class | undefined;
  /** `constructor`, or the factory method. */
  readonly member: string;
}

function fitArgument(
  factory: BeanFactory,
  definition: BeanDefinition,
  argument: Argument,
  value: unknown,
  declared: TypeReference | undefined,
  home: Class | undefined,
): unknown {
  const scope = { names: factory.blueprint.names, home };
  const refuse = (problem: string): unknown =>
    factory.stage.recover(
      factory.diagnostics.error(
        'BW_INVALID_VALUE',
        `${subjectOf(definition)}: an argument ${problem}`,
        definition,
        argument.value.place,
      ),
    );
  const reference = argument.type?.text ?? declared;
  if (reference === undefined) return value;
  const type = argument.value.kind === 'text' ? typeNamed(reference, scope) : undefined;
  if (type) return convertText(value as string, type) ?? refuse(misfit(value as string, type));
  const wanted = argument.type && declaredType(reference, scope);
  if (!wanted || !isLoaded(wanted) || !isType(wanted) || !isObject(value) || factory.stage.isRehearsal) return value;
  return wanted === Object || isInstance(value, wanted)
    ? value
    : refuse(`has the type '${argument.type.text}', but its value is not one.`);
}

/** Undefined if a rehearsal has found that the call cannot be made. */
function* resolveArguments(factory: BeanFactory, creation: Creation, call: Call): Task<unknown[] | undefined> {
  const { definition } = creation;
  const { stage, diagnostics } = factory;
  const refuse = (problem: string, place: Place | undefined): never => {
    throw diagnostics.error('BW_CONSTRUCTOR_ARGUMENTS', `${subjectOf(definition)} ${problem}`, definition, place);
  };
  const callee = { ...call, fn: definition.damaged ? undefined : call.fn, refuse };
  let placed: Map<number, Argument>;
  let fits = true;
  try {
    placed = placeArguments(definition.args, callee);
    if (call.home && callee.fn && !call.parameters)
      autowireArguments(factory, definition, placed, callee, call.home, call.member);
    checkGaps(placed, callee);
  } catch (error) {
    stage.recover(error);
    [placed, fits] = [new Map(definition.args.entries()), false];
  }
  const values: unknown[] = [];
  const kinds = call.parameters && argumentKinds(builtInOf(definition)!, definition);
  const declared = placed.size > 0 && call.home ? signatureOf(call.home, call.member)?.params : undefined;
  for (const [position, argument] of placed) {
    const resolved = yield* resolveValue(
      factory,
      creation,
      argument.value,
      argument.name ? `the argument '${argument.name}'` : `argument ${position + 1}`,
    );
    const [name, kind] = kinds?.[position] ?? [];
    const value = kind
      ? adaptValue(factory, definition, { name: name!, value: argument.value }, kind, resolved)
      : fitArgument(factory, definition, argument, resolved, declared?.[position], call.home);
    if (kind && kind !== 'object' && isUnknown(value)) fits = false;
    if (callee.fn && value !== ABSENT) values[position] = value;
    creation.ingredients?.args.push({ position, source: argument.value, value });
  }
  return fits && callee.fn ? values : undefined;
}

function* construct(factory: BeanFactory, creation: Creation, type: Class): Task {
  const { definition } = creation;
  const builtIn = builtInOf(definition);
  const parameters =
    builtIn?.type === type
      ? argumentKinds(builtIn, definition).map(([name]) => ({ name, optional: true, rest: false }))
      : undefined;
  if (scopeOf(definition) === 'prototype' && !builtIn) creation.ingredients = { type, args: [], properties: [] };
  const isPlain = definition.args.length === 0 && !definition.autowire && !factory.blueprint.annotationConfig;
  const label = `the constructor of '${definition.className!.text}'`;
  const args = isPlain
    ? []
    : yield* resolveArguments(factory, creation, { fn: type, label, parameters, home: type, member: 'constructor' });
  try {
    return args ? factory.stage.construct(type, args) : new Unknown();
  } catch (error) {
    throw factory.diagnostics.blame(error, definition, 'its constructor', undefined, creation);
  }
}

function* callFactoryMethod(factory: BeanFactory, creation: Creation): Task {
  const { definition } = creation;
  const { factoryBean, className } = definition;
  const method = definition.factoryMethod!;
  const receiver = factoryBean
    ? yield* namedBean(factory, definition, factoryBean, `has the factory-bean '${factoryBean.text}'`)
    : className?.type;
  const found = roleMember(receiver, method.text);
  const fn = typeof found === 'function' ? unwrapped(found as AnyFunction) : undefined;
  if (typeof found !== 'function' && receiver !== undefined && !factory.stage.mayHaveMore(receiver)) {
    factory.stage.recover(missingMethod(factory, definition, Object(receiver) as object, 'factory-method', method));
  }
  const home = !isObject(receiver)
    ? undefined
    : factoryBean || !isType(receiver)
      ? classOf(receiver)
      : (receiver as Class);
  // An interface's method has no function of its own, and its entry stands in.
  const call = {
    fn: fn ?? (typeof found === 'function' ? (found as AnyFunction) : undefined),
    label: `'${method.text}'`,
    home,
    member: method.text,
  };
  const args = yield* resolveArguments(factory, creation, call);
  if (!args) return new Unknown();
  let bean: unknown;
  try {
    bean = yield* callAndWait(
      factory,
      creation,
      receiver as object,
      method.text,
      args,
      isPlainPromise,
      factory.types.classOf(definition),
    );
  } catch (error) {
    throw factory.diagnostics.blame(error, definition, `${method.text}()`, method.place, creation);
  }
  if (bean !== undefined) return bean;
  const message = `${subjectOf(definition)} is made by '${method.text}', which returned nothing.\nReturn the bean, or null.`;
  throw factory.diagnostics.error('BW_BEAN_CREATION', message, definition, method.place);
}

function isConstructor(type: unknown): type is Class {
  return typeof type === 'function' && isType(type);
}

function whyNotMade({ className, factoryBean, factoryMethod }: BeanDefinition): string | undefined {
  if (factoryBean && !factoryMethod) return 'has a factory-bean, but no factory-method.';
  if (!className && !factoryBean)
    return 'has no class.\nGive it a class, a parent or a factory-bean, or mark it abstract.';
  if (factoryMethod || !className?.type || isConstructor(className.type)) return undefined;
  return `has the class '${className.text}', which cannot be called with 'new'.\nName a class, or give a factory-method to call on it.`;
}

export function* instantiate(factory: BeanFactory, creation: Creation): Task {
  const { definition } = creation;
  const { className, factoryMethod, damaged } = definition;
  const problem = damaged ? undefined : whyNotMade(definition);
  if (problem) {
    const message = `${subjectOf(definition)} ${problem}`;
    factory.stage.recover(factory.diagnostics.error('BW_INVALID_DEFINITION', message, definition, className?.place));
  } else if (factoryMethod) return yield* callFactoryMethod(factory, creation);
  else if (isConstructor(className?.type)) return yield* construct(factory, creation, className.type);
  yield* resolveArguments(factory, creation, { fn: undefined, label: 'its constructor', member: 'constructor' });
  return new Unknown();
}
