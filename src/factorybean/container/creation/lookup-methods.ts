// Replaces methods of a bean with ones that look another bean up.
import { declaredType, isLoaded } from '../../../aop/pointcut-language/declared-type.js';
import { hasMethod } from '../../../aop/shapes/roles.js';
import { methodKeysOf } from '../../../aop/shapes/shape.js';
import { inheritedMethod, isDeclaredAsync, signatureOf } from '../../../aop/types/method.js';
import { classOf, isObject, isType, type Class, type Type } from '../../../aop/types/type.js';
import { BeanweaveError } from '../../../errors.js';
import { closest } from '../../../suggest.js';
import { withArguments } from '../../definitions/built-in-definition.js';
import { scopeOf, subjectOf, type BeanDefinition, type LookupMethod } from '../../definitions/definition.js';
import type { Container } from '../contracts/container.js';
import { unknownBean } from '../contracts/named-bean.js';
import { isUnknown } from '../contracts/stage.js';
import { closedError } from '../flow/bean-store.js';
import type { Creation } from '../flow/creation.js';
import { runOrPromise, type Task } from '../flow/flow.js';

const PROMISED = /^Promise\s*<(.*)>$/s;

/** What a method's signature says that it gives. */
function resultOf({ blueprint }: Container, home: Class, method: string): { type?: Type; isPromised: boolean } {
  const returns = signatureOf(home, method)?.returns;
  const awaited = typeof returns === 'string' ? returns.replace(PROMISED, '$1') : returns;
  const declared = declaredType(awaited, { names: blueprint.names, home });
  const isPromised = awaited !== returns || declared === Promise || isDeclaredAsync(inheritedMethod(home, method));
  const isOfBean = isLoaded(declared) && isType(declared) && declared !== Promise && declared !== Object;
  return isOfBean ? { type: declared, isPromised } : { isPromised };
}

/** The name of the bean to look up. Undefined if a rehearsal cannot tell. */
function* targetOf(
  container: Container,
  definition: BeanDefinition,
  { method, bean }: LookupMethod,
  type: Type | undefined,
): Task<string | undefined> {
  const { registry, diagnostics, types } = container;
  if (bean) {
    if (registry.find(bean.text)) return bean.text;
    throw unknownBean(container, definition, bean, `looks up '${bean.text}' in ${method.text}()`);
  }
  if (!type) {
    const message = `${subjectOf(definition)} has the lookup method '${method.text}', but nothing says what it looks up.\nName the bean, or give the method a signature with 'returns'.`;
    throw diagnostics.error('BW_INVALID_DEFINITION', message, definition, method.place);
  }
  const found = yield* types.search(type, (each) => each.autowireCandidate !== false);
  const chosen = found && types.choose(type, found);
  if (found && !chosen) throw new BeanweaveError('BW_UNKNOWN_BEAN', types.whyNone(type));
  return chosen?.name;
}

/** As in Spring, a call's arguments go to a prototype's constructor in place of those of its definition. */
function lookUp(container: Container, name: string, args: readonly unknown[]): Task {
  if (container.isClosed) throw closedError();
  const home = args.length > 0 ? container.locate(name) : undefined;
  if (!home || scopeOf(home.definition) !== 'prototype') return container.bean(name);
  return home.container.makeUnkept(withArguments(home.definition, args), []);
}

/** An abstract method leaves no trace in JavaScript, so only a near miss shows a slip. */
function warnOfNearMiss(
  { diagnostics }: Container,
  definition: BeanDefinition,
  bean: object,
  lookup: LookupMethod,
): void {
  const { text, place } = lookup.method;
  if (hasMethod(bean, text) || signatureOf(classOf(bean), text)) return;
  const replaced = definition.lookupMethods!.map(({ method }) => method.text);
  const others = methodKeysOf(classOf(bean)).map(String);
  const near = closest(
    text,
    others.filter((each) => !replaced.includes(each)),
  );
  if (near === undefined) return;
  const message = `${subjectOf(definition)} has the lookup method '${text}', which its class does not have.\nDid you mean '${near}'? If it is abstract, give it a body or a signature.`;
  diagnostics.warn(diagnostics.finding('BW_UNKNOWN_METHOD', message, definition, place));
}

function* replaceMethod(
  container: Container,
  definition: BeanDefinition,
  bean: object,
  lookup: LookupMethod,
): Task<void> {
  const { stage, registry } = container;
  const { text: method } = lookup.method;
  const { type, isPromised } = resultOf(container, classOf(bean), method);
  stage.check(() => warnOfNearMiss(container, definition, bean, lookup));
  const name = yield* targetOf(container, definition, lookup, type);
  if (name === undefined) return;
  const own = registry.own(name);
  if (own) container.noteLateDependency(definition, own);
  const now = (...args: unknown[]): unknown => container.now(lookUp(container, name, args));
  const later = async (...args: unknown[]): Promise<unknown> => await runOrPromise(lookUp(container, name, args));
  stage.assign(bean, method, isPromised ? later : now);
}

export function* replaceLookupMethods(container: Container, creation: Creation): Task<void> {
  const { definition, raw } = creation;
  creation.ingredients = undefined;
  for (const lookup of definition.lookupMethods ?? []) {
    try {
      if (!isObject(raw))
        throw new BeanweaveError('BW_INVALID_DEFINITION', 'It is not an object, so it has no methods.');
      if (!isUnknown(raw)) yield* replaceMethod(container, definition, raw, lookup);
      else if (lookup.bean) yield* targetOf(container, definition, lookup, undefined);
    } catch (error) {
      const { text, place } = lookup.method;
      container.stage.recover(container.diagnostics.blame(error, definition, `replacing ${text}()`, place, creation));
    }
  }
}
