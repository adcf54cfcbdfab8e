// Goes through every bean that has been made, and finds what the new advice means for it.
import { isDeepStrictEqual } from 'node:util';
import { stateOf } from '../aop/proxy/state.js';
import { ignore } from '../aop/support/promises.js';
import { isObject, type Type } from '../aop/types/type.js';
import { BuiltInContext } from '../factorybean/container/contracts/built-in-context.js';
import type { Container } from '../factorybean/container/contracts/container.js';
import { unkeptBeansOf } from '../factorybean/container/contracts/unkept-beans.js';
import { productKey } from '../factorybean/container/flow/bean-store.js';
import { Wait, type Task } from '../factorybean/container/flow/flow.js';
import type { BeanFactory } from '../factorybean/container/lookup/bean-factory.js';
import { scopeOf, shownName, subjectOf, type BeanDefinition } from '../factorybean/definitions/definition.js';
import { withInnerBeans } from '../factorybean/definitions/references.js';
import type { AdvisorWithOrigin } from '../factorybean/advisors/origins.js';
import { recordOf, type ProxyStack } from '../factorybean/advisors/proxy-layers.js';
import type { Finding, Place } from '../problems.js';
import { quoteAll } from '../suggest.js';
import { restartFinding, type Changes } from './changes.js';
import {
  adviceFrom,
  creatorsOf,
  hasNewAdvisors,
  nextChains,
  type FactoryUpdate,
  type NextChain,
} from './next-chains.js';

interface Unproxied {
  readonly definition: BeanDefinition;
  readonly bean: object;
  readonly isProduct: boolean;
}

export function stacksOf(definition: BeanDefinition): ProxyStack[] {
  const record = recordOf(definition);
  return record ? [...[...record.kept.values()].flat(), ...record.standIns.values()] : [];
}

function introducedBy(chain: readonly AdvisorWithOrigin[]): Set<Type> {
  return new Set(chain.flatMap(({ advisor }) => advisor.introduces()));
}

export class ProxyPlan {
  readonly chains = new Map<ProxyStack, NextChain[]>();
  readonly problems: Finding[] = [];
  readonly #seen = new Set<object>();

  constructor(
    private readonly running: BeanFactory,
    private readonly staging: Container,
    private readonly changes: Changes,
    private readonly updates: ReadonlyMap<BeanDefinition, FactoryUpdate>,
  ) {}

