import { annotationsOn, isAnnotationType, type Annotation, type AnnotationType } from '../types/annotations.js';
import { declaresMethod } from '../types/method.js';
import type { Site } from '../types/site.js';
import { isErased, isSubtype, supertypesOf, type Type } from '../types/type.js';
import type { Frame, Slot } from './frame.js';
import { simpleName } from './syntax.js';
import { isSimpleName } from './value-type.js';

/** Finds the wanted annotation among those of a method or a class. */
export type AnnotationFinder = (annotations: readonly Annotation[]) => Annotation | undefined;

/**
 * An override hides the annotations of what it overrides. But a class may annotate a method that it only inherits,
 * and a function-valued field is annotated on whichever class defines it.
 */
export function methodAnnotations({ method, targetClass, supposing }: Site): readonly Annotation[] {
  const { declaringClass, name } = method;
  const annotations = supposing?.methodHas ? [supposing.methodHas] : [];
  for (const type of supertypesOf(isSubtype(targetClass, declaringClass) ? targetClass : declaringClass)) {
    annotations.push(...annotationsOn(type, name));
    if (declaresMethod(type, name)) break;
  }
  return annotations;
}

function classAnnotations(type: Type, { supposing }: Site): readonly Annotation[] {
  return annotationsOn(type).filter((each) => each.type !== supposing?.classLacks);
}

export const ANNOTATIONS_AT = {
  '@annotation': methodAnnotations,
  '@within': (site: Site): readonly Annotation[] => classAnnotations(site.method.declaringClass, site),
  '@target': (site: Site): readonly Annotation[] => classAnnotations(site.targetClass, site),
};

/** The annotation that a designator's argument names, or that the parameter which it names stands for. */
export function annotationFinder(slot: Slot, frame: Frame): AnnotationFinder {
  const { names } = frame.scope;
  // A parameter that is typed as the annotation's values does not say which annotation it is.
  const tests = slot.types
    .filter((type) => (type !== Object && !isErased(type)) || slot.names.length === 0)
    .map((type): ((each: AnnotationType) => boolean) => {
      if (isAnnotationType(type)) return (each) => each === type || names.namesOf(each).includes(names.nameOf(type));
      if (isSimpleName(type)) return (each) => each === type.only || simpleName(each.annotationName) === type.ownName;
      return frame.refuseAsAnnotation(typeof type === 'string' ? type : names.nameOf(type));
    });
  if (tests.length === 0) tests.push(guessAnnotation(slot, frame));
  const isWanted = ({ type }: Annotation): boolean => tests.every((test) => test(type));
  return (annotations) => annotations.find(isWanted);
}

export function isUsers(type: AnnotationType): boolean {
  return !type.annotationName.startsWith('beanweave.');
}

/** A parameter has no type to tell the annotation by, unless a signature gives it one. */
function guessAnnotation(slot: Slot, frame: Frame): (type: AnnotationType) => boolean {
  const { names } = frame.scope;
  // Without a container nothing lists the annotations, but one can be found by its name.
  const namesakes = slot.names.map((name) => names.find(name.charAt(0).toUpperCase() + name.slice(1)));
  const known = [...new Set([...names.entries().map(([, type]) => type), ...namesakes])].filter(isAnnotationType);
  for (const name of slot.names) {
    const isNamesake = (each: string): boolean => simpleName(each).toLowerCase() === name.toLowerCase();
    const called = known.filter((type) => names.namesOf(type).some(isNamesake));
    const chosen = called.some(isUsers) ? called.filter(isUsers) : called;
    if (chosen.length > 0) return (type) => chosen.includes(type);
  }
  const [only, ...others] = known.filter(isUsers);
  if (only && others.length === 0) return (type) => type === only;
  frame.warn(
    `Nothing says which annotation the parameter '${slot.names[0]}' stands for, so it matches any`,
    "\nName the parameter after the annotation, or give its type: static signatures = { method: { params: ['app.Audited'] } }.",
  );
  return isUsers;
}
