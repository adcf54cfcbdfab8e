import { types } from 'node:util';
import { CallLocal } from '../../../aop/lifetime/call-local.js';
import { underDeadline } from '../../../aop/lifetime/deadline.js';
import { carryMembers } from '../../../aop/support/promises.js';
import { BeanweaveError } from '../../../errors.js';
import { didYouMean, quoteAll } from '../../../suggest.js';
import type { Blueprint } from '../contracts/blueprint.js';
import { BeanStore } from '../flow/bean-store.js';
import { disposalBy, dispose, type StepWatcher } from '../flow/disposal.js';

/** One run of `runInScope`, inside those around it. */
interface OpenScope {
  readonly owner: Scopes;
  readonly store: BeanStore;
  readonly outer: OpenScope | undefined;
}

const innermost = new CallLocal<OpenScope>();

function isClosed({ store }: OpenScope): boolean {
  return store.state === 'closed';
}

/**
 * The scopes that a new one is opened inside, without those that have ended: a scope that schedules the next one would
 * otherwise keep them all. One that has ended stays while it hides an open scope of its name.
 */
function scopesAround(): OpenScope | undefined {
  const start = innermost.get();
  if (!start) return undefined;
  const around: OpenScope[] = [];
  for (let next: OpenScope | undefined = start; next; next = next.outer) around.push(next);
  if (!around.some(isClosed)) return start;
  let kept: OpenScope | undefined;
  for (const each of around.reverse()) {
    const hidden = isClosed(each) ? nearest(kept, each.owner, each.store.scope) : undefined;
    if (!isClosed(each) || (hidden && !isClosed(hidden))) kept = { ...each, outer: kept };
  }
  return kept;
}

function nearest(start: OpenScope | undefined, owner: Scopes, scope: string): OpenScope | undefined {
  let open = start;
  while (open && (open.store.scope !== scope || open.owner !== owner)) open = open.outer;
  return open;
}

/** The store of the innermost scope that is open, whatever its name and its context. */
export function innermostStore(): BeanStore | undefined {
  let open = innermost.get();
  while (open && isClosed(open)) open = open.outer;
  return open?.store;
}

export function unknownScope(scope: string, known: ReadonlySet<string>): string {
  const otherwise = `Register it with the 'scopes' option or a CustomScopeConfigurer, or use ${quoteAll(known, 'or')}.`;
  return `No scope is named '${scope}'.${didYouMean(scope, known, otherwise)}`;
}

/** The scopes, such as `request`, that last for one asynchronous flow. */
export class Scopes {
  readonly #open = new Set<BeanStore>();

  constructor(
    private readonly blueprint: Blueprint,
    private readonly parent: Scopes | undefined,
  ) {}

  get names(): ReadonlySet<string> {
    return this.blueprint.scopes;
  }

  /** Undefined outside the scope. */
  active(scope: string): BeanStore | undefined {
    const open = nearest(innermost.get(), this, scope);
    return open?.store.state === 'closed' ? undefined : open?.store;
  }

  anyKeeps(name: string): boolean {
    return [...this.#open].some((store) => store.made.has(name));
  }

  /** Whether the one scope was opened inside the other, and so ends first. */
  isInside(inner: string, outer: string): boolean {
    let open = innermost.get();
    while (open && open.store.scope !== inner && open.store.scope !== outer) open = open.outer;
    return inner !== outer && open?.store.scope === inner;
  }

  /** It is open for the parent contexts too. */
  run<T>(scope: string, work: () => T): T {
    const { scopes, diagnostics } = this.blueprint;
    if (!scopes.has(scope)) throw new BeanweaveError('BW_UNKNOWN_SCOPE', unknownScope(scope, scopes));
    const store = new BeanStore(scope, diagnostics.redact);
    const here = (): T => innermost.run({ owner: this, store, outer: scopesAround() }, () => this.#within(store, work));
    return this.parent?.blueprint.scopes.has(scope) ? this.parent.run(scope, here) : here();
  }

  /** Closes the scopes that are still open, innermost first, for a context that closes under them. */
  closeOpen(watch: StepWatcher): Promise<void> | undefined {
    const steps = [...this.#open].reverse().map((store) => disposalBy(store.scope, () => store.close(watch)));
    this.#open.clear();
    return dispose(steps, this.blueprint.diagnostics.redact);
  }

  #within<T>(store: BeanStore, work: () => T): T {
    this.#open.add(store);
    // Destroy steps run even if the time of a call round the scope is up.
    const close = (): Promise<void> | undefined =>
      this.#open.delete(store) ? underDeadline(undefined, () => store.close()) : undefined;
    const warn = this.blueprint.diagnostics.warnOfDestruction;
    // The work's own error is the one that its caller must see.
    const closeQuietly = (): Promise<void> | void => {
      try {
        return close()?.catch(warn);
      } catch (error) {
        warn(error);
      }
    };
    let result: T;
    try {
      result = work();
    } catch (error) {
      void closeQuietly();
      throw error;
    }
    if (!types.isPromise(result)) {
      close()?.catch(warn);
      return result;
    }
    const settled = Promise.resolve(result).then(
      (value) => close()?.then(() => value) ?? value,
      async (error: unknown) => {
        await closeQuietly();
        throw error;
      },
    );
    // Looking for members is slow, and the promise of an async function has none.
    return (types.isAsyncFunction(work) ? settled : carryMembers(result, settled)) as T;
  }
}
