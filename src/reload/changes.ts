// Works out what a reload has to make anew, and what it cannot change.
import { isConstructor } from '../aop/types/type.js';
import type { Container, Reporter } from '../factorybean/container/contracts/container.js';
import { listedFor } from '../factorybean/autowiring/autowirer.js';
import { builtInFor, builtInOf } from '../factorybean/definitions/built-in.js';
import { propertyOf, shownName, subjectOf, type BeanDefinition } from '../factorybean/definitions/definition.js';
import { referencesOf, withInnerBeans } from '../factorybean/definitions/references.js';
import { broughtByReload } from '../factorybean/advisors/advice-in-use.js';
import { pointcutsNamedBy } from '../factorybean/autoproxy/declared-aspect.js';
import type { Finding, Place } from '../problems.js';
import { adviceBeansOf, isCreator, listedTarget, looksLikeAdvice } from './advice-beans.js';
import { compare, stemOf, type Match, type ProxyBeanPair } from './compare.js';

export interface Changes {
  /** The definitions from now on, in order: the running one wherever nothing has changed. */
  readonly definitions: Map<string, BeanDefinition>;
  /** The definitions that are to be made anew. */
  readonly renewed: ReadonlySet<BeanDefinition>;
  /** The running definitions that have changed or gone. */
  readonly retired: readonly BeanDefinition[];
  /** For each running definition that stays, the definition that the files now have. */
  readonly kept: ReadonlyMap<BeanDefinition, Counterpart>;
  /** The proxy beans among the kept ones and their inner beans. */
  readonly proxyBeans: readonly ProxyBeanPair[];
  readonly problems: readonly Finding[];
}

export interface Counterpart extends Match {
  readonly next: BeanDefinition;
}

const RESTART = 'That needs a restart, since a reload only changes advice.';

export function restartFinding(
  container: Reporter,
  definition: BeanDefinition,
  problem: string,
  place?: Place,
): Finding {
  return container.diagnostics.finding('BW_RESTART_NEEDED', `${subjectOf(definition)} ${problem}`, definition, place);
}

function concreteIn({ registry }: Container): BeanDefinition[] {
  return [...registry.definitions()].filter((definition) => !definition.abstract);
}

/** The running definitions that the files still have as they were. */
function findKept(running: Container, next: Container): Map<BeanDefinition, Counterpart> {
  const kept = new Map<BeanDefinition, Counterpart>();
  const unnamed = concreteIn(running).filter(({ internal }) => internal);
  for (const definition of concreteIn(next)) {
    // A creator remembers which advisors there are.
    if (isCreator(next, definition)) continue;
    const namesake = running.registry.own(definition.name);
    const earlier = definition.internal
      ? unnamed.filter(({ name }) => stemOf(name) === stemOf(definition.name))
      : [namesake];
    for (const each of earlier) {
      const match =
        each && !kept.has(each) && compare({ container: running, definition: each }, { container: next, definition });
      if (!match) continue;
      kept.set(each, { next: definition, places: match.places, proxyBeans: match.proxyBeans });
      break;
    }
  }
  return kept;
}

/** The beans that a definition holds. `interceptorNames` are left out, since a proxy's chain can change. */
function heldBy(container: Container, definition: BeanDefinition): BeanDefinition[] {
  const { registry, blueprint } = container;
  const all = withInnerBeans(definition, registry);
  const changeable = all.flatMap((each) => builtInOf(each)?.chainProperties ?? []);
  const names = referencesOf(definition, registry).flatMap(({ name, label }) =>
    changeable.includes(label) ? [] : name,
  );
  const named = [...names, ...pointcutsNamedBy(definition)].flatMap(
    (name) => registry.own(name.replace(/^&/, '')) ?? [],
  );
  return [...named, ...all.flatMap((each) => blueprint.autowirer.likelyBeans(container, each))];
}

function fixedAs(definition: BeanDefinition): string | undefined {
  const made = definition.beanMethod?.type;
  return (builtInOf(definition) ?? (isConstructor(made) ? builtInFor(made) : undefined))?.fixedAs;
}

function fixedBeansIn(container: Container): BeanDefinition[] {
  return concreteIn(container)
    .flatMap((outermost) => withInnerBeans(outermost, container.registry))
    .filter(fixedAs);
}

