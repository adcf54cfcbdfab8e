// Looks over the proxies that a configuration makes, for advice that will not run once and as it was meant.
// A rehearsal finds most of it. The real beans are looked at too, since a factory's product only shows then.
import { DefaultPointcutAdvisor, type Advisor } from '../../aop/advisors/advisor.js';
import { AspectAdvisor } from '../../aop/aspects/aspect-advisor.js';
import { sitesOf, type ProxyEnvironment } from '../../aop/proxy/environment.js';
import { stateOf, type ProxyState } from '../../aop/proxy/state.js';
import { innermostTarget } from '../../aop/shapes/marks.js';
import { shapeOf } from '../../aop/shapes/shape.js';
import { WeakTrie } from '../../aop/support/weak-trie.js';
import { classOf, isObject } from '../../aop/types/type.js';
import { quoteAll } from '../../suggest.js';
import { BuiltInContext } from '../container/contracts/built-in-context.js';
import type { Container } from '../container/contracts/container.js';
import type { Diagnostics } from '../container/contracts/diagnostics.js';
import type { BeanDefinition } from '../definitions/definition.js';
import { nameAnswers } from '../advisors/name-answers.js';
import type { AdvisorWithOrigin } from '../advisors/origins.js';
import { proxyTargetOf } from '../advisors/proxy-target.js';
import { asyncAdvice } from './async-advice.js';
import type { AdviceFault } from './advice-fault.js';
import { bindAdvice } from './bound-advice.js';
import { misplacedAdvice } from './misplaced-advice.js';
import { checkAdvice } from './checked-advice.js';
import { functionsWithMembers, missedBehindSource, missedFields } from './missed-advice.js';
import { mayHaveMissedAnnotations, missedAnnotations } from './missed-annotations.js';
import { appliedIn, chainIn, isOfProxyBean, layersOf, placeOf } from './proxy-stack.js';
import { repeatedAdvice } from './repeated-advice.js';

const MOST_METHODS_SHOWN = 8;

/** What a bean's advisor has in common with that of the next bean, which may be another object. */
function essenceOf(advisor: Advisor): object {
  if (advisor instanceof AspectAdvisor) return advisor.bound;
  const isBareAdvice = advisor instanceof DefaultPointcutAdvisor && !advisor.pointcut;
  return isBareAdvice ? advisor.advice! : advisor;
}

function listOf(faults: readonly AdviceFault[]): string {
  const methods = [...new Set(faults.map(({ bean, method }) => `${bean}.${method}`))];
  const more = methods.length - MOST_METHODS_SHOWN;
  if (more <= 0) return quoteAll(methods);
  return `'${methods.slice(0, MOST_METHODS_SHOWN).join("', '")}' and ${more} more`;
}

function faultsInFields(
  bean: object,
  environment: ProxyEnvironment,
  advisors: () => AdvisorWithOrigin[],
): AdviceFault[] {
  const target = innermostTarget(bean) as object;
  return functionsWithMembers(target).flatMap((field) => missedFields(target, field, environment, advisors()));
}

function faultsInAnnotations(
  bean: object,
  environment: ProxyEnvironment,
  advisors: () => AdvisorWithOrigin[],
): AdviceFault[] {
  if (!mayHaveMissedAnnotations(classOf(bean))) return [];
  return missedAnnotations(sitesOf(shapeOf({ object: bean }, 'class'), bean, environment), advisors());
}

function beanBehind(source: object): unknown {
  const { targetBeanName: name } = source as { targetBeanName?: string };
  if (name === undefined || !BuiltInContext.has(source)) return undefined;
  const { container } = BuiltInContext.of(source);
  const target = container.locate(name);
  return target && !target.definition.abstract ? container.now(container.bean(name)) : undefined;
}

function isFirstMeeting<T extends object>(meetings: WeakMap<T, WeakSet<T>>, a: T, b: T): boolean {
  if (meetings.get(a)?.has(b)) return false;
  meetings.set(a, (meetings.get(a) ?? new WeakSet()).add(b));
  return true;
}

interface Matched {
  readonly bean: object;
  readonly definition: BeanDefinition;
  readonly environment: ProxyEnvironment;
}

/** Shared by the rehearsal and the real start, whose lists of methods may differ. */
const warnedByLoad = new WeakMap<Diagnostics, Set<string>>();
const reviews = new WeakMap<Container, Review>();

export class Review {
  /** By the definition of what makes the proxies. A prototype is only looked at the first time. */
  readonly #proxied = new WeakMap<BeanDefinition, WeakSet<BeanDefinition>>();
  readonly #matched = new WeakMap<BeanDefinition, WeakSet<BeanDefinition>>();
  readonly #chains = new WeakTrie<Set<string>>();
  readonly #postponed: [proxy: object, definition: BeanDefinition][] = [];

  private constructor(private readonly container: Container) {}

  static of(container: Container): Review {
    if (!reviews.has(container)) reviews.set(container, new Review(container));
    return reviews.get(container)!;
  }

