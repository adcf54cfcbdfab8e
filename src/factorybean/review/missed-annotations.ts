// Finds an annotation that a pointcut asks for on methods, and that sits where the pointcut does not look.
import type { Advisor } from '../../aop/advisors/advisor.js';
import { isUsers, methodAnnotations } from '../../aop/pointcut-language/match-annotation.js';
import { simpleName } from '../../aop/pointcut-language/syntax.js';
import { memoize } from '../../aop/support/memoize.js';
import { annotatedMembers, annotationsOn, type Annotation } from '../../aop/types/annotations.js';
import { declaresMethod } from '../../aop/types/method.js';
import type { Site } from '../../aop/types/site.js';
import { supertypesOf, type Class, type Type } from '../../aop/types/type.js';
import type { AdvisorWithOrigin } from '../advisors/origins.js';
import type { AdviceFault } from './advice-fault.js';

/** An annotation that is near a method, and that the method does not have. */
interface Nearby {
  readonly annotation: Annotation;
  readonly owner: Type;
  readonly isOnClass: boolean;
}

/** The types of a class that have annotations on themselves, or on a method that is overridden. */
const ownersOfNearby = memoize((targetClass: Class): Type[] => {
  const types = supertypesOf(targetClass);
  const isOverridden = (member: string, depth: number): boolean =>
    types.slice(0, depth).some((type) => declaresMethod(type, member));
  return types.filter(
    (type, depth) =>
      annotationsOn(type).some((each) => isUsers(each.type)) ||
      annotatedMembers(type).some((member) => isOverridden(member, depth)),
  );
});

/** False for most classes, whose methods then need no look. */
export function mayHaveMissedAnnotations(targetClass: Class): boolean {
  return ownersOfNearby(targetClass).length > 0;
}

function nearbyAt(site: Site): Nearby[] {
  const { targetClass, method } = site;
  const onMethods = supertypesOf(targetClass).flatMap((owner) =>
    annotationsOn(owner, method.name).map((annotation) => ({ annotation, owner, isOnClass: false })),
  );
  const onClasses = [...new Set([targetClass, method.declaringClass])].flatMap((owner) =>
    annotationsOn(owner).map((annotation) => ({ annotation, owner, isOnClass: true })),
  );
  const own = methodAnnotations(site).map(({ type }) => type);
  return [...onMethods, ...onClasses].filter(({ annotation: { type } }) => isUsers(type) && !own.includes(type));
}

/** For an advisor that matches the site: whether that is because the class has the annotation. */
function goesByClassAnnotation(advisor: Advisor, site: Site, { type }: Annotation): boolean {
  if (advisor.verdictAt({ ...site, supposing: { classLacks: type } }) === false) return true;
  // A type pattern, as in `within(@app.Roles *)`, has no site to suppose anything of.
  const named = advisor.explainAt(site).match(/(?<=@)[^\s()]+/g) ?? [];
  return named.some((name) => simpleName(name) === simpleName(type.annotationName));
}

function describe(advice: string, { annotation, owner, isOnClass }: Nearby, methods: string): string {
  const name = simpleName(annotation.type.annotationName);
  const start = `The advice '${advice}' asks for ${name} on a method, so it does not run on ${methods}`;
  return isOnClass
    ? `${start}: ${name} is on the class '${owner.name}'.\nPut it on the methods, or ask for it in both places: '@annotation(x) or @within(x)'.`
    : `${start}: an override hides the ${name} that '${owner.name}' has there.\nPut it on the override too, or leave that out of the pointcut.`;
}

export function missedAnnotations(sites: readonly Site[], advisors: readonly AdvisorWithOrigin[]): AdviceFault[] {
  return sites.flatMap((site) =>
    nearbyAt(site).flatMap((nearby) => {
      const { annotation, owner, isOnClass } = nearby;
      const annotated = { ...site, supposing: { methodHas: annotation } };
      const applies = ({ advisor }: AdvisorWithOrigin): boolean => advisor.verdictAt(site) !== false;
      const asking = advisors.filter((each) => !applies(each) && each.advisor.verdictAt(annotated) !== false);
      if (asking.length === 0) return [];
      const applying = advisors.filter(applies);
      if (isOnClass && applying.some(({ advisor }) => goesByClassAnnotation(advisor, site, annotation))) return [];
      const missing = asking.filter(({ origin }) => !applying.some((each) => each.origin.name === origin.name));
      return missing.map(({ origin: { name, place } }): AdviceFault => ({
        code: 'BW_ADVICE_MISSED',
        key: [name, annotation.type.annotationName, owner.name, isOnClass].join('\n'),
        place,
        bean: site.beanNames[0] ?? '',
        method: site.method.name,
        describe: (methods) => describe(name, nearby, methods),
      }));
    }),
  );
}
