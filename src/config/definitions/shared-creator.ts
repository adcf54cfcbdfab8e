// As in Spring, all blocks share one auto-proxy creator, and a flag that any of them sets holds for all.
import { HIGHEST_PRECEDENCE } from '../../aop/shapes/roles.js';
import type { BlockReader } from '../blocks/block-reader.js';
import type { Declarations } from './declarations.js';
import { builtInDefinition, literal, text } from '../../factorybean/definitions/built-in-definition.js';
import type { BeanDefinition, ValueDefinition, Written } from '../../factorybean/definitions/definition.js';
import {
  AnnotationAwareAspectJAutoProxyCreator,
  AspectJAwareAdvisorAutoProxyCreator,
  DefaultAdvisorAutoProxyCreator,
} from '../../factorybean/autoproxy/advisor-creators.js';
import type { Place } from '../../problems.js';

export interface ProxySettings {
  readonly proxyTargetClass?: boolean | string;
  readonly exposeProxy?: boolean | string;
}

export interface SharedCreator {
  readonly place: Place;
  readonly flags: Set<string>;
  appliesDecorators: boolean;
  /** What the names of the advisors to apply start with. Empty for all of them. */
  prefix: string;
  /** Patterns for the names of the decorated aspects to apply. */
  readonly includes: Written[];
}

const creators = new WeakMap<Declarations, SharedCreator>();

function toDefinition(
  { place, flags, appliesDecorators, includes, prefix }: SharedCreator,
  name: string,
): BeanDefinition {
  const values: Record<string, ValueDefinition> = { order: literal(HIGHEST_PRECEDENCE, place) };
  const items = includes.map((each) => text(each.text, each.place));
  if (items[0]) values.includePatterns = { kind: 'list', items, merge: false, place: items[0].place };
  for (const flag of flags) values[flag] = literal(true, place);
  if (prefix) Object.assign(values, { usePrefix: literal(true, place), advisorBeanNamePrefix: text(prefix, place) });
  const forAll = appliesDecorators ? AnnotationAwareAspectJAutoProxyCreator : AspectJAwareAdvisorAutoProxyCreator;
  const type = prefix ? DefaultAdvisorAutoProxyCreator : forAll;
  return { ...builtInDefinition(type, name, place, values), internal: true };
}

/**
 * Has the advisor beans of the configuration applied, with these settings. With a `prefix`, only those whose names
 * start with it, unless something else asks for others.
 */
export function useSharedCreator(
  declarations: Declarations,
  reader: BlockReader,
  settings: ProxySettings,
  place: Place,
  prefix = '',
): SharedCreator {
  if (!creators.has(declarations)) {
    const first: SharedCreator = { place, flags: new Set(), appliesDecorators: false, includes: [], prefix };
    creators.set(declarations, first);
    declarations.atEnd(() => declarations.add(toDefinition(first, declarations.generateName('auto-proxy creator'))));
  }
  const creator = creators.get(declarations)!;
  if (creator.prefix !== prefix) creator.prefix = '';
  for (const flag of ['proxyTargetClass', 'exposeProxy'] as const)
    if (reader.converted(settings, flag, 'boolean')) creator.flags.add(flag);
  return creator;
}
