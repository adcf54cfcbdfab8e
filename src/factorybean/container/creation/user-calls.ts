import { methodKeysOf } from '../../../aop/shapes/shape.js';
import { isThenable } from '../../../aop/support/promises.js';
import { isDeclaredAsync } from '../../../aop/types/method.js';
import { classOf, type AnyFunction, type Type } from '../../../aop/types/type.js';
import { didYouMean } from '../../../suggest.js';
import { subjectOf, type BeanDefinition, type Written } from '../../definitions/definition.js';
import type { Diagnostics } from '../contracts/diagnostics.js';
import type { Creation } from '../flow/creation.js';
import { onBehalfOf, Wait, type Task } from '../flow/flow.js';
import type { Caller } from './bean-maker.js';

/** Calls a method of a user's for a bean that is being made, and waits for its result if `mustWait` says so. */
export function* callAndWait(
  { stage, hasStarted }: Caller,
  creation: Creation,
  receiver: object,
  method: string,
  args: readonly unknown[],
  mustWait: (result: unknown) => boolean,
  returns?: Type,
): Task {
  const call = (): unknown => stage.call(receiver, method, args, returns);
  // Following a call across its awaits has a cost, which is spared where it has no context to look a bean up in.
  const mayLookUp =
    hasStarted ||
    creation.definition.beanMethod !== undefined ||
    'setBeanFactory' in receiver ||
    'setApplicationContext' in receiver ||
    isDeclaredAsync(Reflect.get(receiver, method) as AnyFunction);
  if (mayLookUp && creation.holder && stage.reallyCalls(receiver)) {
    const result = onBehalfOf(creation, call, mustWait);
    return result instanceof Wait ? yield result : result;
  }
  const result = call();
  return mustWait(result) && isThenable(result) ? yield new Wait(result, creation) : result;
}

/** The error for a method that a definition names, as its `role`, and that `receiver` lacks. */
export function missingMethod(
  diagnostics: Diagnostics,
  definition: BeanDefinition,
  receiver: object,
  role: string,
  { text, place }: Written,
): Error {
  const isClass = typeof receiver === 'function';
  const known = [
    ...(isClass ? Object.getOwnPropertyNames(receiver) : methodKeysOf(classOf(receiver))),
    ...Object.keys(receiver),
  ];
  const lacking = isClass ? `'${definition.className?.text}' has no such static method` : `there is no such method`;
  const message = `${subjectOf(definition)} has the ${role} '${text}', but ${lacking}.${didYouMean(text, known.map(String))}`;
  return diagnostics.error('BW_UNKNOWN_METHOD', message, definition, place);
}
