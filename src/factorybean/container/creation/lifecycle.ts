// The steps of a bean's life, in Spring's order.
import { hasMethod } from '../../../aop/shapes/roles.js';
import { isObject } from '../../../aop/types/type.js';
import type { Place } from '../../../problems.js';
import { builtInOf } from '../../definitions/built-in.js';
import { propertyOf, shownName, subjectOf, type BeanDefinition, type Callback } from '../../definitions/definition.js';
import { wrapFake } from '../../stand-ins/fake.js';
import { BuiltInContext } from '../contracts/built-in-context.js';
import type { Reporter } from '../contracts/container.js';
import type { Diagnostics } from '../contracts/diagnostics.js';
import { START, type Starter } from '../contracts/extension-points.js';
import { namedBean } from '../contracts/named-bean.js';
import { isUnknown, Unknown } from '../contracts/stage.js';
import type { Creation } from '../flow/creation.js';
import { cycleError } from '../flow/cycles.js';
import type { Task } from '../flow/flow.js';
import { takeBegunBean } from '../flow/hand-over.js';
import type { BeanMaker, Caller } from './bean-maker.js';
import {
  AFTER_PROPERTIES_SET,
  AWARE_CALLBACKS,
  disposerOf,
  INFERRED,
  markedCallbacks,
  methodsNamedBy,
} from './callbacks.js';
import { instantiate } from './instantiate.js';
import { replaceLookupMethods } from './lookup-methods.js';
import { populate } from './populate.js';
import { warnOfUncalledHooks } from './uncalled-hooks.js';
import { callAndWait, missingMethod } from './user-calls.js';
import { resolveValue } from './values.js';

function* awaitDependsOn(container: BeanMaker, creation: Creation): Task<void> {
  for (const name of creation.definition.dependsOn) {
    const bean = yield* namedBean(container, creation.definition, name, `depends on '${name.text}'`);
    const unfinished = container.unfinishedSingleton(container.registry.canonical(name.text));
    if (!unfinished || isUnknown(bean)) continue;
    const error = cycleError(unfinished, `So '${name.text}' cannot be finished first, as depends-on asks.`);
    container.stage.recover(container.diagnostics.blame(error, creation.definition, 'depends-on', name.place));
  }
}

/** The method, if the bean has it. */
function callbackOf(
  { stage, diagnostics }: Reporter,
  creation: Creation,
  role: string,
  callback: Callback | undefined,
): string | undefined {
  const bean = creation.raw;
  if (!callback?.text) return undefined;
  const method = methodsNamedBy(callback).find((name) => hasMethod(bean, name));
  if (method !== undefined || callback.text === INFERRED) return method;
  if (callback.required && !stage.mayGainMethod(bean, callback.text))
    stage.recover(missingMethod(diagnostics, creation.definition, Object(bean) as object, role, callback));
  return undefined;
}

function* callBack(
  container: Caller,
  creation: Creation,
  bean: unknown,
  method: string,
  args: readonly unknown[],
  place?: Place,
): Task<void> {
  creation.ingredients = undefined;
  (creation.calledBack ??= []).push(method);
  try {
    yield* callAndWait(container, creation, bean as object, method, args, (result) => result !== bean);
  } catch (error) {
    throw container.diagnostics.blame(error, creation.definition, `${method}()`, place, creation);
  }
}

/** An export is its module's, and hears from the container only where its definition says so. */
function asks({ exported }: BeanDefinition, bean: unknown, method: string): boolean {
  return !exported && hasMethod(bean, method);
}

/** A Bean() method may make one of the library's beans, which then needs its container as any other does. */
function joinsAsBuiltIn(container: BeanMaker, { definition, raw }: Creation): boolean {
  if (!definition.beanMethod || !hasMethod(raw, START) || BuiltInContext.has(raw)) return false;
  BuiltInContext.attach(raw, container, definition);
  return true;
}

/** A method that is asked for in several ways runs once. */
function* callInitMethods(container: BeanMaker, creation: Creation, bean: unknown): Task<void> {
  const { definition } = creation;
  const methods = new Set(markedCallbacks('init', bean, definition, container.blueprint));
  if (asks(definition, bean, AFTER_PROPERTIES_SET)) methods.add(AFTER_PROPERTIES_SET);
  for (const method of methods) yield* callBack(container, creation, bean, method, []);
  const init = callbackOf(container, creation, 'init-method', definition.initMethod);
  if (init !== undefined && !methods.has(init))
    yield* callBack(container, creation, bean, init, [], definition.initMethod?.place);
}

