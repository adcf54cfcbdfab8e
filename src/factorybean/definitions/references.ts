// What a definition says about other beans, read without making any.
import { BeanweaveError } from '../../errors.js';
import { parseExpression, type Expression } from '../../expressions/index.js';
import { builtInOf, type Kind } from './built-in.js';
import { NOTHING, partsOf, type BeanDefinition, type ValueDefinition, type Written } from './definition.js';
import type { Registry } from './registry.js';

export interface Reference {
  /** As written: it may be an alias, start with `&`, or end in `*`. */
  readonly name: string;
  /** The property or attribute that has it. */
  readonly label: string;
  /** What a built-in does with it. */
  readonly kind?: Kind | undefined;
  /** The bean can be had without this one, which a built-in only looks up later. */
  readonly isDeferred?: boolean;
}

export const ADVISING_KINDS: readonly (Kind | undefined)[] = [
  'advice',
  'mixin',
  'pointcut',
  'adviceName',
  'aspectNames',
];

export const BEAN_NAME_KINDS = new Set<Kind>(['beanName', 'adviceName', 'aspectNames', 'interceptorNames']);

export function splitList(text: string): string[] {
  return text
    .split(',')
    .map((each) => each.trim())
    .filter((each) => each !== '');
}

function textOf(value: ValueDefinition): string | undefined {
  if (value.kind === 'text') return value.text;
  if (value.kind === 'idref') return value.name;
  return value.kind === 'literal' && typeof value.value === 'string' ? value.value : undefined;
}

/** The names that a value lists, each with its place. Undefined if only running a bean could tell. */
export function listedNames(value: ValueDefinition, registry: Registry): Written[] | undefined {
  const { place } = value;
  const whole = value.kind === 'idref' ? undefined : textOf(value);
  if (whole !== undefined) return splitList(whole).map((text) => ({ text, place }));
  const named = value.kind === 'ref' ? registry.find(value.name) : value.kind === 'bean' ? value.definition : undefined;
  const list = named?.collection ?? value;
  const names = ('items' in list ? list.items : [list]).map((item) => {
    const text = textOf(item);
    return text === undefined ? undefined : { text: text.trim(), place: item.place };
  });
  return names.every((each) => each !== undefined) ? names : undefined;
}

/** The key or condition that a value holds. A malformed one is reported where it is used. */
export function callExpressionIn(value: ValueDefinition): Expression | undefined {
  const text = textOf(value);
  try {
    return text === undefined ? undefined : parseExpression(text);
  } catch (error) {
    if (error instanceof BeanweaveError) return undefined;
    throw error;
  }
}

/** Calls `visit` for each value of a definition, and each value inside those, but not for those of inner beans. */
export function eachValue(definition: BeanDefinition, visit: (value: ValueDefinition, label: string) => void): void {
  const descend = (value: ValueDefinition, label: string): void => {
    visit(value, label);
    for (const part of partsOf(value)) descend(part, label);
  };
  if (definition.collection) descend(definition.collection, 'item');
  for (const { name, value } of definition.args) descend(value, name ?? 'argument');
  for (const { name, value } of definition.properties) descend(value, name);
}

const isLeaf = ({ value }: { value: ValueDefinition }): boolean => value.kind === 'text' || value.kind === 'ref';

/** Most definitions have only text and references, and need no walking. */
export function isFlat({ collection, args, properties }: BeanDefinition): boolean {
  return !collection && args.every(isLeaf) && properties.every(isLeaf);
}

/** A definition and all of the inner beans in it. */
export function withInnerBeans(definition: BeanDefinition, registry: Registry): BeanDefinition[] {
  if (isFlat(registry.latest(definition))) return [definition];
  const all = new Set([definition]);
  for (const each of all)
    eachValue(registry.latest(each), (value) => value.kind === 'bean' && all.add(registry.merged(value.definition)));
  return [...all];
}

/** The references of a definition and of its inner beans. */
export function referencesOf(outermost: BeanDefinition, registry: Registry): Reference[] {
  const references: Reference[] = [];
  for (const each of withInnerBeans(outermost, registry)) {
    const definition = registry.latest(each);
    const builtIn = builtInOf(definition);
    for (const { text } of definition.dependsOn) references.push({ name: text, label: 'depends-on' });
    if (definition.factoryBean) references.push({ name: definition.factoryBean.text, label: 'factory-bean' });
    for (const { method, bean } of definition.lookupMethods ?? NOTHING)
      if (bean) references.push({ name: bean.text, label: `${method.text}()`, isDeferred: true });
    eachValue(definition, (value, label) => {
      const kind =
        builtIn?.properties.get(label) ??
        [...(builtIn?.args.values() ?? [])].find((taken) => ADVISING_KINDS.includes(taken));
      if (value.kind === 'ref' && !value.inParent) references.push({ name: value.name, label, kind });
    });
    for (const { name: label, value } of builtIn ? definition.properties : []) {
      const kind = builtIn!.properties.get(label);
      if (kind === 'callExpression')
        for (const name of callExpressionIn(value)?.beans ?? NOTHING)
          references.push({ name, label, isDeferred: true });
      if (!kind || !BEAN_NAME_KINDS.has(kind)) continue;
      for (const { text } of listedNames(value, registry) ?? [])
        references.push({ name: text, label, kind, isDeferred: !builtIn!.standsFor });
    }
  }
  return references;
}
