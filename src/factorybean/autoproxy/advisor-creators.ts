// The creators that find their advisors among the beans.
import { Advisor } from '../../aop/advisors/advisor.js';
import { inProperOrder } from '../../aop/advisors/proper-order.js';
import { asAdvisor, isAdvisor } from '../../aop/advisors/spring-advisor.js';
import { aspectMarkOf } from '../../aop/aspects/decorated-aspect.js';
import { inPrecedence } from '../../aop/aspects/precedence.js';
import { wholePattern, type WholePattern } from '../../aop/pointcuts/name-pointcuts.js';
import { type Class, type Type } from '../../aop/types/type.js';
import { BuiltInContext } from '../container/contracts/built-in-context.js';
import type { Located } from '../container/contracts/container.js';
import type { Task } from '../container/flow/flow.js';
import { NOTHING, scopeOf, shownName, type BeanDefinition } from '../definitions/definition.js';
import { isAdvisorBean } from '../advisors/advisor-beans.js';
import { DefaultBeanFactoryPointcutAdvisor } from '../advisors/named-advice-advisor.js';
import type { AdvisorWithOrigin } from '../advisors/origins.js';
import { Review } from '../review/review.js';
import { decoratedCandidates } from './aspect-candidates.js';
import { AutoProxyCreator, type BeanToAdvise } from './auto-proxy-creator.js';
import type { CandidateAdvisor } from './candidate.js';
import { DeclaredAspect } from './declared-aspect.js';
import { isExempt } from './exempt.js';
import { kindOfUnmade, warnOfHidden } from './hidden-sources.js';
import { LateSources, warnOfLateMiss } from './late-sources.js';
import { isSettled, matching, meetingOn } from './matching.js';
import { mayShareProxy } from './shared-proxies.js';

/** An advisor bean or an aspect. */
interface Source extends Located {
  readonly kind: SourceKind;
  candidates?: readonly CandidateAdvisor[];
  isLoading?: boolean;
  /** The beans that had to be finished before it could be read. */
  readonly passedBy: BeanToAdvise[];
  /** The bean's class only showed when its Bean() method ran. */
  readonly isLate?: boolean;
}

type SourceKind = 'advisor' | 'declared aspect' | 'decorated aspect';

function* advisorCandidates(source: Located): Task<CandidateAdvisor[]> {
  const { container, definition } = source;
  const { name, place } = definition;
  const bean = container.stage.handOver('advice', yield container.bean(name));
  if (!isAdvisor(bean)) return [];
  const matcher = asAdvisor(bean);
  const isPrototype = scopeOf(definition) === 'prototype';
  const advice = matcher instanceof DefaultBeanFactoryPointcutAdvisor ? matcher.adviceBeanName : undefined;
  const origin = { name: advice ?? name, bean: advice ?? name, place };
  function* complete(): Task<Advisor> {
    const advisor = isPrototype ? asAdvisor((yield container.bean(name)) as Advisor) : matcher;
    return advisor instanceof DefaultBeanFactoryPointcutAdvisor ? yield* advisor.withAdvice() : advisor;
  }
  if (advice !== undefined) return [{ matcher, origin, needs: container.locate(advice), complete }];
  return [{ matcher, origin, needs: isPrototype ? source : undefined, complete }];
}

/** Gives each bean the advisor beans whose pointcuts match it. */
export class DefaultAdvisorAutoProxyCreator extends AutoProxyCreator {
  /** Take only the advisors whose names start with `advisorBeanNamePrefix`, by default this bean's name and a dot. */
  usePrefix = false;
  advisorBeanNamePrefix: string | undefined;
  #sources: Source[] | undefined;
  /** Set once every source has been read. */
  #all: CandidateAdvisor[] | undefined;
  #late: LateSources | undefined;

