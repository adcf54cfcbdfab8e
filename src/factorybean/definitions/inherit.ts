import type { Report } from '../../problems.js';
import {
  shownName,
  subjectOf,
  type Argument,
  type BeanDefinition,
  type Property,
  type ValueDefinition,
} from './definition.js';

function mergeValues(inherited: ValueDefinition, own: ValueDefinition): ValueDefinition | undefined {
  if (!('merge' in own) || !own.merge) return own;
  if (inherited.kind !== own.kind) return undefined;
  if ('items' in own && 'items' in inherited) return { ...own, items: [...inherited.items, ...own.items] };
  return 'entries' in own && 'entries' in inherited ? { ...own, entries: [...inherited.entries, ...own.entries] } : own;
}

function keyOf(given: Argument | Property): string | number | undefined {
  return ('index' in given ? given.index : undefined) ?? given.name;
}

/** The child's, and those of the parent's that it does not replace. */
function joined<T>(
  inherited: readonly T[] | undefined,
  own: readonly T[] | undefined,
  identify: (item: T) => unknown,
): readonly T[] | undefined {
  if (!inherited || !own) return own ?? inherited;
  const replaced = own.map(identify);
  return [...inherited.filter((each) => !replaced.includes(identify(each))), ...own];
}

/** A child with what it takes from its parent. As in Spring, laziness, autowiring and depends-on are never inherited. */
export function inherit(parent: BeanDefinition, child: BeanDefinition, report: Report): BeanDefinition {
  function overlay<T extends Argument | Property>(inherited: readonly T[], own: readonly T[]): T[] {
    const all = [...inherited];
    const positions = new Map(
      own.length > 0 ? inherited.flatMap((each, at) => [[each.name, at] as const, [keyOf(each), at] as const]) : [],
    );
    for (const each of own) {
      const at = (keyOf(each) === undefined ? undefined : positions.get(keyOf(each))) ?? -1;
      const value = at < 0 ? each.value : mergeValues(inherited[at]!.value, each.value);
      if (!value) {
        const message = `${subjectOf(child)} merges a ${each.value.kind} into what it inherits from '${parent.name}', which is not one.`;
        report({ code: 'BW_INVALID_DEFINITION', message, place: each.value.place, bean: shownName(child) });
      }
      all[at < 0 ? all.length : at] = { ...each, value: value ?? each.value };
    }
    return all;
  }
  const hasOwnSource = Boolean(child.className ?? child.collection ?? child.factoryBean);
  return {
    ...child,
    parent: undefined,
    className: child.className ?? (child.exported ? undefined : parent.className),
    collection: child.collection ?? (child.className || child.exported ? undefined : parent.collection),
    exported: child.exported ?? (hasOwnSource ? undefined : parent.exported),
    scope: child.scope ?? parent.scope,
    factoryBean: child.factoryBean ?? parent.factoryBean,
    factoryMethod: child.factoryMethod ?? parent.factoryMethod,
    initMethod: child.initMethod ?? parent.initMethod,
    destroyMethod: child.destroyMethod ?? parent.destroyMethod,
    lifecycle: child.lifecycle ?? parent.lifecycle,
    qualifiers: joined(parent.qualifiers, child.qualifiers, ({ type }) => type?.text),
    lookupMethods: joined(parent.lookupMethods, child.lookupMethods, ({ method }) => method.text),
    args: overlay(parent.args, child.args),
    properties: overlay(parent.properties, child.properties),
    damaged: child.damaged || parent.damaged,
  };
}