  /** Planning ends at a moment when no bean is left out, and may be run again to take in those made since. */
  *complete(): Task<void> {
    let count: number;
    do {
      count = this.#seen.size;
      for (const creation of this.running.singletons.making.values())
        yield new Wait(creation.finished().catch(ignore), creation);
      for (const outermost of this.changes.kept.keys()) {
        for (const definition of withInnerBeans(outermost, this.running.registry))
          yield* this.#planFor(definition, outermost);
      }
    } while (count < this.#seen.size || !this.running.isIdle);
  }

  *#planFor(definition: BeanDefinition, outermost: BeanDefinition): Task<void> {
    // A running definition's places are those of the files as they were.
    const { place } = this.changes.kept.get(outermost)!.next;
    const stacks = stacksOf(definition);
    for (const stack of stacks) {
      if (!this.#isNew(stack)) continue;
      const chains = yield* nextChains(this.staging, stack, this.updates.get(definition));
      this.chains.set(stack, chains);
      for (const next of chains) this.#checkChange(next, place);
    }
    for (const unproxied of this.#unproxied(definition, stacks))
      if (this.#isNew(unproxied.bean)) yield* this.#checkGain(unproxied, place);
  }

  #isNew(subject: object): boolean {
    return this.#seen.size < this.#seen.add(subject).size;
  }

  #unproxied(definition: BeanDefinition, stacks: readonly ProxyStack[]): Unproxied[] {
    const hasStack = (isProduct: boolean): boolean => stacks.some((stack) => stack.isProduct === isProduct);
    const found = unkeptBeansOf(definition)
      .filter(({ isWrapped, isProduct }) => !isWrapped || !hasStack(isProduct))
      .map(({ standIn, isProduct }) => ({ definition, bean: standIn, isProduct }));
    if (definition.owner !== undefined || definition.override) return found;
    for (const isProduct of [false, true]) {
      const bean = this.running.singletons.made.get(isProduct ? productKey(definition.name) : definition.name);
      if (isObject(bean) && !hasStack(isProduct)) found.push({ definition, bean, isProduct });
    }
    return found;
  }

  #checkChange(next: NextChain, place: Place | undefined): void {
    const { layer, chain, creators } = next;
    const { definition } = layer.stack;
    const restart = (problem: string): void =>
      void this.problems.push(restartFinding(this.staging, definition, problem, place));
    if (stateOf(layer.proxy)!.shape.kind === 'interface' && typeof layer.maker === 'string') {
      const wantsClass = creators.some(
        (creator) => creator.proxyTargetClass && BuiltInContext.of(creator).definition.name === layer.maker,
      );
      if (wantsClass)
        restart(
          'has an interface proxy, and is to have a class proxy.\nThat needs a restart, since others hold the proxy.',
        );
    }
    if (!hasNewAdvisors(next)) return;
    if (layer.advised.frozen) {
      const message = `${subjectOf(definition)} has a frozen proxy, whose advice cannot be changed.\nUndo the change, or restart.`;
      this.problems.push(this.staging.diagnostics.finding('BW_FROZEN', message, definition, place));
    } else if (!isDeepStrictEqual(introducedBy(layer.chain), introducedBy(chain))) {
      restart(
        'would gain or lose an introduction.\nThat needs a restart, since a proxy keeps the methods that it was made with.',
      );
    }
  }

  *#adviceNames(container: Container, unproxied: Unproxied): Task<string[]> {
    const names: string[] = [];
    for (const creator of creatorsOf(container)) {
      for (const { origin } of yield* adviceFrom(creator, unproxied.bean, unproxied, [])) names.push(origin.name);
    }
    return names;
  }

  *#checkGain(unproxied: Unproxied, place: Place | undefined): Task<void> {
    const { definition } = unproxied;
    const wanted = yield* this.#adviceNames(this.staging, unproxied);
    // Advice that it has gone without from the start is no gain.
    const missed = wanted.length > 0 ? yield* this.#adviceNames(this.running, unproxied) : [];
    const gained = [...new Set(wanted)].filter((name) => !missed.includes(name));
    if (gained.length === 0) return;
    const { diagnostics, scopes } = this.running;
    const isBehindScopedProxy = definition.front !== undefined && scopes.names.has(scopeOf(definition));
    if (isBehindScopedProxy) {
      const message = `${subjectOf(definition)} gets the advice of ${quoteAll(gained)} only in the scopes that make it from now on.\nFor those that are open, match it with the 'reloadable' option.`;
      if (scopes.anyKeeps(definition.name))
        diagnostics.warnAgain(diagnostics.finding('BW_ADVICE_MISSED', message, definition, place));
      return;
    }
    // A refusal would keep the advice from the instances that have a proxy, too.
    if (stacksOf(definition).some(({ isProduct, isKept }) => isProduct === unproxied.isProduct && !isKept)) {
      const message =
        `${subjectOf(definition)} gains the advice of ${quoteAll(gained)}, but not in the instances that were made while no advice matched them: they have no proxy.\n` +
        `Make those again. The option 'reloadable' gives each one a proxy, as in { reloadable: 'bean(${shownName(definition)})' }.`;
      return diagnostics.warnAgain(diagnostics.finding('BW_ADVICE_MISSED', message, definition, place));
    }
    const problem =
      `has no proxy, so it cannot gain the advice of ${quoteAll(gained)}: others hold it as it is.\n` +
      `Restart. The option 'reloadable' gives it a proxy from the start, as in { reloadable: 'bean(${shownName(definition)})' }.`;
    this.problems.push(restartFinding(this.staging, definition, problem, place));
  }
}
