import { BeanweaveError } from '../../errors.js';
import { ANNOTATIONS_AT } from '../pointcut-language/match-annotation.js';
import { isAnnotationType, type AnnotationType } from '../types/annotations.js';
import type { Site } from '../types/site.js';
import { SitePointcut } from './pointcut.js';

/** Matches by an annotation on the target's class, on the method, or on both. */
export class AnnotationMatchingPointcut extends SitePointcut {
  static forClassAnnotation(annotation: AnnotationType): AnnotationMatchingPointcut {
    return new AnnotationMatchingPointcut(annotation);
  }

  static forMethodAnnotation(annotation: AnnotationType): AnnotationMatchingPointcut {
    return new AnnotationMatchingPointcut(undefined, annotation);
  }

  constructor(
    private readonly classAnnotationType?: AnnotationType | null,
    private readonly methodAnnotationType?: AnnotationType | null,
  ) {
    super();
    const given = [classAnnotationType, methodAnnotationType].filter((each) => each !== undefined && each !== null);
    if (given.length === 0 || !given.every(isAnnotationType)) {
      throw new BeanweaveError(
        'BW_INVALID_ARGUMENT',
        'AnnotationMatchingPointcut takes a class annotation, a method annotation or both, from defineAnnotation().',
      );
    }
  }

  /** @internal */
  override verdictAt(site: Site): boolean {
    return this.#conditions(site).every(({ holds }) => holds);
  }

  /** @internal */
  override explainAt(site: Site): string {
    const conditions = this.#conditions(site);
    const failed = conditions.filter(({ holds }) => !holds);
    return (failed.length > 0 ? failed : conditions).map(({ text }) => text).join(' and ');
  }

  #conditions(site: Site): { text: string; holds: boolean }[] {
    const wanted = [
      [this.classAnnotationType, 'class', ANNOTATIONS_AT['@target']],
      [this.methodAnnotationType, 'method', ANNOTATIONS_AT['@annotation']],
    ] as const;
    return wanted.flatMap(([annotation, where, annotationsAt]) => {
      if (!annotation) return [];
      const holds = annotationsAt(site).some(({ type }) => type === annotation);
      return { text: `@${annotation.annotationName} on the ${where}`, holds };
    });
  }
}
