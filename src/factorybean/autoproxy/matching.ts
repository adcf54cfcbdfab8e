import type { Advisor } from '../../aop/advisors/advisor.js';
import { DefaultIntroductionAdvisor } from '../../aop/advisors/introduction-advisor.js';
import { matchesClass } from '../../aop/pointcuts/pointcut.js';
import { sitesOf } from '../../aop/proxy/environment.js';
import { hiddenSite, hidingLayers } from '../../aop/proxy/layers.js';
import { stateOf } from '../../aop/proxy/state.js';
import { interfacesOfObject } from '../../aop/shapes/interfaces.js';
import { shapeOf, type Shape } from '../../aop/shapes/shape.js';
import type { Site } from '../../aop/types/site.js';
import { originsOf, type Origin } from '../advisors/origins.js';
import type { BeanToAdvise } from './auto-proxy-creator.js';
import type { CandidateAdvisor } from './candidate.js';

type Answer = boolean | 'differs by bean';

/** An answer holds for every bean of a shape, unless the pointcut has looked at the bean's name. */
const answers = new WeakMap<CandidateAdvisor, WeakMap<Shape, Answer>>();

function isIntroduction({ matcher }: CandidateAdvisor): boolean {
  return matcher instanceof DefaultIntroductionAdvisor;
}

/** The candidates that match a target which an interface proxy hides, and that it does not have already. */
function matchingHidden(
  candidates: readonly CandidateAdvisor[],
  { bean, environment }: BeanToAdvise,
  shape: Shape,
): CandidateAdvisor[] {
  const layers = hidingLayers(bean);
  if (!layers) return [];
  const sites = sitesOf(shape, bean, environment).flatMap((site) => hiddenSite(site, layers) ?? []);
  const present = layers.flatMap(({ proxy }) => originsOf(stateOf(proxy)!.advised));
  const isPresent = ({ name, place }: Origin): boolean =>
    present.some((each) => each.name === name && each.place === place);
  return candidates.filter(
    ({ matcher, origin }) => !isPresent(origin) && sites.some((site) => matcher.verdictAt(site) !== false),
  );
}

/** The methods of one bean, as the pointcuts see them. */
class BeanSites {
  #sites: Site[] | undefined;
  #watchedSites: Site[] | undefined;
  #isNameRead = false;

  constructor(
    private readonly subject: BeanToAdvise,
    private readonly shape: Shape,
  ) {}

  isMatchedBy({ matcher }: CandidateAdvisor): boolean {
    return this.#all().some((site) => matcher.verdictAt(site) !== false);
  }

  methodsOf(advisor: Advisor): string[] {
    return this.#all().flatMap((site) => (advisor.verdictAt(site) === false ? [] : site.method.name));
  }

  /** For the first bean of its shape. */
  firstAnswer({ matcher }: CandidateAdvisor): { isMatch: boolean; holdsForShape: boolean } {
    this.#isNameRead = false;
    // Every method is asked, so that a match which is wider than it looks is reported at the start.
    const matched = this.#watched().filter((site) => matcher.verdictAt(site) !== false);
    // A field's function may differ between the objects of one shape.
    const isUniform = typeof this.subject.bean !== 'function' && this.shape.members.every(({ declared }) => declared);
    return { isMatch: matched.length > 0, holdsForShape: isUniform && !this.#isNameRead };
  }

  #all(): Site[] {
    if (this.#sites) return this.#sites;
    const { bean, environment } = this.subject;
    const interfaces = interfacesOfObject(bean);
    // As in Spring, a method counts both as the class's and as an interface's.
    const asInterface = interfaces.length > 0 ? [shapeOf({ object: bean }, 'interface', interfaces)] : [];
    return (this.#sites = [this.shape, ...asInterface].flatMap((each) => sitesOf(each, bean, environment)));
  }

  #watched(): Site[] {
    const get = (): readonly string[] => {
      this.#isNameRead = true;
      return this.subject.environment.beanNames;
    };
    return (this.#watchedSites ??= this.#all().map((site) => Object.defineProperty({ ...site }, 'beanNames', { get })));
  }
}

/** By a creator's candidates, what they come to for each shape whose beans all fare alike. */
const outcomes = new WeakMap<readonly CandidateAdvisor[], WeakMap<Shape, readonly CandidateAdvisor[]>>();

function matchAnew(candidates: readonly CandidateAdvisor[], subject: BeanToAdvise, plain: Shape): CandidateAdvisor[] {
  const { bean } = subject;
  const introductions = candidates.filter(
    ({ matcher }) =>
      matcher instanceof DefaultIntroductionAdvisor && matchesClass(matcher.getClassFilter(), plain.targetClass),
  );
  const introduced = introductions.flatMap(({ matcher }) => matcher.introduces());
  const shape = introduced.length > 0 ? shapeOf({ object: bean }, 'class', introduced) : plain;
  const sites = new BeanSites(subject, shape);
  // What is beneath a proxy does not show in its shape.
  let holdsForShape = !stateOf(bean);

  const applies = (candidate: CandidateAdvisor): boolean => {
    const known = answers.get(candidate) ?? new WeakMap<Shape, Answer>();
    const answer = known.get(shape);
    if (typeof answer === 'boolean') return answer;
    const first = answer ? undefined : sites.firstAnswer(candidate);
    if (first) answers.set(candidate, known.set(shape, first.holdsForShape ? first.isMatch : 'differs by bean'));
    if (!first?.holdsForShape) holdsForShape = false;
    return first?.isMatch ?? sites.isMatchedBy(candidate);
  };
  const hidden = matchingHidden(candidates, subject, shape);
  const others = candidates.filter((each) => !isIntroduction(each) && (applies(each) || hidden.includes(each)));
  const all = [...introductions, ...others];
  if (holdsForShape) outcomes.set(candidates, (outcomes.get(candidates) ?? new WeakMap()).set(plain, all));
  return all;
}

/** Whether a bean of this shape has been matched, with an outcome that holds for all of them. */
export function isSettled(candidates: readonly CandidateAdvisor[], bean: object): boolean {
  return outcomes.get(candidates)?.has(shapeOf({ object: bean }, 'class')) === true;
}

/** The candidates that apply to any method of a bean. As in Spring, the introductions come first. */
export function matching(candidates: readonly CandidateAdvisor[], subject: BeanToAdvise): readonly CandidateAdvisor[] {
  const plain = shapeOf({ object: subject.bean }, 'class');
  return outcomes.get(candidates)?.get(plain) ?? matchAnew(candidates, subject, plain);
}

/** Tells whether two of a bean's advisors have a method in common. */
export function meetingOn(subject: BeanToAdvise): (a: Advisor, b: Advisor) => boolean {
  let sites: BeanSites | undefined;
  return (a, b) => {
    sites ??= new BeanSites(subject, shapeOf({ object: subject.bean }, 'class'));
    const [ofA, ofB] = [sites.methodsOf(a), sites.methodsOf(b)];
    // An advisor that shows no method has matched one that is introduced, or hidden by an interface proxy.
    return ofA.length === 0 || ofB.length === 0 || ofA.some((name) => ofB.includes(name));
  };
}
