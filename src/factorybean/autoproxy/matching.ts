import { DefaultIntroductionAdvisor } from '../../aop/advisors/introduction-advisor.js';
import { matchesClass } from '../../aop/pointcuts/pointcut.js';
import { sitesOf } from '../../aop/proxy/setting.js';
import { shapeOf, type Shape } from '../../aop/proxy/shape.js';
import type { Subject } from './auto-proxy-creator.js';
import type { Candidate } from './candidate.js';

/** The answers that held for every bean of a shape, because the pointcut never looked at the bean's name. */
const answers = new WeakMap<Candidate, WeakMap<Shape, boolean>>();

function isIntroduction({ matcher }: Candidate): boolean {
  return matcher instanceof DefaultIntroductionAdvisor;
}

/** The candidates that apply to any method of a bean. As in Spring, the introductions come first. */
export function matching(candidates: readonly Candidate[], { bean, setting }: Subject): Candidate[] {
  const plain = shapeOf({ object: bean }, 'class');
  const introductions = candidates.filter(
    ({ matcher }) =>
      matcher instanceof DefaultIntroductionAdvisor && matchesClass(matcher.classFilter, plain.targetClass),
  );
  const introduced = introductions.flatMap(({ matcher }) => matcher.introduces());
  const shape = introduced.length > 0 ? shapeOf({ object: bean }, 'class', introduced) : plain;
  // A field's function may differ between the objects of one shape.
  const isUniform = shape.members.every(({ declared }) => declared);
  let askedForName = false;
  let sites: ReturnType<typeof sitesOf> | undefined;
  const watchedSites = (): NonNullable<typeof sites> =>
    (sites ??= sitesOf(shape, bean, setting).map((site) => ({
      ...site,
      get beanNames(): readonly string[] {
        askedForName = true;
        return site.beanNames;
      },
    })));

  const applies = (candidate: Candidate): boolean => {
    const known = answers.get(candidate) ?? new WeakMap<Shape, boolean>();
    let answer = known.get(shape);
    if (answer !== undefined) return answer;
    askedForName = false;
    // Every method is asked, so that a match which is wider than it looks is reported at the start.
    answer = watchedSites().filter((site) => candidate.matcher.verdictAt(site) !== false).length > 0;
    if (isUniform && !askedForName) answers.set(candidate, known.set(shape, answer));
    return answer;
  };
  return [...introductions, ...candidates.filter((candidate) => !isIntroduction(candidate) && applies(candidate))];
}
