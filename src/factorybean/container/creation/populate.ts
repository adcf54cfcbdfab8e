// Sets a bean's properties.
import { types } from 'node:util';
import { sameFieldsAs, type Traits } from '../../../aop/shapes/own-fields.js';
import { hasMethod } from '../../../aop/shapes/roles.js';
import { isAnythingDescribed, type TextType } from '../../../aop/types/descriptions.js';
import { signatureOf } from '../../../aop/types/method.js';
import { classOf, isObject } from '../../../aop/types/type.js';
import { BeanweaveError } from '../../../errors.js';
import { didYouMean, quoteAll } from '../../../suggest.js';
import { setterOf } from '../../definitions/accessors.js';
import { builtInOf, type BuiltIn } from '../../definitions/built-in.js';
import { asCollectionLike, convertText, typeHeldBy, typeNamed } from '../../definitions/convert.js';
import { textTargetFor } from '../../definitions/declared-parameters.js';
import {
  isUntypedText,
  makesCollection,
  NOTHING,
  subjectOf,
  type BeanDefinition,
  type Property,
} from '../../definitions/definition.js';
import type { Reporter } from '../contracts/container.js';
import { ABSENT } from '../contracts/extension-points.js';
import { isUnknown } from '../contracts/stage.js';
import type { Creation } from '../flow/creation.js';
import { Wait, type Task } from '../flow/flow.js';
import { replay } from '../flow/hand-over.js';
import type { BeanMaker, ValueChecker } from './bean-maker.js';
import { adaptValue } from './built-in-values.js';
import { checkAssignment, warnOfFalseAsText } from './check-assignment.js';
import { convertDeclared } from './convert-declared.js';
import { resolveValue, valueAtHand } from './values.js';

/** The object and the key that `a.b.c` leads to. A path never leads to anything that other objects share. */
function follow(
  container: Reporter,
  definition: BeanDefinition,
  bean: object,
  { name, place }: Property,
): { holder: object; key: string } | undefined {
  if (!name.includes('.') && !name.includes('[')) return { holder: bean, key: name };
  const refuse = (problem: string): never => {
    const message = `${subjectOf(definition)} sets '${name}', but ${problem}`;
    throw container.diagnostics.error('BW_UNKNOWN_PROPERTY', message, definition, place);
  };
  if (name.includes('[')) refuse('a property cannot have an index or a key in brackets.\nSet the whole collection.');
  const steps = name.split('.');
  const shared = steps.find((step) => ['__proto__', 'constructor', 'prototype', ''].includes(step));
  if (shared !== undefined) refuse(`a path cannot go through '${shared}'.`);
  const key = steps.pop()!;
  let holder = bean;
  for (const step of steps) {
    const inner = container.stage.readStep(holder, step);
    if (isUnknown(inner)) return undefined;
    holder = typeof inner === 'object' && inner !== null ? inner : refuse(`'${step}' holds no object.`);
  }
  return { holder, key };
}

function setUserProperty(
  container: ValueChecker,
  creation: Creation,
  bean: object,
  property: Property,
  given: unknown,
): unknown {
  const { stage, diagnostics, blueprint } = container;
  const { definition } = creation;
  const { holder, key } = follow(container, definition, bean, property) ?? {};
  if (holder !== bean || key === '__proto__') creation.ingredients = undefined;
  if (!holder || key === undefined) return undefined;
  const method = property.isMethod ? key : setterOf(key);
  const setter = hasMethod(holder, method) ? method : undefined;
  let value = given;
  let heldType: TextType | undefined;
  if (isUntypedText(property.value, given)) {
    const declared = setter && signatureOf(classOf(holder), setter)?.params?.[0];
    const type =
      (declared && typeNamed(declared, { names: blueprint.names, home: classOf(holder) })) ||
      (heldType = typeHeldBy(stage.read(holder, key)));
    value = convertText(given, type, (problem) => {
      const message = `${subjectOf(definition)}: the property '${property.name}' ${problem}`;
      throw diagnostics.error('BW_INVALID_VALUE', message, definition, property.value.place);
    });
    if (type === 'string' && !declared) warnOfFalseAsText(container, definition, holder, key, property);
  } else if (makesCollection(property.value)) value = asCollectionLike(stage.read(holder, key), given);
  let result: unknown;
  const isSpread = property.isMethod && property.value.kind === 'list';
  if (setter) {
    const args = isSpread ? (given as unknown[]).map((each) => (each === ABSENT ? undefined : each)) : [value];
    result = stage.call(holder, setter, args);
  } else {
    checkAssignment(container, definition, holder, key, property);
    stage.assign(holder, key, value);
  }
  if (setter && types.isPromise(result)) creation.ingredients = undefined;
  const isCall = setter !== undefined;
  creation.ingredients?.properties.push({
    property,
    key,
    setter: method,
    isCall,
    heldType,
    source: property.value,
    value,
  });
  return result;
}

