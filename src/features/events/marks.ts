// What the decorators have put on a class.
import {
  allMarks,
  annotatedMembers,
  defineAnnotation,
  findAnnotation,
  ORDER,
  supertypesOf,
  type Type,
} from '../../aop/index.js';
import type { Subscription } from './declared-listener.js';

export const LISTENER = defineAnnotation<Subscription>('beanweave.EventListener');

export interface Mark extends Subscription {
  readonly method: string;
}

/** A method that overrides a listener is one too, and decorators of its own replace the inherited ones. */
export function marksOf(type: Type): Mark[] {
  const byMethod = new Map<string, Mark[]>();
  for (const owner of supertypesOf(type).filter((each) => typeof each === 'function')) {
    for (const method of annotatedMembers(owner)) {
      const order = findAnnotation(ORDER, owner, method)?.value;
      const marks = allMarks(LISTENER, owner, method).map((mark) => ({
        ...mark,
        method,
        order: mark.order ?? order,
      }));
      if (marks.length > 0 && !byMethod.has(method)) byMethod.set(method, marks);
    }
  }
  return [...byMethod.values()].flat();
}

/** Undefined until a decorator has been applied. */
let answers: WeakMap<Type, boolean> | undefined;

/** `annotate` may add to a class that has been asked about. */
export function noteNewMark(): void {
  answers = new WeakMap();
}

/** The class of every bean that is made is asked, so the answers are kept. */
export function hasMarks(type: Type): boolean {
  if (answers && !answers.has(type)) answers.set(type, marksOf(type).length > 0);
  return answers?.get(type) === true;
}
