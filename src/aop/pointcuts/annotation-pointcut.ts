import { BeanweaveError } from '../../errors.js';
import { ANNOTATIONS_AT } from '../pointcut-language/match-annotation.js';
import { annotationsOn, isAnnotationType, type Annotation, type AnnotationType } from '../types/annotations.js';
import type { Site } from '../types/site.js';
import { supertypesOf } from '../types/type.js';
import { SitePointcut } from './pointcut.js';

function inherited({ targetClass }: Site, member?: string): Annotation[] {
  return supertypesOf(targetClass).flatMap((type) => annotationsOn(type, member));
}

/**
 * Matches by an annotation on the target's class, on the method, or on both. With `checkInherited`, one on a superclass
 * or on an overridden method counts too.
 */
export class AnnotationMatchingPointcut extends SitePointcut {
  private readonly methodAnnotationType: AnnotationType | null | undefined;
  private readonly checkInherited: boolean;

  static forClassAnnotation(annotation: AnnotationType): AnnotationMatchingPointcut {
    return new AnnotationMatchingPointcut(annotation);
  }

  static forMethodAnnotation(annotation: AnnotationType): AnnotationMatchingPointcut {
    return new AnnotationMatchingPointcut(undefined, annotation);
  }

  constructor(classAnnotationType: AnnotationType, checkInherited: boolean);
  constructor(
    classAnnotationType?: AnnotationType | null,
    methodAnnotationType?: AnnotationType | null,
    checkInherited?: boolean,
  );
  constructor(
    private readonly classAnnotationType?: AnnotationType | null,
    second?: AnnotationType | boolean | null,
    checkInherited = false,
  ) {
    super();
    this.methodAnnotationType = typeof second === 'boolean' ? undefined : second;
    this.checkInherited = typeof second === 'boolean' ? second : checkInherited;
    const given = [classAnnotationType, this.methodAnnotationType].filter(
      (each) => each !== undefined && each !== null,
    );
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
      const member = where === 'method' ? site.method.name : undefined;
      const annotations = [...annotationsAt(site), ...(this.checkInherited ? inherited(site, member) : [])];
      const holds = annotations.some(({ type }) => type === annotation);
      return { text: `@${annotation.annotationName} on the ${where}`, holds };
    });
  }
}
