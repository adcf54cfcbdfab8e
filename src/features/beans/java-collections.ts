// Java's collections and String as a bean's class. `new Array(items)` and `new Set('16')` would not do what they do.
import {
  NOTHING,
  type Argument,
  type BeanDefinition,
  type ValueDefinition,
} from '../../factorybean/definitions/definition.js';

const LIST = /^java\.util\.(ArrayList|LinkedList|Vector|concurrent\.CopyOnWriteArrayList)$/;
const HASHED = /^java\.util\.(Linked)?Hash(Set|Map)$/;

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
  if (className?.text === 'java.lang.String' && !factoryMethod && !abstract && definition.args.length <= 1) {
    const parts = definition.args.map(({ value }) => value);
    return { ...definition, className: undefined, args: NOTHING, collection: { kind: 'joined', parts, place } };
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