  /** As in Spring, this creator starts its advisors when the first bean is ready, and those for aspects do at once. */
  override *prepare(): Task<void> {
    yield* super.prepare();
    const { stage } = BuiltInContext.of(this).container;
    stage.check(() => this.#warnOfUnmadeSources());
    if (this instanceof AspectJAwareAdvisorAutoProxyCreator) yield* this.#candidates();
    else yield* stage.check(() => this.#candidates()) ?? NOTHING;
  }

  wrapsAsItsKind(standIn: object, definition: BeanDefinition): boolean {
    const { container } = BuiltInContext.of(this);
    if (!this.#all || this.#late!.mayHaveAny || this.suppliesBeans || !isSettled(this.#all, standIn)) return false;
    return mayShareProxy(container, standIn, definition) && !isExempt(container, standIn, definition, false);
  }

  /** All of them, whether or not they match a bean. */
  knownCandidates(): CandidateAdvisor[] {
    return (this.#sources ?? []).flatMap(({ candidates = [] }) => candidates);
  }

  /** Warns of what the sources that showed after the last bean have missed. */
  *readLateSources(): Task<void> {
    if (this.#sources) yield* this.#candidates();
  }

  /** The advisors and aspects in which a rehearsal has found nothing, since that takes running them. */
  unreadSources(): string[] {
    return (this.#sources ?? [])
      .filter(({ candidates, kind }) => candidates?.length === 0 && kind !== 'decorated aspect')
      .map(({ definition }) => definition.name);
  }

  protected kindOf(type: Type, definition: BeanDefinition): SourceKind | undefined {
    const prefix = this.usePrefix ? (this.advisorBeanNamePrefix ?? `${BuiltInContext.of(this).definition.name}.`) : '';
    return isAdvisorBean(type, definition) && definition.name.startsWith(prefix) ? 'advisor' : undefined;
  }

  /** Whether it would use a bean of this name that is decorated as an aspect. */
  protected takesAspect?(definition: BeanDefinition): boolean;

  protected override noticeProduct(type: Type, definition: BeanDefinition): void {
    const { container } = BuiltInContext.of(this);
    const kind = definition.owner === undefined && this.kindOf(type, definition);
    if (kind && definition.beanMethod) this.#addLateSources();
    if (!kind || this.kindOf(container.types.classOf(definition) ?? Object, definition)) return;
    warnOfHidden(container, definition, kind === 'advisor' ? kind : 'aspect');
  }

  #warnOfUnmadeSources(): void {
    const { container } = BuiltInContext.of(this);
    for (const definition of container.registry.definitions()) {
      const kind = kindOfUnmade(container, definition);
      if (!kind) continue;
      const isWanted = kind === 'aspect' ? this.takesAspect?.(definition) : this.kindOf(Advisor, definition);
      if (isWanted) warnOfHidden(container, definition, kind);
    }
  }

  protected override *advisorsFor(subject: BeanToAdvise): Task<AdvisorWithOrigin[] | undefined> {
    const { container, definition } = BuiltInContext.of(this);
    const { stage } = container;
    const candidates = this.#all ?? (yield* this.#candidates(subject));
    Review.of(container).addMatched(subject, definition, () =>
      candidates.map(({ matcher, origin }) => ({ advisor: matcher, origin })),
    );
    const chosen: (AdvisorWithOrigin & Pick<CandidateAdvisor, 'piece'> & { order: number | undefined })[] = [];
    for (const candidate of matching(candidates, subject)) {
      const { needs, origin, piece } = candidate;
      if (needs && needs.container.needsUnfinished(needs.definition)) {
        this.warnOfMiss(subject.definition, needs.definition);
        continue;
      }
      try {
        const advisor = yield* candidate.complete(subject);
        if (advisor) chosen.push({ advisor, origin, piece, order: advisor.getOrder() });
      } catch (error) {
        stage.recover(error);
      }
    }
    this.#late?.notePassed(subject);
    return chosen.length > 0 ? inProperOrder(inPrecedence(chosen), meetingOn(subject)) : undefined;
  }

  #findSources(): Source[] {
    const sources: Source[] = [];
    for (const { container, definition } of BuiltInContext.of(this).container.visibleBeans()) {
      const kind = this.kindOf(container.types.classOf(definition) ?? Object, definition);
      if (kind) sources.push({ container, definition, kind, passedBy: [] });
    }
    const isDecorated = ({ kind }: Source): boolean => kind === 'decorated aspect';
    return [...sources.filter((each) => !isDecorated(each)), ...sources.filter(isDecorated)];
  }

  #addLateSources(): void {
    if (!this.#sources) return;
    const known = new Map(this.#sources.map((each) => [each.definition, each]));
    const asLate = (source: Source): Source => ({ ...source, passedBy: [...this.#late!.passed], isLate: true });
    this.#sources = this.#findSources().map((each) => known.get(each.definition) ?? asLate(each));
    this.#all = undefined;
    this.forgetChains();
  }

  *#candidates(subject?: BeanToAdvise): Task<CandidateAdvisor[]> {
    if (this.#all) return this.#all;
    this.#sources ??= this.#findSources();
    const late = (this.#late ??= new LateSources(BuiltInContext.of(this).container));
    if (late.hasLikely) {
      yield* late.makeLikely();
      this.#addLateSources();
    }
    for (const source of this.#sources) {
      if (source.candidates) continue;
      // A decorated aspect is read from its class.
      const isBlocked = source.kind !== 'decorated aspect' && source.container.needsUnfinished(source.definition);
      if (!source.isLoading && !isBlocked) yield* this.#load(source);
      else if (subject) source.passedBy.push(subject);
    }
    if (!late.hasLikely && this.#sources.every(({ candidates }) => candidates)) this.#all = this.knownCandidates();
    return this.knownCandidates();
  }

  *#load(source: Source): Task<void> {
    const { container, definition, kind } = source;
    const { stage, diagnostics } = BuiltInContext.of(this).container;
    source.isLoading = true;
    try {
      if (kind === 'advisor') source.candidates = yield* advisorCandidates(source);
      else if (kind === 'decorated aspect')
        source.candidates = yield* decoratedCandidates(source, container.types.classOf(definition) as Class);
      else {
        const aspect = yield container.bean(definition.name);
        source.candidates = aspect instanceof DeclaredAspect ? yield* aspect.candidates() : [];
      }
    } catch (error) {
      stage.recover(diagnostics.blame(error, definition, 'reading its advice'));
      source.candidates = [];
    } finally {
      source.isLoading = false;
    }
    for (const subject of source.passedBy.splice(0)) {
      const [missed] = matching(source.candidates, subject);
      if (!missed) continue;
      const isDependency = container.dependenciesOf(definition).has(subject.definition);
      if (source.isLate && !isDependency) warnOfLateMiss(container, subject.definition, definition);
      else this.warnOfMiss(subject.definition, missed.needs?.definition ?? definition);
    }
  }
}

/** Also applies the aspects of `<aop:config>`. */
export class AspectJAwareAdvisorAutoProxyCreator extends DefaultAdvisorAutoProxyCreator {
  protected override kindOf(type: Type, definition: BeanDefinition): SourceKind | undefined {
    return type === DeclaredAspect ? 'declared aspect' : super.kindOf(type, definition);
  }
}

/** Also applies the beans whose classes are decorated as aspects. */
export class AnnotationAwareAspectJAutoProxyCreator extends AspectJAwareAdvisorAutoProxyCreator {
  #includes: readonly WholePattern[] | undefined;

  /** Regular expressions for the names of the aspect beans to use. */
  setIncludePatterns(patterns: readonly string[]): void {
    this.#includes = patterns.map(wholePattern);
  }

  protected override kindOf(type: Type, definition: BeanDefinition): SourceKind | undefined {
    if (typeof type !== 'function' || !aspectMarkOf(type)) return super.kindOf(type, definition);
    return this.takesAspect(definition) ? 'decorated aspect' : undefined;
  }

  protected override takesAspect(definition: BeanDefinition): boolean {
    return this.#includes?.some(({ regexp }) => regexp.test(shownName(definition))) ?? true;
  }
}
