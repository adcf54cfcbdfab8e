import { annotationsOn, type Annotation } from '../types/annotations.js';
import { isDescribed } from '../types/descriptions.js';
import type { Binding, CallTest, Site, Verdict } from '../types/site.js';
import { classOf, isObject, isType } from '../types/type.js';
import { allOf } from './condition.js';
import { declaredType, isLoaded, type DeclaredType } from './declared-type.js';
import type { Frame, Slot } from './frame.js';
import { annotationFinder, type AnnotationFinder } from './match-annotation.js';
import { GAP, type Argument } from './syntax.js';
import { isDeclaredAs, testFor, type ValueTest, type ValueType } from './value-type.js';

/** What is asked of one argument, at one site. */
type PositionTest = (site: Site) => Verdict;

/** `args(...)`. The arguments of each call decide, since JavaScript does not hold a caller to the parameters. */
export function compileArgs(list: readonly Argument[], frame: Frame, mayBind: boolean): PositionTest {
  return compilePositions(list, frame, mayBind, (slot, index) => {
    frame.bind(slot, () => ({ from: 'argument', index }));
    return frame.valueTypesOf(slot).map((wanted) => hasType(wanted, index));
  });
}

/** `@args(...)`: the declared parameter type or the argument's own class has the annotation. */
export function compileAnnotatedArgs(list: readonly Argument[], frame: Frame, mayBind: boolean): PositionTest {
  return compilePositions(list, frame, mayBind, (slot, index) => {
    const find = annotationFinder(slot, frame);
    const onValue = findOnClassOf(find);
    const onParameter = (site: Site): Annotation | undefined => {
      const declared = declaredAt(site, index);
      return isLoaded(declared) && isType(declared) ? find(annotationsOn(declared)) : undefined;
    };
    frame.bind(slot, (site): Binding => {
      const fallback = onParameter(site);
      return { from: 'computed', compute: (args) => (onValue(args.at(index)) ?? fallback)?.values };
    });
    const test = testAt(index, (value) => onValue(value) !== undefined);
    return [(site) => onParameter(site) !== undefined || test];
  });
}

function compilePositions(
  list: readonly Argument[],
  frame: Frame,
  mayBind: boolean,
  compile: (slot: Slot, index: number) => PositionTest[],
): PositionTest {
  const gap = list.indexOf(GAP);
  const positions = list.flatMap((argument, index) => {
    if (argument === GAP || argument === '*') return [];
    return compile(frame.slotFor(argument, mayBind), gap >= 0 && index > gap ? index - list.length : index);
  });
  const count = gap < 0 ? list.length : list.length - 1;
  const hasCount: Verdict = gap < 0 ? (args) => args.length === count : count === 0 || ((args) => args.length >= count);
  return (site) => allOf([hasCount, ...positions.map((position) => position(site))]);
}

/** A negative index counts from the end. */
function testAt(index: number, test: ValueTest): CallTest {
  return index < 0 ? (args) => test(args[args.length + index]) : (args) => test(args[index]);
}

function declaredAt({ method, names }: Site, index: number): DeclaredType {
  return declaredType(method.signature?.params?.at(index), { names, home: method.declaringClass });
}

function hasType(wanted: ValueType, index: number): PositionTest {
  const test = testFor(wanted);
  const strict = testAt(index, test);
  const orAbsent = testAt(index, (value) => value === null || value === undefined || test(value));
  return (site) => {
    if (!isDeclaredAs(declaredAt(site, index), wanted)) return strict;
    // Nobody chose to limit the advice by a generated type, so a value that breaks that type must not slip past it.
    return isDescribed(site.method.signature) || orAbsent;
  };
}

/** It runs on every call, so it keeps the answer for each class. */
function findOnClassOf(find: AnnotationFinder): (value: unknown) => Annotation | undefined {
  const found = new WeakMap<object, Annotation | null>();
  return (value) => {
    if (!isObject(value)) return undefined;
    const type = classOf(value);
    if (!found.has(type)) found.set(type, find(annotationsOn(type)) ?? null);
    return found.get(type) ?? undefined;
  };
}
