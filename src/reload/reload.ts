// Reads a context's files again, and changes its advice to what they say: all of it, or nothing.
import { matchesWildcard } from '../aop/support/wildcard.js';
import { judgeLoad } from '../config/loading/judge-load.js';
import type { Settings } from '../config/loading/options.js';
import { messageOf } from '../errors.js';
import type { Container, Reporter } from '../factorybean/container/contracts/container.js';
import type { Diagnostics } from '../factorybean/container/contracts/diagnostics.js';
import { closedError, productKey } from '../factorybean/container/flow/bean-store.js';
import { runOrPromise, type Task } from '../factorybean/container/flow/flow.js';
import type { BeanFactory } from '../factorybean/container/lookup/bean-factory.js';
import { builtInOf } from '../factorybean/definitions/built-in.js';
import { scopeOf, subjectOf, type BeanDefinition } from '../factorybean/definitions/definition.js';
import { referencesOf } from '../factorybean/definitions/references.js';
import { broughtByReload } from '../factorybean/advisors/advice-in-use.js';
import type { ProxyLayer, ProxyRecord } from '../factorybean/advisors/proxy-layers.js';
import { configError, movedPlaces, type Finding, type Report } from '../problems.js';
import { isCreator } from './advice-beans.js';
import { findChanges, restartFinding, type Changes } from './changes.js';
import { findFactoryUpdates, type FactoryUpdates } from './factory-updates.js';
import { applyChains, creatorsOf, hasNewAdvisors, isChanged, updateOnUse } from './next-chains.js';
import { prepareAdvice } from './prepare-advice.js';
import { ProxyPlan, stacksOf } from './proxy-plan.js';
import type { ReloadSummary } from './reload-summary.js';
import { retire, tellOfRetirement } from './retire.js';
import { reviewChains } from './review-chains.js';
import { StagingFactory } from './staging-factory.js';
import { handOverCounts } from './succession.js';
import { changesInProxies, changesInUnmade, summarize } from './summary.js';

export interface Reloadable {
  readonly container: BeanFactory;
  readonly settings: Settings;
  readonly onWarning: Report;
  /** The child contexts that are open. */
  children(): readonly Container[];
}

function refuseIfAny(problems: readonly Finding[], { diagnostics }: Reporter): void {
  if (problems.length > 0) throw configError(problems.map((each) => diagnostics.redacted(each)));
}

/** A child context has proxies of its own, which only its parent's advice as it was can serve. */
function problemsOfChildren(
  children: readonly Container[],
  { renewed, retired }: Changes,
  running: Container,
  next: Container,
): Finding[] {
  const changed = [
    ...retired.filter((each) => !isCreator(running, each)),
    ...[...renewed].filter((each) => !isCreator(next, each)),
  ];
  const names = changed.map(({ name }) => name);
  const isAffected = (child: Container): boolean =>
    creatorsOf(child).length > 0 ||
    [...child.registry.definitions()]
      .flatMap((definition) => referencesOf(definition, child.registry))
      .some(({ name }) => names.some((each) => matchesWildcard(running.registry.canonical(name), each)));
  if (changed.length === 0 || !children.some(isAffected)) return [];
  const problem = 'has changed, and a child context that is open may use it.\nClose the child first, or restart.';
  return [restartFinding(next, changed.at(-1)!, problem)];
}

function* startRenewed(staging: StagingFactory, { renewed }: Changes): Task<void> {
  yield* staging.processors.start();
  for (const definition of renewed) {
    if (scopeOf(definition) !== 'singleton' || (definition.lazyInit && !definition.internal)) continue;
    yield staging.instance(definition);
  }
}

/** All that can fail has been done by the end of `prepare`, out of sight of the running context. */
class Reload {
  readonly #changes: Changes;
  readonly #staging: StagingFactory;
  #updates!: FactoryUpdates;
  #plan!: ProxyPlan;

  constructor(
    private readonly running: BeanFactory,
    private readonly next: BeanFactory,
    children: readonly Container[],
  ) {
    const changes = findChanges(running, next);
    refuseIfAny([...changes.problems, ...problemsOfChildren(children, changes, running, next)], next);
    const { blueprint } = next;
    const revisions = new Map(changes.proxyBeans.map((pair) => [pair.running, pair.revised]));
    const registry = blueprint.registry.revised(changes.definitions, running.registry, revisions);
    const wrappedTypes = new Map(blueprint.wrappedTypes);
    for (const definition of changes.kept.keys()) {
      const types = running.blueprint.wrappedTypes.get(definition);
      if (types) wrappedTypes.set(definition, types);
    }
    this.#changes = changes;
    this.#staging = new StagingFactory(running, { ...blueprint, registry, wrappedTypes }, changes.renewed);
  }

