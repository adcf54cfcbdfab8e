// The values that are only worked out when their bean is made, as in `#{settings.port + 1}`.
import { types } from 'node:util';
import type { TextType } from '../../../aop/types/descriptions.js';
import { isObject } from '../../../aop/types/type.js';
import { BeanweaveError } from '../../../errors.js';
import { convertText } from '../../definitions/convert.js';
import { scopeOf, type BeanDefinition, type ValueDefinition } from '../../definitions/definition.js';
import type { Container } from '../contracts/container.js';
import { ABSENT } from '../contracts/extension-points.js';
import { isUnknown, Unknown } from '../contracts/stage.js';
import type { Creation } from '../flow/creation.js';
import { Wait, type Task } from '../flow/flow.js';

type ExpressionValue = ValueDefinition & { kind: 'expression' };
type Resolve = (part: ValueDefinition) => Task;

/** As in Spring, a part that is null adds nothing. */
export function joinParts(parts: readonly unknown[], type: TextType = 'string'): unknown {
  if (parts.some(isUnknown)) return new Unknown();
  return convertText(parts.join(''), type, (problem) => {
    throw new BeanweaveError('BW_INVALID_VALUE', `A value ${problem}`);
  });
}

/** Null stays null, and the items of a collection stay what they are. */
function asType(value: unknown, type: TextType | undefined): unknown {
  if (type === undefined || value === null || value === undefined) return value;
  if (type === 'regexp' && types.isRegExp(value)) return value;
  if (type === 'array' && (Array.isArray(value) || types.isSet(value))) return [...(value as Iterable<unknown>)];
  if (type === 'set' && (Array.isArray(value) || types.isSet(value))) return new Set(value);
  return joinParts([value], type);
}

/** An export or a collection is its real self in a rehearsal, but lacks what its definition would add to it. */
function isReshaped(definition: BeanDefinition | undefined): boolean {
  if (!definition?.exported && !definition?.collection) return false;
  return definition.properties.length > 0 || definition.initMethod?.required === true;
}

function beanNamedBy({ registry }: Container, part: ValueDefinition): BeanDefinition | undefined {
  return part.kind === 'ref' ? registry.find(part.name) : undefined;
}

/** Goes through every branch, and evaluates nothing. */
function* rehearse(container: Container, { expression, parts }: ExpressionValue, resolve: Resolve): Task {
  const values: unknown[] = [];
  for (const part of parts) {
    const found = yield* resolve(part);
    values.push(found === ABSENT ? undefined : found);
  }
  expression.checkMembers(values, (at, name) => {
    const definition = beanNamedBy(container, parts[at]!);
    // A mock may answer any name.
    if (definition?.override && isObject(values[at]) && types.isProxy(values[at])) return true;
    return isReshaped(definition) || container.stage.mayGainMethod(values[at], name);
  });
  return new Unknown();
}

/** A bean that the start would make anyway comes first, also from a branch that is not taken. */
function isMadeAtStart(definition: BeanDefinition | undefined): boolean {
  return definition !== undefined && !definition.lazyInit && scopeOf(definition) === 'singleton';
}

export function* evaluateValue(
  container: Container,
  creation: Creation,
  value: ExpressionValue,
  resolve: Resolve,
): Task {
  if (!container.stage.showsProducts) return yield* rehearse(container, value, resolve);
  const { expression, parts, type } = value;
  const early = new Map<number, unknown>();
  for (const [at, part] of parts.entries())
    if (isMadeAtStart(beanNamedBy(container, part))) early.set(at, yield* resolve(part));
  const hasBean = (name: string): boolean => container.registry.find(name) !== undefined;
  const evaluation = expression.evaluate(container.blueprint.settings, hasBean);
  let step = evaluation.next();
  while (!step.done) {
    const need = step.value;
    if (typeof need !== 'number') step = evaluation.next(yield new Wait(need, creation));
    else step = evaluation.next(early.has(need) ? early.get(need) : yield* resolve(parts[need]!));
  }
  return asType(step.value, type);
}