/** The bean's own steps come before those of its inner beans. */
function noteDestroySteps(container: BeanMaker, creation: Creation): void {
  const { definition, raw } = creation;
  const last =
    callbackOf(container, creation, 'destroy-method', definition.destroyMethod) ?? disposerOf(raw, definition);
  const marked = markedCallbacks('destroy', raw, definition, container.blueprint);
  const methods = last === undefined ? marked : [...marked, last];
  if (methods.length === 0) return;
  const steps = methods.map((method) => ({ beanName: shownName(definition), bean: raw as object, method }));
  (creation.disposals ??= []).unshift(...steps);
}

function* initialize(container: BeanMaker, creation: Creation): Task {
  const { definition, raw } = creation;
  const { processors } = container;
  const reviewHooks = (): void => warnOfUncalledHooks(container.diagnostics, definition, raw);
  // Only the real bean shows what a factory makes.
  if (definition.factoryMethod) reviewHooks();
  else container.stage.check(reviewHooks);
  for (const aware of AWARE_CALLBACKS) {
    if (asks(definition, raw, aware.method) && !(aware.unlessGiven && propertyOf(definition, aware.unlessGiven)))
      yield* callBack(container, creation, raw, aware.method, [aware.argument(container, definition)]);
  }
  const bean = processors.hasUserCode ? yield* processors.beforeInitialization(raw, creation) : raw;
  const builtIn = isUnknown(raw) ? undefined : builtInOf(definition);
  builtIn?.settle?.(raw as never);
  if (builtIn ? hasMethod(raw, START) : joinsAsBuiltIn(container, creation)) yield* (raw as Starter)[START]();
  yield* callInitMethods(container, creation, bean);
  noteDestroySteps(container, creation);
  return processors.isEmpty ? bean : yield* processors.afterInitialization(bean, creation, false);
}

/** The object that the bean's name gives. In a cycle, that has to be the one which the others already hold. */
function finalObject(diagnostics: Diagnostics, { early, raw, definition }: Creation, bean: unknown): unknown {
  if (!early) return bean;
  const isUnchanged = bean === raw || bean === early.bean;
  if (isUnchanged) return early.bean;
  const message =
    `${subjectOf(definition)} was given to '${early.receiver}' as part of a cycle, and a post-processor then replaced it, ` +
    `so '${early.receiver}' holds the wrong object.\nBreak the cycle, or let an auto-proxy creator do the wrapping.`;
  throw diagnostics.error('BW_RAW_BEAN_INJECTED', message, definition);
}

/** Of a bean's life, a fake only has the wrapping. */
function* placeFake({ types, processors, diagnostics }: BeanMaker, creation: Creation, fake: object): Task {
  const { definition } = creation;
  creation.raw = wrapFake(fake, types.classOf(definition), definition.exported?.found?.value);
  return finalObject(diagnostics, creation, yield* processors.afterInitialization(creation.raw, creation, false));
}

export function* createBean(container: BeanMaker, creation: Creation): Task {
  const { definition } = creation;
  if (definition.override) return yield* container.processors.overridden(definition.override.bean, definition);
  creation.begun = takeBegunBean(definition);
  if (creation.begun?.finished) return creation.begun.finished.value;
  creation.early = creation.begun?.early;
  try {
    if (definition.fake) return yield* placeFake(container, creation, definition.fake);
    if (definition.dependsOn.length > 0) yield* awaitDependsOn(container, creation);
    const { processors } = container;
    const supplied = processors.canSupply ? yield* processors.beforeInstantiation(creation) : undefined;
    if (supplied !== undefined) return yield* processors.afterInitialization(supplied, creation, false);
    const raw = definition.collection
      ? yield* resolveValue(container, creation, definition.collection, 'an item')
      : yield* instantiate(container, creation);
    creation.raw = raw;
    if (isObject(raw) && !isUnknown(raw) && builtInOf(definition)) BuiltInContext.attach(raw, container, definition);
    if (definition.lookupMethods) yield* replaceLookupMethods(container, creation);
    if (!(yield* populate(container, creation)) || definition.damaged) return new Unknown();
    return finalObject(container.diagnostics, creation, yield* initialize(container, creation));
  } catch (error) {
    return container.stage.recover(container.diagnostics.blame(error, definition, 'its creation', undefined, creation));
  }
}