/** False if a rehearsal cannot tell what the property would be. */
function setBuiltInProperty(
  container: ValueChecker,
  { definition, raw }: Creation,
  builtIn: BuiltIn,
  property: Property,
  given: unknown,
): boolean {
  const { name, place } = property;
  const kind = builtIn.properties.get(name);
  if (!kind) {
    const known = [...builtIn.properties.keys()];
    const otherwise = known.length > 0 ? `It has ${quoteAll(known)}.` : 'It has no properties.';
    const message = `${subjectOf(definition)} sets '${name}', but ${builtIn.name} has no such property.${didYouMean(name, known, otherwise)}`;
    throw container.diagnostics.error('BW_UNKNOWN_PROPERTY', message, definition, place);
  }
  const value = adaptValue(container, definition, property, kind, given);
  if (isUnknown(value) && kind === 'collaborator') return true;
  if (isUnknown(raw) || (isUnknown(value) && kind !== 'object')) return false;
  const setter = setterOf(name);
  if (hasMethod(raw, setter)) container.stage.call(raw, setter, [value]);
  else container.stage.assign(raw as object, name, value);
  return true;
}

function convertProperties(container: BeanMaker, definition: BeanDefinition, bean: object): Property[] {
  return definition.properties.map((property) => {
    const { name, value } = property;
    const label = `the property '${name}'`;
    return { ...property, value: convertDeclared(container, definition, label, value, textTargetFor(bean, name)) };
  });
}

/** Autowiring by name or by type fills the fields that are empty or hold an object. */
const asAutowiringSees: Traits = (value) =>
  typeof (value ?? {}) === 'object' && !Array.isArray(value) ? [!value] : [];

function propertiesOf(container: BeanMaker, { definition, raw, ingredients }: Creation): readonly Property[] {
  const { autowirer, registry } = container.blueprint;
  const isAutowired = isObject(raw) && !isUnknown(raw) && autowirer.appliesTo(container, definition);
  const autowired = isAutowired ? autowirer.propertiesFor(container, definition, raw) : NOTHING;
  const goesByFields = definition.autowire?.mode === 'byName' || definition.autowire?.mode === 'byType';
  if (ingredients && isAutowired && goesByFields) ingredients.isWiredAlike = sameFieldsAs(raw, asAutowiringSees);
  const latest = registry.latest(definition);
  const own = isAnythingDescribed() && isObject(raw) ? convertProperties(container, latest, raw) : latest.properties;
  return autowired.length > 0 ? [...autowired, ...own] : own;
}

/** False if a rehearsal has found that a built-in would not be whole. */
export function* populate(container: BeanMaker, creation: Creation): Task<boolean> {
  const { definition, raw, begun } = creation;
  const properties = begun?.properties ?? propertiesOf(container, creation);
  const values: unknown[] = [];
  // As in Spring, all of them are resolved before any is set.
  for (const { name, value } of properties) {
    values.push(
      valueAtHand(container, value) ?? (yield* resolveValue(container, creation, value, `the property '${name}'`)),
    );
  }
  const builtIn = builtInOf(definition);
  let isWhole = true;
  for (let at = 0; at < properties.length; at++) {
    const property = properties[at]!;
    const value = values[at];
    if (value === ABSENT) continue;
    try {
      if (builtIn && (builtIn.type === definition.className?.type || builtIn.properties.has(property.name))) {
        isWhole = setBuiltInProperty(container, creation, builtIn, property, value) && isWhole;
      } else if (!isObject(raw))
        throw new BeanweaveError('BW_INVALID_DEFINITION', 'It is not an object, so it has no properties.');
      else if (!isUnknown(raw)) {
        const called = at === 0 ? begun?.setting : undefined;
        const result = called ? replay(called) : setUserProperty(container, creation, raw, property, value);
        if (isObject(result) && result !== value && types.isPromise(result)) yield new Wait(result, creation);
      }
    } catch (error) {
      const doing = `setting '${property.name}'`;
      container.stage.recover(container.diagnostics.blame(error, definition, doing, property.value.place, creation));
      if (builtIn) isWhole = false;
    }
  }
  return isWhole;
}