  *prepare(uncertain: readonly BeanDefinition[]): Task<void> {
    const [staging, changes] = [this.#staging, this.#changes];
    yield* startRenewed(staging, changes);
    this.#updates = yield* findFactoryUpdates(staging, changes);
    this.#plan = new ProxyPlan(this.running, staging, changes, this.#updates.byDefinition);
    yield* this.#plan.complete();
    refuseIfAny(this.#plan.problems, staging);
    reviewChains(staging, [...this.#plan.chains.values()].flat(), uncertain);
  }

  /** From its last check on it does not wait, so no call sees a part of the change. */
  *commit(): Task<{ summary: ReloadSummary; finish: () => Promise<unknown> }> {
    const { running } = this;
    const [staging, changes] = [this.#staging, this.#changes];
    yield* this.#plan.complete();
    refuseIfAny(this.#plan.problems, staging);
    if (running.singletons.state !== 'open') throw closedError();
    const summary = this.#summarize();
    const chains = [...this.#plan.chains.values()].flat();
    const catchUp = prepareAdvice(chains, new Set(Array.from(changes.renewed, (each) => staging.kept(each))));

    for (const { places } of changes.kept.values()) for (const [from, to] of places) movedPlaces.set(from, to);
    for (const definition of changes.renewed) broughtByReload.add(definition);
    tellOfRetirement(running, changes.retired, true);
    handOverCounts(running, staging, changes, chains);
    const destroyRetired = retire(changes.retired, running.singletons, running.diagnostics);
    running.takeOver(staging, changes.retired);
    staging.handOver();
    this.#noteDependencies();
    this.#updates.commit(running);
    const caughtUp = catchUp();
    this.#applyChains();
    return { summary, finish: () => Promise.all([caughtUp, destroyRetired()]) };
  }

  async abandon(): Promise<void> {
    const staging = this.#staging;
    if (this.running.blueprint === staging.blueprint) return;
    tellOfRetirement(staging, this.#changes.renewed, false);
    try {
      await staging.singletons.close();
    } catch (error) {
      staging.diagnostics.warnOfDestruction(error);
    }
  }

  #summarize(): ReloadSummary {
    const { running, next } = this;
    const isMade = (definition: BeanDefinition): boolean => {
      const key = running.types.isFactory(definition) ? productKey(definition.name) : definition.name;
      return stacksOf(definition).length > 0 || running.singletons.made.has(key);
    };
    const unmade = [...this.#changes.kept.keys()].filter((each) => !each.internal && !isMade(each));
    const mayBeAdvised = unmade.filter((each) => !builtInOf(each) || builtInOf(each)!.standsFor);
    const changes = [
      ...[...this.#plan.chains.values()].flatMap(changesInProxies),
      ...changesInUnmade(mayBeAdvised, running.blueprint, next, this.#staging.registry),
    ];
    return summarize(changes, next.diagnostics.redact);
  }

  /** As after a start, advice is destroyed after the beans that it advises, and before those that it needs. */
  #noteDependencies(): void {
    const { running } = this;
    const { singletons } = running;
    for (const definition of this.#changes.renewed) {
      for (const { name } of running.dependenciesOf(definition)) singletons.addDependency(definition.name, name);
    }
    for (const [{ definition }, chains] of this.#plan.chains) {
      const names = chains
        .filter(hasNewAdvisors)
        .flatMap(({ chain }) => chain.flatMap(({ origin }) => origin.bean ?? []));
      for (const name of names)
        singletons.addDependency(definition.owner ?? definition.name, running.registry.canonical(name));
    }
  }

  #applyChains(): void {
    const { running } = this;
    const records = new Map<ProxyRecord, BeanDefinition>();
    for (const [{ record, definition }, chains] of this.#plan.chains) {
      const mayHaveChanged = record.hasOthers || chains.some(isChanged);
      if (record.standIns.size > 0 && mayHaveChanged) records.set(record, definition);
    }
    for (const [record, definition] of records) {
      record.revision.isOver = true;
      record.revision = { isOver: false };
      record.update = updateOnUse(running, this.#updates.byDefinition.get(definition));
    }
    for (const stack of this.#plan.chains.keys()) stack.revision = stack.record.revision;
    const changed = applyChains([...this.#plan.chains.values()].flat());
    // Listeners are a program's code, so they only hear of the change once all is in place.
    for (const layer of changed) tellListeners(layer, running.diagnostics);
  }
}

function tellListeners({ advised, stack }: ProxyLayer, diagnostics: Diagnostics): void {
  try {
    advised.announceChange();
  } catch (cause) {
    const message = `${subjectOf(stack.definition)} has its new advice, but a listener failed on hearing of it: ${messageOf(cause)}`;
    diagnostics.warnAgain({ ...diagnostics.finding('BW_ADVICE_REJECTED', message, stack.definition), cause });
  }
}

export async function reload(context: Reloadable): Promise<ReloadSummary> {
  const { container: running, settings, onWarning } = context;
  if (running.singletons.state !== 'open') throw closedError();
  const ended = running.shutdown.keepOpenFor('a reload');
  let attempt: Reload | undefined;
  try {
    await judgeLoad(settings, onWarning, running.parent?.blueprint, async ({ blueprint, rehearsal }) => {
      blueprint.diagnostics.inheritMatches(running.diagnostics);
      attempt = new Reload(running, rehearsal.container, context.children());
      await runOrPromise(attempt.prepare(rehearsal.uncertain));
      return running;
    });
    const { summary, finish } = await runOrPromise(attempt!.commit());
    await finish();
    return summary;
  } catch (error) {
    await attempt?.abandon();
    throw error;
  } finally {
    // The warnings of these files are given through a function that can see it, for as long as they are in force.
    attempt = undefined;
    ended();
  }
}
