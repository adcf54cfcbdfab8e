// The methods that PostConstruct and PreDestroy mark.
import {
  annotatedMembers,
  defineAnnotation,
  findAnnotation,
  isInUse,
  type AnnotationType,
} from '../../aop/types/annotations.js';
import { lineageOf, type Class } from '../../aop/types/type.js';
import { NOTHING } from './definition.js';

export const POST_CONSTRUCT = defineAnnotation<object>('beanweave.PostConstruct');
export const PRE_DESTROY = defineAnnotation<object>('beanweave.PreDestroy');

/** Each name comes once, though an override may repeat the decorator. */
function markedIn(owners: readonly Class[], mark: AnnotationType<object>): string[] {
  const marked = owners.flatMap((owner) => annotatedMembers(owner).filter((name) => findAnnotation(mark, owner, name)));
  return [...new Set(marked)];
}

/** Those of a superclass come first. */
export function postConstructMethodsOf(type: Class): readonly string[] {
  return isInUse(POST_CONSTRUCT) ? markedIn(lineageOf(type).toReversed(), POST_CONSTRUCT) : NOTHING;
}

/** Those of a superclass come last. */
export function preDestroyMethodsOf(type: Class): readonly string[] {
  return isInUse(PRE_DESTROY) ? markedIn(lineageOf(type), PRE_DESTROY) : NOTHING;
}
