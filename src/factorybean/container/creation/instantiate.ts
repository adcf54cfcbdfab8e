// Makes a bean's object, with a constructor or a factory method.
import { types } from 'node:util';
import { isClassLike, unwrapped } from '../../../aop/shapes/members.js';
import { roleMember } from '../../../aop/shapes/roles.js';
import { hasNode, isNative } from '../../../aop/types/syntax.js';
import {
  adoptTypes,
  classOf,
  isConstructor,
  isObject,
  isType,
  type AnyFunction,
  type Class,
} from '../../../aop/types/type.js';
import { startsInLowerCase } from '../../../unicode-pattern.js';
import { argumentKinds, builtInOf } from '../../definitions/built-in.js';
import { describedConstructor, describedFunction } from '../../definitions/declared-parameters.js';
import { scopeOf, subjectOf, type BeanDefinition, type ExportName } from '../../definitions/definition.js';
import type { Diagnostics } from '../contracts/diagnostics.js';
import { namedBean } from '../contracts/named-bean.js';
import { isUnknown, Unknown, type Stage } from '../contracts/stage.js';
import type { Creation } from '../flow/creation.js';
import { Wait, type Task } from '../flow/flow.js';
import { replay } from '../flow/hand-over.js';
import type { BeanMaker } from './bean-maker.js';
import { withRoutedMethods } from './bean-methods.js';
import { resolveArguments } from './call-arguments.js';
import { warnOfUnfilledParameters } from './unfilled-parameters.js';
import { callAndWait, missingMethod } from './user-calls.js';

const NO_ARGUMENTS = new Map<number, never>();

/** `new` works on any such function, but gives an empty object or what the function returns. */
function warnOfPlainFunction(diagnostics: Diagnostics, definition: BeanDefinition, type: Class): void {
  const fn = type as unknown as AnyFunction;
  if (!startsInLowerCase(type.name) || isClassLike(fn)) return;
  const usesNewObject = hasNode(fn, /this|target/, ({ type }) => type === 'ThisExpression' || type === 'MetaProperty');
  if (usesNewObject || isNative(fn)) return;
  const { text, place } = definition.className!;
  const message =
    `${subjectOf(definition)} has the class '${text}', but that is a plain function and no constructor.\n` +
    "Use 'export' (in XML, <util:constant>) for the function itself, or a factory-method for what it returns.";
  diagnostics.warn(diagnostics.finding('BW_INVALID_DEFINITION', message, definition, place));
}

function classToMake(container: BeanMaker, definition: BeanDefinition, type: Class): Class {
  const isRouted = definition.configuration !== undefined && container.stage.showsProducts;
  return isRouted ? withRoutedMethods(container, definition, type) : type;
}

function* construct(container: BeanMaker, creation: Creation, type: Class): Task {
  const { definition } = creation;
  const builtIn = builtInOf(definition);
  const parameters =
    builtIn?.type === type
      ? argumentKinds(builtIn, definition).map(([name]) => ({ name, optional: true, rest: false }))
      : undefined;
  if (scopeOf(definition) !== 'singleton' && !builtIn && !definition.configuration && !creation.begun)
    creation.ingredients = { type, args: [], properties: [] };
  const isPlain = definition.args.length === 0 && !container.blueprint.autowirer.appliesTo(container, definition);
  const label = `the constructor of '${definition.className!.text}'`;
  const described = describedConstructor(type);
  const call = { fn: type, label, parameters, home: type, member: 'constructor', described };
  const args = isPlain ? [] : yield* resolveArguments(container, creation, call);
  if (isPlain && !parameters)
    container.stage.check(() => warnOfUnfilledParameters(container.blueprint, definition, call, label, NO_ARGUMENTS));
  container.stage.check(() => warnOfPlainFunction(container.diagnostics, definition, type));
  try {
    if (!args) return new Unknown();
    const construction = creation.begun?.construction;
    const bean = construction
      ? replay(construction)
      : container.stage.construct(classToMake(container, definition, type), args, definition);
    // A plain function may return another object than the one that `new` made for it.
    if (described && isObject(bean) && !(bean instanceof type)) adoptTypes(bean, [type]);
    return bean;
  } catch (error) {
    throw container.diagnostics.blame(error, definition, 'its constructor', undefined, creation);
  }
}