class ChangeFinder {
  readonly problems: Finding[] = [];
  readonly kept: Map<BeanDefinition, Counterpart>;
  readonly #runningAdvice: ReadonlySet<BeanDefinition>;
  readonly #nextAdvice: ReadonlySet<BeanDefinition>;

  constructor(
    private readonly running: Container,
    private readonly next: Container,
  ) {
    this.kept = findKept(running, next);
    this.#runningAdvice = adviceBeansOf(running);
    this.#nextAdvice = adviceBeansOf(next);
  }

  /** What holds replaced advice has to be replaced too. */
  dropHolders(): void {
    const holders = new Map<BeanDefinition, BeanDefinition[]>();
    for (const holder of this.kept.keys()) {
      for (const held of heldBy(this.running, holder)) {
        if (!holders.has(held)) holders.set(held, []);
        holders.get(held)!.push(holder);
      }
    }
    this.#dropListsThatGrow();
    const gone = new Set(this.retired().filter((each) => this.#mayGo(each)));
    for (const held of gone) {
      for (const holder of holders.get(held) ?? []) {
        const { next } = this.kept.get(holder) ?? {};
        if (!next) continue;
        if (this.#mayGo(holder)) {
          this.kept.delete(holder);
          gone.add(holder);
        } else this.#refuse(next, `holds '${shownName(held)}', which has changed.\n${RESTART}`);
      }
    }
  }

  /** A list from `beansOf` would lack the advice that is new. */
  #dropListsThatGrow(): void {
    const old = new Set(Array.from(this.kept.values(), ({ next }) => next));
    for (const [holder, { next }] of this.kept) {
      const newcomer = listedFor(this.next, next).find((each) => !old.has(each) && this.#nextAdvice.has(each));
      if (!newcomer) continue;
      if (this.#mayGo(holder)) this.kept.delete(holder);
      else this.#refuse(next, `holds '${shownName(newcomer)}', which has changed.\n${RESTART}`);
    }
  }

  retired(): BeanDefinition[] {
    return concreteIn(this.running).filter((definition) => !this.kept.has(definition));
  }

  proxyBeans(): ProxyBeanPair[] {
    return [...this.kept.values()].flatMap(({ proxyBeans }) => proxyBeans);
  }

  checkRetired(): void {
    for (const definition of this.retired()) {
      const next = definition.internal ? undefined : this.next.registry.own(definition.name);
      if (!this.#mayGo(definition))
        this.#refuse(next ?? definition, `has ${next ? 'changed' : 'been removed'}.\n${RESTART}`);
    }
  }

  checkAdded(): void {
    const { running, next } = this;
    const added = concreteIn(next).filter(
      ({ name }) => running.registry.own(name)?.abstract ?? !running.registry.own(name),
    );
    const needed = new Set(
      added.length > 0 ? [...this.#nextAdvice].flatMap((each) => [...next.dependenciesOf(each)]) : [],
    );
    for (const definition of added) {
      // The class of what a Bean() method makes may only show once it has run.
      const mayBeAdvice = looksLikeAdvice(next, definition) || definition.beanMethod?.likelyRole === 'advice';
      const isForAdvice = needed.has(definition) || mayBeAdvice;
      const seesOtherBeans = next.processors.includes(definition) && !isCreator(next, definition);
      if (!isForAdvice || seesOtherBeans) this.#refuse(definition, `has been added.\n${RESTART}`);
    }
  }

  /** Some settings of proxy beans and creators decide the target, and not the advice. */
  checkTargets(): void {
    const { running, next } = this;
    for (const pair of this.proxyBeans()) {
      if (listedTarget(running, pair.running) !== listedTarget(next, pair.next))
        this.#refuse(pair.next, `lists another target in its interceptorNames.\n${RESTART}`);
    }
    const choosesTargets = (definition: BeanDefinition): boolean =>
      propertyOf(definition, 'customTargetSourceCreators') !== undefined;
    for (const definition of [...concreteIn(running), ...concreteIn(next)].filter(choosesTargets)) {
      const [before, after] = [running.locate(definition.name), next.locate(definition.name)];
      if (!before || !after || !compare(before, after))
        this.#refuse(
          after?.definition ?? definition,
          `has changed, and it gives beans their target sources.\n${RESTART}`,
        );
    }
  }

  /** Some built-ins cannot come, go or change, even along with the advice that has them. */
  checkFixedBeans(): void {
    const { running, next } = this;
    const [before, after] = [fixedBeansIn(running), fixedBeansIn(next)];
    const isSame = (earlier: BeanDefinition, later: BeanDefinition): boolean =>
      compare({ container: running, definition: earlier }, { container: next, definition: later }) !== undefined;
    const added = after.filter((later) => !before.some((earlier) => isSame(earlier, later)));
    const removed = before.filter((earlier) => !after.some((later) => isSame(earlier, later)));
    const byName = new Map([...removed, ...added].map((definition) => [shownName(definition), definition]));
    for (const definition of byName.values()) {
      if (this.problems.some(({ bean }) => bean === shownName(definition))) continue;
      this.#refuse(definition, `is ${fixedAs(definition)} that has been added, changed or removed.\n${RESTART}`);
    }
  }

  /** A reload neither starts nor stops a bean, even one that is advice. */
  checkPhasedBeans(): void {
    const keptNext = new Set(Array.from(this.kept.values(), ({ next }) => next));
    const ownersIn = ({ phased, registry }: Container): BeanDefinition[] =>
      phased.flatMap(({ definition: { name, owner = name } }) => registry.own(owner) ?? []);
    const changed = [
      ...ownersIn(this.next).filter((each) => !keptNext.has(each)),
      ...ownersIn(this.running).filter((each) => !this.kept.has(each)),
    ];
    for (const definition of changed) {
      if (definition.internal || this.problems.some(({ bean }) => bean === shownName(definition))) continue;
      this.#refuse(definition, `has a lifecycle, and has been added, changed or removed.\n${RESTART}`);
    }
  }

  checkSettings(): void {
    const [before, after] = [this.running.blueprint, this.next.blueprint];
    if (before.annotationConfig === after.annotationConfig) return;
    const message = `Annotation config has been turned ${after.annotationConfig ? 'on' : 'off'}.\n${RESTART}`;
    this.problems.push({ code: 'BW_RESTART_NEEDED', message });
  }

  #mayGo(definition: BeanDefinition): boolean {
    if (this.#runningAdvice.has(definition) || broughtByReload.has(definition)) return true;
    const next = this.next.registry.own(definition.name);
    const becomesAdvice = next !== undefined && this.#nextAdvice.has(next);
    return becomesAdvice && looksLikeAdvice(this.running, definition);
  }

  #refuse(definition: BeanDefinition, problem: string): void {
    this.problems.push(restartFinding(this.next, definition, problem));
  }
}

/** A kept definition keeps its number, so a new one may have to take another. */
function withFreeName(definition: BeanDefinition, isTaken: (name: string) => boolean): BeanDefinition {
  let { name } = definition;
  for (let number = 0; isTaken(name); number++) name = `${stemOf(definition.name)}#${number}`;
  return name === definition.name ? definition : { ...definition, name };
}

/** `next` is the rehearsal of the files as they are now. */
export function findChanges(running: Container, next: Container): Changes {
  const finder = new ChangeFinder(running, next);
  finder.dropHolders();
  finder.checkRetired();
  finder.checkAdded();
  finder.checkTargets();
  finder.checkFixedBeans();
  finder.checkPhasedBeans();
  finder.checkSettings();

  const { kept, problems } = finder;
  const keptFor = new Map(Array.from(kept, ([definition, counterpart]) => [counterpart.next, definition]));
  const keptNames = new Set(Array.from(kept.keys(), ({ name }) => name));
  const definitions = new Map<string, BeanDefinition>();
  const renewed = new Set<BeanDefinition>();
  for (const written of next.registry.definitions()) {
    const definition =
      keptFor.get(written) ?? withFreeName(written, (name) => keptNames.has(name) || definitions.has(name));
    definitions.set(definition.name, definition);
    if (!kept.has(definition) && !definition.abstract) renewed.add(definition);
  }
  return { definitions, renewed, retired: finder.retired(), kept, proxyBeans: finder.proxyBeans(), problems };
}