  /** `maker` has made the proxy for the bean of `definition`. A rehearsal looks at it when it calls `finish`. */
  add(proxy: object, definition: BeanDefinition, maker: BeanDefinition): void {
    // Every fault is about the advice of the outermost proxy.
    if (chainIn(stateOf(proxy)!).length === 0) return;
    if (!isFirstMeeting(this.#proxied, maker, definition)) return;
    const { stage } = this.container;
    stage.check(() => this.#postponed.push([proxy, definition]));
    stage.perform(() => this.addReal(proxy, definition));
  }

  addReal(proxy: object, definition: BeanDefinition): void {
    const layers = layersOf(proxy);
    if (this.#isFirstOfItsKind(layers)) this.#warn(this.#faultsIn(layers, definition));
  }

  /** For a bean that `maker` matches its advisors against, whether or not it then gets a proxy. */
  addMatched(
    { bean, definition, environment }: Matched,
    maker: BeanDefinition,
    advisors: () => AdvisorWithOrigin[],
  ): void {
    if (!isFirstMeeting(this.#matched, maker, definition)) return;
    this.#warn(faultsInAnnotations(bean, environment, advisors));
    // The fields of a stand-in do not show this.
    this.container.stage.perform(() => this.#warn(faultsInFields(bean, environment, advisors)));
  }

  /** Looks again at the rehearsed proxy of a proxy bean, if its real target shows more than the stand-in did. */
  addWithRealTarget(rehearsed: unknown, definition: BeanDefinition, target: unknown): void {
    if (!isObject(target)) return;
    const hasMissedFields = functionsWithMembers(innermostTarget(target) as object).length > 0;
    if (!hasMissedFields && !this.container.stage.mayHaveMore(rehearsed)) return;
    const own = layersOf(rehearsed).find(isOfProxyBean);
    if (!own?.advised.targeting.target) return;
    const advised = own.advised.copyFor(target);
    advised.supply = own.advised.supply;
    this.#warn(this.#faultsIn(layersOf(advised.makeProxy()), definition));
  }

  /** The proxies that a rehearsal has made and that have advice, until it calls `finish`. */
  get rehearsed(): readonly (readonly [proxy: object, definition: BeanDefinition])[] {
    return this.#postponed;
  }

  /** Every bean of a rehearsal has been made by now, so those behind target sources can be had. */
  finish(): void {
    const stacks = this.#postponed
      .splice(0)
      .map(([proxy, definition]) => [layersOf(proxy, beanBehind), definition] as const);
    const kinds = stacks.filter(([layers]) => this.#isFirstOfItsKind(layers));
    this.#warn(kinds.flatMap(([layers, definition]) => this.#faultsIn(layers, definition)));
  }

  #faultsIn(layers: readonly ProxyState[], definition: BeanDefinition): AdviceFault[] {
    const { stage, registry } = this.container;
    const [layer, ...beneath] = layers as [ProxyState, ...ProxyState[]];
    const { proxy } = layer;
    if (layers.flatMap(chainIn).some(({ advisor }) => stage.hasGuessed(advisor))) return [];
    if (!stage.mayBeOfSubclass(proxy)) bindAdvice(layer, definition, this.container);
    checkAdvice(layers, definition, this.container);
    const advisors = (): AdvisorWithOrigin[] =>
      appliedIn(layer).map((each) => ({ advisor: each.advisor, origin: { ...each.origin, place: placeOf(each) } }));
    const { shape, advised } = layer;
    const mayMissAnnotations = mayHaveMissedAnnotations(shape.targetClass);
    const sites = mayMissAnnotations ? sitesOf(shape, advised.targeting.target, advised.environment) : [];
    const targetOf = (): BeanDefinition => proxyTargetOf(definition, this.container) ?? definition;
    return [
      ...repeatedAdvice(layers, registry),
      ...misplacedAdvice(layers),
      ...missedBehindSource(layer, beneath),
      ...(mayMissAnnotations ? missedAnnotations(sites, [...advisors(), ...beneath.flatMap(chainIn)]) : []),
      ...(layer.shape.kind === 'class' ? faultsInFields(proxy, layer.advised.environment, advisors) : []),
      // A subclass may have made the method async.
      ...(stage.mayBeOfSubclass(proxy) ? [] : asyncAdvice(layer, targetOf)),
    ];
  }

  /** Beans of one class and one chain fare alike, but for their names. Plain objects have no class to go by. */
  #isFirstOfItsKind(layers: readonly ProxyState[]): boolean {
    if (layers.at(-1)!.shape.targetClass === Object) return true;
    let node = this.#chains;
    let answers = '';
    for (const layer of layers) {
      const chain = chainIn(layer);
      node = node.under(layer.shape);
      for (const { advisor } of chain) node = node.under(essenceOf(advisor));
      answers += nameAnswers(chain, () => layer.advised.environment.beanNames);
    }
    const seen = (node.value ??= new Set());
    if (seen.has(answers)) return false;
    seen.add(answers);
    return true;
  }

  #warn(faults: readonly AdviceFault[]): void {
    if (faults.length === 0) return;
    const { diagnostics } = this.container;
    if (!warnedByLoad.has(diagnostics)) warnedByLoad.set(diagnostics, new Set());
    const warned = warnedByLoad.get(diagnostics)!;
    const groups = new Map<string, AdviceFault[]>();
    for (const fault of faults) {
      const key = `${fault.code} ${fault.key}`;
      if (!groups.has(key)) groups.set(key, []);
      groups.get(key)!.push(fault);
    }
    for (const [key, group] of groups) {
      if (warned.has(key)) continue;
      warned.add(key);
      const { code, place, bean, describe } = group[0]!;
      diagnostics.warn({ code, place, bean, message: describe(listOf(group)) });
    }
  }
}
