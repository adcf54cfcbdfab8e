// Java's collections, String and boxed values as a bean's class. `new Array(items)` and `new Set('16')` would not do what they do.
import type { TextType } from '../../aop/types/descriptions.js';
import {
  NOTHING,
  type Argument,
  type BeanDefinition,
  type ValueDefinition,
} from '../../factorybean/definitions/definition.js';

const LIST = /^java\.util\.(ArrayList|LinkedList|Vector|concurrent\.CopyOnWriteArrayList)$/;
const HASHED = /^java\.util\.(Linked)?Hash(Set|Map)$/;

const BOXES = new Map<string | undefined, TextType>([
  ['java.lang.String', 'string'],
  ['java.lang.Boolean', 'boolean'],
  ['java.lang.Integer', 'integer'],
  ['java.lang.Long', 'integer'],
  ['java.lang.Short', 'integer'],
  ['java.lang.Double', 'number'],
  ['java.lang.Float', 'number'],
]);
/** The static methods that do what a box's constructor does. */
const PARSERS = /^(valueOf|parse(Boolean|Int|Long|Short|Double|Float))$/;

/** An initial capacity or a load factor. */
function isSizing(value: ValueDefinition): boolean {
  if (value.kind === 'literal') return typeof value.value === 'number';
  return value.kind === 'text' && /^\s*[\d.]+\s*$/.test(value.text);
}

/** Java's Properties is a Map, but a plain object is nothing that `new Map` takes. */
function asEntries(argument: Argument): Argument {
  const { value } = argument;
  return value.kind === 'props' ? { ...argument, value: { ...value, kind: 'map' } } : argument;
}

export function asJavaCollection(definition: BeanDefinition): BeanDefinition {
  const { className, factoryMethod, place, abstract } = definition;
  const type = BOXES.get(className?.text);
  const isConstructed = !factoryMethod || (!definition.factoryBean && PARSERS.test(factoryMethod.text));
  if (type && isConstructed && !abstract && definition.args.length <= 1) {
    const parts = definition.args.map(({ value }) => value);
    return {
      ...definition,
      className: undefined,
      factoryMethod: undefined,
      args: NOTHING,
      collection: { kind: 'joined', parts, type, place },
    };
  }
  if (!className?.text.startsWith('java.util.') || factoryMethod) return definition;
  const args = definition.args.filter(({ value }) => !isSizing(value));
  if (HASHED.test(className.text)) return { ...definition, args: args.map(asEntries) };
  if (className.text === 'java.util.Properties' && args.length === 0)
    return { ...definition, className: { ...className, type: Object } };
  // A template's children may add arguments, which only an error would make known.
  if (!LIST.test(className.text) || args.length > 1 || abstract) return definition;
  const source = args[0]?.value ?? { kind: 'list', items: NOTHING, merge: false, place };
  if ('items' in source)
    return { ...definition, className: undefined, args: NOTHING, collection: { ...source, kind: 'list' } };
  return {
    ...definition,
    className: { ...className, type: Array },
    factoryMethod: { text: 'from', place },
    args: [{ value: source, place: source.place }],
  };
}
