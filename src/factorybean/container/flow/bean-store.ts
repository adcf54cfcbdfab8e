import { BeanweaveError } from '../../../errors.js';
import type { Creation } from './creation.js';
import { unreadyPeersOf } from './cycles.js';
import { dependentsFirst } from './dependency-order.js';
import { disposalBy, dispose, type Disposal, type StepFailure, type StepWatcher } from './disposal.js';

export function closedError(): BeanweaveError {
  return new BeanweaveError('BW_CONTEXT_CLOSED', 'The context has been closed.');
}

/** The key of a FactoryBean's product. */
export function productKey(name: string): string {
  return `${name}\0product`;
}

/** The beans of one scope: a context's singletons, or those of one request. */
export class BeanStore {
  readonly made = new Map<string, unknown>();
  readonly making = new Map<string, Creation>();
  /** Beans that are finished, but whose cycle may not be. */
  readonly provisional = new Map<string, Creation>();
  /** While it is closing, destroy steps and calls that are finishing can still have its beans. */
  state: 'open' | 'closing' | 'closed' = 'open';
  /** Where it is set, it receives the name of each bean whose destroy steps have run. */
  destroyed: Set<string> | undefined;
  #disposals = new Map<string, Disposal[]>();
  /** Flat, since most are never looked at: a dependency, then the bean that depends on it. */
  #dependencies: string[] = [];

  constructor(
    readonly scope: string,
    private readonly redact: (text: string) => string,
  ) {}

  get dependencies(): readonly string[] {
    return this.#dependencies;
  }

  addDependency(dependent: string, dependency: string): void {
    this.#dependencies.push(dependency, dependent);
  }

  /** Gives the names of the beans that depend on the one that is replaced. */
  exchange(bean: object, replacement: object): string[] {
    const keys = [...this.made.keys()].filter((key) => this.made.get(key) === bean);
    for (const key of keys) this.made.set(key, replacement);
    const isReplaced = (name: string): boolean => keys.includes(name) || keys.includes(productKey(name));
    const edges = this.#dependencies;
    return [...new Set(edges.filter((name, at) => at % 2 === 1 && isReplaced(edges[at - 1]!) && !isReplaced(name)))];
  }

  addDisposals(name: string, disposals: readonly Disposal[]): void {
    const all = this.#disposals.get(name) ?? [];
    for (const disposal of disposals) all.push(disposal);
    this.#disposals.set(name, all);
  }

  /** For a destroy method that has been called in another role. */
  dropDisposal(name: string, bean: object, method: string): void {
    const others = this.#disposals.get(name)?.filter((each) => each.bean !== bean || each.method !== method);
    if (others) this.#disposals.set(name, others);
  }

  hasDisposals(name: string): boolean {
    return this.#disposals.has(name);
  }

  /** Forgets some beans. Their destroy steps keep their turn, under the keys that their names lead to. */
  setAside(keys: ReadonlyMap<string, string>): void {
    for (const name of keys.keys()) {
      this.made.delete(name);
      this.made.delete(productKey(name));
    }
    const keyOf = (name: string): string => keys.get(name) ?? name;
    this.#disposals = new Map(Array.from(this.#disposals, ([name, steps]) => [keyOf(name), steps]));
    this.#dependencies = this.#dependencies.map(keyOf);
  }

  /** Gives up the destroy steps under these keys, in the order to run them. */
  takeDisposals(keys: readonly string[]): Disposal[] {
    const ordered = dependentsFirst(keys.toReversed(), this.#dependencies).filter((key) => keys.includes(key));
    const steps = ordered.flatMap((key) => this.#disposals.get(key) ?? []);
    for (const key of keys) this.#disposals.delete(key);
    const edges = this.#dependencies;
    const distinct = new Map<string, string[]>();
    for (let at = 0; at < edges.length; at += 2) {
      const edge = edges.slice(at, at + 2);
      if (!edge.some((name) => keys.includes(name))) distinct.set(edge.join('\n'), edge);
    }
    this.#dependencies = [...distinct.values()].flat();
    return steps;
  }

  /** Takes over another's beans. They are destroyed as late as they can be, but before the key `last`. */
  absorb(other: BeanStore, last: string): void {
    for (const [key, bean] of other.made) this.made.set(key, bean);
    const lastSteps = this.#disposals.get(last)!;
    const own = this.#disposals;
    this.#disposals = new Map([[last, [...lastSteps]]]);
    for (const [name, steps] of [...other.#disposals, ...own]) if (name !== last) this.addDisposals(name, steps);
    other.made.clear();
    other.#disposals.clear();
  }

  /** Takes note of a creation that has ended, well or badly. */
  finish(key: string, creation: Creation): void {
    const { definition, disposals, failure, unfinishedPeers } = creation;
    this.making.delete(key);
    if (disposals) this.addDisposals(definition.name, disposals);
    if (!failure && unfinishedPeers) this.provisional.set(key, creation);
    if (this.provisional.size === 0) return;
    // A bean of a cycle may also be finished after another has failed.
    if (failure || unreadyPeersOf(creation).some((peer) => peer.failure)) this.#forgetFailedCycles();
    if (this.making.size === 0) this.provisional.clear();
  }

  /** There is only a promise if something has to be waited for. `before` gives steps to run ahead of a bean's own. */
  close(
    watch?: StepWatcher,
    before?: (name: string) => Disposal[],
    failures?: StepFailure[],
  ): Promise<void> | undefined {
    this.state = 'closing';
    if (this.#hasSteps) return dispose(this.#steps(before), this.redact, failures, watch);
    this.#end();
    return undefined;
  }

  get #hasSteps(): boolean {
    return this.making.size > 0 || this.#disposals.size > 0;
  }

  #end(): void {
    this.state = 'closed';
    this.made.clear();
  }

  /** Forgets the beans that hold one which turned out to fail. They are still destroyed on close. */
  #forgetFailedCycles(): void {
    for (const [key, creation] of this.provisional) {
      if (!unreadyPeersOf(creation).some((peer) => peer.failure)) continue;
      this.provisional.delete(key);
      this.made.delete(key);
      this.made.delete(productKey(key));
    }
  }

  /** A step may lead to a bean being made, which then has to be destroyed too. */
  *#steps(before?: (name: string) => Disposal[]): Generator<Disposal> {
    while (this.#hasSteps) {
      const unfinished = [...this.making.values()];
      if (unfinished.length > 0)
        yield disposalBy('', () => Promise.allSettled(unfinished.map((each) => each.finished())));

      for (const name of dependentsFirst([...this.#disposals.keys()].reverse(), this.#dependencies)) {
        if (before && this.#disposals.get(name)?.length) yield* before(name);
        const steps = this.#disposals.get(name) ?? [];
        this.#disposals.delete(name);
        yield* steps;
        this.destroyed?.add(name);
      }
    }
    this.#end();
  }
}
