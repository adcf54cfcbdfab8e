// Whether a rehearsal must come to the same for two definitions, since they differ in nothing that it looks at.
import { isAnythingDescribed } from '../../../aop/types/descriptions.js';
import { prototypeOf } from '../../../aop/types/type.js';
import { isFactoryBean } from '../../container/contracts/factory-bean.js';
import { isUnknown } from '../../container/contracts/stage.js';
import type { BeanFactory } from '../../container/lookup/bean-factory.js';
import { textTargetFor } from '../../definitions/declared-parameters.js';
import { scopeOf, type BeanDefinition, type ValueDefinition } from '../../definitions/definition.js';
import { isFalseAsText } from '../../definitions/false-text.js';

/** The keys of a definition that are compared one by one. Any other, such as a new one, has to hold the very same. */
const COMPARED_APART = new Set(['name', 'place', 'className', 'args', 'properties']);

/** What a rehearsal can tell of a value. Two that have the same fare alike in the same position. */
type Look = unknown;

const UNKNOWN_LOOK = Symbol('unknown look');
const ANY_TEXT = Symbol('any text');

/** For a reference: the prototype of what stands for the bean, if that is a finished singleton of a plain class. */
function lookOfBean({ registry, singletons }: BeanFactory, name: string): Look {
  const definition = registry.own(name);
  if (!definition?.className || definition.factoryMethod || definition.override || definition.fake) return UNKNOWN_LOOK;
  const bean = scopeOf(definition) === 'singleton' ? singletons.made.get(definition.name) : undefined;
  const isPlain = typeof bean === 'object' && bean !== null && !isUnknown(bean) && !isFactoryBean(bean);
  return isPlain ? prototypeOf(bean) : UNKNOWN_LOOK;
}

function lookOf(container: BeanFactory, value: ValueDefinition, isAnyTextAlike: boolean): Look {
  if (value.kind === 'ref') return value.inParent ? UNKNOWN_LOOK : lookOfBean(container, value.name);
  if (value.kind === 'literal') return typeof value.value === 'string' ? UNKNOWN_LOOK : value.value;
  if (value.kind !== 'text' || isFalseAsText(value)) return UNKNOWN_LOOK;
  if (isAnyTextAlike) return ANY_TEXT;
  // Whether the name of a bean is taken for a forgotten reference depends on which bean is given it.
  return container.registry.find(value.text) ? UNKNOWN_LOOK : value.text;
}

/** Whether a property's text has been assigned as it is, so that no other text could have been refused. */
function takesAnyText(standIn: object, name: string, value: ValueDefinition): boolean {
  if (value.kind !== 'text' || name === 'order') return false;
  const target = isAnythingDescribed() ? textTargetFor(standIn, name) : undefined;
  return (target ?? 'string') === 'string' && Object.getOwnPropertyDescriptor(standIn, name)?.value === value.text;
}

function hasSameSettings(a: BeanDefinition, b: BeanDefinition): boolean {
  const keys = Object.keys(a) as (keyof BeanDefinition)[];
  return (
    keys.every((key) => (a[key] === b[key] && key in b) || COMPARED_APART.has(key)) &&
    keys.length === Object.keys(b).length
  );
}

/** A test for the definitions of the same class that are like this one, which has been rehearsed as `standIn`. */
export function likenessTo(
  container: BeanFactory,
  model: BeanDefinition,
  standIn: object,
): ((other: BeanDefinition) => boolean) | undefined {
  const args = model.args.map((each) => ({ own: each, look: lookOf(container, each.value, false) }));
  const properties = model.properties.map((each) => {
    const isAnyTextAlike = takesAnyText(standIn, each.name, each.value);
    return { own: each, isAnyTextAlike, look: lookOf(container, each.value, isAnyTextAlike) };
  });
  if ([...args, ...properties].some(({ look }) => look === UNKNOWN_LOOK)) return undefined;

  const hasLikeArguments = (other: BeanDefinition): boolean =>
    other.args.length === args.length &&
    other.args.every(({ index, name, type, value }, at) => {
      const { own, look } = args[at]!;
      const isPlacedAlike = index === own.index && name === own.name && type === own.type;
      return isPlacedAlike && value.kind === own.value.kind && lookOf(container, value, false) === look;
    });
  const hasLikeProperties = (other: BeanDefinition): boolean =>
    other.properties.length === properties.length &&
    other.properties.every(({ name, isMethod, value }, at) => {
      const { own, look, isAnyTextAlike } = properties[at]!;
      const isSetAlike = name === own.name && isMethod === own.isMethod;
      return isSetAlike && value.kind === own.value.kind && lookOf(container, value, isAnyTextAlike) === look;
    });
  return (other) => hasLikeArguments(other) && hasLikeProperties(other) && hasSameSettings(model, other);
}