function classOfObject(value: unknown): Class | undefined {
  return isObject(value) ? classOf(value) : undefined;
}

function* callFactoryMethod(container: BeanMaker, creation: Creation): Task {
  const { stage, diagnostics } = container;
  const { definition } = creation;
  const { factoryBean, className } = definition;
  const method = definition.factoryMethod!;
  const receiver = factoryBean
    ? yield* namedBean(container, definition, factoryBean, `has the factory-bean '${factoryBean.text}'`)
    : className?.type;
  const member = roleMember(receiver, method.text);
  const found = typeof member === 'function' ? (member as AnyFunction) : undefined;
  if (!found && receiver !== undefined && !stage.mayGainMethod(receiver, method.text))
    stage.recover(missingMethod(diagnostics, definition, Object(receiver) as object, 'factory-method', method));
  const isStatic = !factoryBean && isType(receiver);
  const home = isStatic ? (receiver as Class) : classOfObject(receiver);
  // An interface's method has no function of its own, and its entry stands in.
  const fn = found && (unwrapped(found) ?? found);
  const described = describedFunction(receiver, method.text);
  const call = { fn, label: `'${method.text}'`, home, member: method.text, described };
  const args = yield* resolveArguments(container, creation, call);
  if (!args) return new Unknown();
  let bean: unknown;
  try {
    const returns = container.types.classOf(definition);
    bean = yield* callAndWait(container, creation, receiver as object, method.text, args, types.isPromise, returns);
  } catch (error) {
    throw diagnostics.blame(error, definition, `${method.text}()`, method.place, creation);
  }
  const declared = described && container.types.classOf(definition);
  if (declared && isObject(bean)) adoptTypes(bean, [declared]);
  if (definition.beanMethod && isObject(bean) && !isUnknown(bean)) container.types.noteMade(definition, bean);
  if (bean !== undefined) return bean;
  const message = `${subjectOf(definition)} is made by '${method.text}', which returned nothing.\nReturn the bean, or null.`;
  throw diagnostics.error('BW_BEAN_CREATION', message, definition, method.place);
}

function whyNotMade({ className, factoryBean, factoryMethod }: BeanDefinition): string | undefined {
  if (factoryBean && !factoryMethod) return 'has a factory-bean, but no factory-method.';
  if (!className && !factoryBean)
    return 'has no class.\nGive it a class, a parent or a factory-bean, or mark it abstract.';
  if (factoryMethod || !className?.type || isConstructor(className.type)) return undefined;
  return `has the class '${className.text}', which cannot be called with 'new'.\nName a class, give a factory-method to call on it, or use 'export' for the object itself.`;
}

/** A promise is waited for, as that of a factory method is. */
function* takeExport(stage: Stage, creation: Creation, { found }: ExportName): Task {
  if (!found) return new Unknown();
  if (!types.isPromise(found.value)) return found.value;
  return stage.showsProducts ? yield new Wait(found.value, creation) : new Unknown();
}

export function* instantiate(container: BeanMaker, creation: Creation): Task {
  const { definition } = creation;
  const { stage, diagnostics } = container;
  const { className, factoryMethod, damaged, exported } = definition;
  if (exported) return yield* takeExport(stage, creation, exported);
  const problem = damaged ? undefined : whyNotMade(definition);
  if (problem) {
    const message = `${subjectOf(definition)} ${problem}`;
    stage.recover(diagnostics.error('BW_INVALID_DEFINITION', message, definition, className?.place));
  } else if (factoryMethod) return yield* callFactoryMethod(container, creation);
  else if (isConstructor(className?.type)) return yield* construct(container, creation, className.type);
  yield* resolveArguments(container, creation, { fn: undefined, label: 'its constructor', member: 'constructor' });
  return new Unknown();
}
