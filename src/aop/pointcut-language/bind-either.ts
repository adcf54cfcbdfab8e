// A parameter that every side of an `or` binds to an annotation, as in `@annotation(roles) || @within(roles)`.
import type { Binding, Site } from '../types/site.js';
import type { Condition } from './condition.js';
import type { Binder, Frame } from './frame.js';

const NEAREST_FIRST: readonly Binder['designator'][] = ['@annotation', '@within', '@target'];

function nearestOf(binders: readonly Binder[]): Binder[] {
  return binders.toSorted((a, b) => NEAREST_FIRST.indexOf(a.designator) - NEAREST_FIRST.indexOf(b.designator));
}

/** Where there are several binders, the annotation that is nearest to the method wins. */
export function bindingAt(binders: readonly Binder[], site: Site): Binding {
  const bindings = nearestOf(binders).map(({ bindingAt }) => bindingAt(site));
  return bindings.find((each) => each.from === 'constant' && each.value !== undefined) ?? bindings[0]!;
}

/** Compiles the sides of an `or`, each as if the others had bound nothing. */
export function compileSides(sides: readonly (() => Condition)[], frame: Frame): Condition[] {
  const { bound, findings } = frame;
  const boundBefore = new Set(bound);
  const bindersBefore = findings.binders.length;
  const boundBySide: string[][] = [];
  const conditions = sides.map((compile) => {
    const condition = compile();
    const names = [...bound].filter((name) => !boundBefore.has(name));
    for (const name of names) bound.delete(name);
    boundBySide.push(names);
    return condition;
  });
  for (const name of boundBySide.flat()) {
    if (!boundBySide.every((names) => names.includes(name))) frame.refuseUncertainBinding(name);
    bound.add(name);
  }
  const other = findings.binders.slice(bindersBefore).find(({ designator }) => designator === undefined);
  if (other) frame.refuseUncertainBinding(other.receiver);
  return conditions;
}
