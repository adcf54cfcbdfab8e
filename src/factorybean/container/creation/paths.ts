// The values that are read from other beans, as in `#{settings.port}`.
import { types } from 'node:util';
import { hasMethod } from '../../../aop/shapes/roles.js';
import type { TextType } from '../../../aop/types/descriptions.js';
import { BeanweaveError } from '../../../errors.js';
import { didYouMean } from '../../../suggest.js';
import { gettersOf } from '../../definitions/accessors.js';
import { convertText } from '../../definitions/convert.js';
import type { BeanDefinition } from '../../definitions/definition.js';
import { isUnknown, Unknown, type Stage } from '../contracts/stage.js';

function missing(path: string, problem: string): BeanweaveError {
  return new BeanweaveError('BW_UNKNOWN_PROPERTY', `'${path}' cannot be read: ${problem}`);
}

/** Through `getX()` or `isX()`, or else the entry of a Map, or else the member itself. */
function readStep(stage: Stage, holder: object, step: string, path: string): unknown {
  const getter = gettersOf(step).find((name) => hasMethod(holder, name));
  if (getter !== undefined) return stage.call(holder, getter, []);
  // A proxy of a Map is one only by its prototype, and so is a stand-in.
  const map = holder instanceof Map || types.isMap(holder) ? holder : undefined;
  const hasEntry = map && stage.call(map, 'has', [step]);
  if (hasEntry) return stage.call(map, 'get', [step]);
  if (step in holder || stage.mayGainMethod(holder, step)) return stage.readStep(holder, step);
  const known = types.isMap(holder) ? Array.from(holder.keys(), String) : Object.keys(holder);
  throw missing(path, `there is no property '${step}'.${didYouMean(step, known)}`);
}

/** An export or a collection is its real self in a rehearsal, but lacks what its definition would add to it. */
export function isReshaped(definition: BeanDefinition | undefined): boolean {
  if (!definition?.exported && !definition?.collection) return false;
  return definition.properties.length > 0 || definition.initMethod?.required === true;
}

/** `name` is what a message calls the bean that the path starts from. */
export function readPath(stage: Stage, bean: unknown, name: string, steps: readonly string[]): unknown {
  const path = [name, ...steps].join('.');
  let value = bean;
  for (const [at, step] of steps.entries()) {
    if (isUnknown(value)) break;
    if (value === null || value === undefined) throw missing(path, `'${steps[at - 1] ?? name}' is ${value}.`);
    value = readStep(stage, Object(value) as object, step, path);
  }
  return value;
}

/** As in Spring, a part that is null adds nothing. */
export function joinParts(parts: readonly unknown[], type: TextType = 'string'): unknown {
  if (parts.some(isUnknown)) return new Unknown();
  return convertText(parts.join(''), type, (problem) => {
    throw new BeanweaveError('BW_INVALID_VALUE', `A value ${problem}`);
  });
}
