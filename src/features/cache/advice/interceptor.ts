import {
  ADVICE_AT,
  ANSWERS_AT,
  callScope,
  classOfCall,
  DETAIL_AT,
  innermostTarget,
  IS_IDLE_AT,
  PREPARE_AT,
  type Invocation,
  type Method,
  type MethodInterceptor,
  type Site,
  type Type,
} from '../../../aop/index.js';
import { memoize } from '../../../aop/support/memoize.js';
import { BeanweaveError } from '../../../errors.js';
import {
  BuiltInContext,
  environmentFor,
  isUnknown,
  Managers,
  START,
  warnOfMisspeltMethods,
  type Located,
  type Task,
} from '../../../seam/index.js';
import { LASTING_ORIGIN, originOf, type Writer } from '../core/origins.js';
import { termsOf } from '../core/past-evictions.js';
import type { Region } from '../core/region.js';
import { printOperation, type Operation } from '../operations/operation.js';
import {
  operationsNamed,
  type AnnotationCacheOperationSource,
  type Block,
  type NamedOperation,
} from '../operations/sources.js';
import { CacheManager } from '../stores/manager.js';
import { BoundOperation } from './bound-operation.js';
import type { Habits } from './cached-call.js';
import { interceptorFor } from './cached-method.js';
import { checkOperation, nameOfMethod, warnOfSharedKeys } from './checks.js';
import { reviewEvictions } from './missed-evictions.js';

const USUAL_MANAGER = 'cacheManager';

type Subject = Pick<Site, 'method'> & { readonly targetClass: Type };

interface Eviction {
  readonly region: Region;
  readonly terms: string;
}

/** These outlast a reload, which keeps the entries too. */
const habitsOf = memoize<object, Habits>(() => ({ givesPromises: false, givesValues: false, isWarnedOf: false }));

/** It closes over nothing of the interceptor's, since a cache keeps it after a reload. */
function writerOf(blocks: readonly Block[], storing: readonly NamedOperation[]): Writer {
  const bare = blocks.map((block) =>
    block.map((each) => ({ ...each, place: undefined, cacheNames: storing.includes(each) ? each.cacheNames : [] })),
  );
  const originsOf = (methodName: string): string[] =>
    operationsNamed(bare, methodName).flatMap(({ cacheNames, key }) =>
      cacheNames.length > 0 ? originOf(methodName, key) : [],
    );
  return { rules: storing.map(({ pattern, key }) => originOf(pattern, key)), originsOf };
}

/** What `<cache:advice>` and `<cache:annotation-driven>` stand for. */
export class CacheInterceptor implements MethodInterceptor {
  /** The manager of the operations that name none. Without it they have the usual one. */
  cacheManagerName: string | undefined;
  blocks: readonly Block[] = [];
  /** In place of blocks. */
  decorators: AnnotationCacheOperationSource | undefined;
  #context!: BuiltInContext;
  #managers!: Managers;
  readonly #writers = new Map<Region, Writer>();
  #regions: ReadonlyMap<NamedOperation, readonly Region[]> = new Map();
  readonly #bound = memoize<Method, WeakMap<Type, MethodInterceptor>>(() => new WeakMap());

  /** A proxy calls what `[ADVICE_AT]` gives. This is for a program that holds the bean. */
  invoke(invocation: Invocation): unknown {
    return this[ADVICE_AT]({ method: invocation.method, targetClass: classOfCall(invocation) }).invoke(invocation);
  }

  operationsAt({ method, targetClass }: Subject): readonly Operation[] {
    return this.decorators?.operationsOf(method, targetClass) ?? operationsNamed(this.blocks, method.name);
  }

  [ADVICE_AT](subject: Subject): MethodInterceptor {
    const byClass = this.#bound(subject.method);
    if (!byClass.has(subject.targetClass)) byClass.set(subject.targetClass, this.#bind(subject));
    return byClass.get(subject.targetClass)!;
  }

  [DETAIL_AT](site: Site): string {
    return this.operationsAt(site).map(printOperation).join('; ') || 'no caching: the method has no operations';
  }

  [IS_IDLE_AT](site: Site): boolean {
    return this.operationsAt(site).length === 0;
  }

  [ANSWERS_AT](site: Site): string | undefined {
    const operations = this.operationsAt(site);
    const alwaysRuns = operations.some(({ kind, condition }) => kind === 'cachePut' && condition === undefined);
    return !alwaysRuns && operations.some(({ kind }) => kind === 'cacheable') ? 'on a cache hit' : undefined;
  }

  /** Clears the caches whose entries may have missed this method's evictions. An operation that is new keeps them. */
  [PREPARE_AT](site: Site, earlier: readonly unknown[], isRenewed: boolean): () => Promise<unknown> {
    const had = earlier.flatMap((advice) => (advice instanceof CacheInterceptor ? advice.#evictionsAt(site) : []));
    const evictions = this.#evictionsAt(site);
    const wasMissed = ({ region, terms }: Eviction): boolean => {
      const present = had.filter((each) => each.region === region).map((each) => each.terms);
      if (present.includes(terms)) return false;
      if (!isRenewed || this.decorators) return true;
      const past = region.pastEvictions.termsFor(site.method.name);
      return present.length === 0 ? past.length > 0 : past.includes(terms);
    };
    return () => Promise.all(evictions.filter(wasMissed).map(({ region }) => region.clearAfterReload()));
  }

  *[START](): Task<void> {
    const context = (this.#context = BuiltInContext.of(this));
    const { container } = context;
    const managers = (this.#managers = new Managers(context, {
      type: CacheManager,
      noun: 'cache manager',
      usualName: USUAL_MANAGER,
      usualClass: 'MemoryCacheManager',
      check: (manager) => this.#adopt(manager),
    }));
    const named = this.blocks.flat();
    const locate = ({ cacheManager = this.cacheManagerName, place }: Operation): Located =>
      context.at(place, () => managers.locate(cacheManager));
    // Decorators may each name a manager of their own, so the usual one need not exist.
    const usual = this.decorators && container.locate(this.cacheManagerName ?? USUAL_MANAGER);
    yield* managers.start(usual ? [usual] : named.map(locate));
    container.stage.check(() => this.#review(named));
    this.#regions = new Map(named.map((each) => [each, context.at(each.place, () => this.#regionsOf(each))]));
    container.stage.perform(() => this.#announceWriters(this.#regions));
  }

  retire(wasInUse: boolean): void {
    for (const [{ origins }, writer] of this.#writers) origins.remove(writer, wasInUse);
    if (!wasInUse) return;
    for (const [operation, regions] of this.#regions) {
      if (operation.kind === 'cacheable') continue;
      for (const { pastEvictions } of regions) pastEvictions.add(operation.pattern, termsOf(operation));
    }
  }

  #review(named: readonly NamedOperation[]): void {
    const { container, definition } = this.#context;
    const patterns = named.map(({ pattern }) => pattern);
    reviewEvictions(container, {
      definition,
      named,
      misspelt: warnOfMisspeltMethods(this.#context, patterns, 'blocks', 'operations'),
      advice: this,
      managerOf: ({ cacheManager = this.cacheManagerName }) => ({
        ...this.#managers.locate(cacheManager),
        bean: innermostTarget(this.#managers.get(cacheManager)),
      }),
    });
  }

  #evictionsAt(site: Site): Eviction[] {
    return this.operationsAt(site)
      .filter(({ kind }) => kind !== 'cacheable')
      .flatMap((operation) => this.#regionsOf(operation).map((region) => ({ region, terms: termsOf(operation) })));
  }

  #announceWriters(regions: ReadonlyMap<NamedOperation, readonly Region[]>): void {
    for (const region of new Set([...regions.values()].flat())) {
      const storing = this.blocks
        .flat()
        .filter((each) => each.kind !== 'cacheEvict' && regions.get(each)!.includes(region));
      const writer = writerOf(this.blocks, storing);
      this.#writers.set(region, writer);
      region.addWriter(writer);
    }
  }

  #adopt(bean: unknown): void {
    const { container, definition } = this.#context;
    const manager = innermostTarget(bean);
    if (manager instanceof CacheManager)
      container.stage.perform(() => manager.adopt(environmentFor(container, definition).warn));
    else if (!isUnknown(manager) && !container.stage.mayHaveMore(manager))
      throw this.#context.error(
        'BW_INVALID_VALUE',
        'has a cache manager that does not extend CacheManager.',
        'cacheManagerName',
      );
  }

  /** None in a rehearsal, if the manager is made by a user's code. */
  #regionsOf({ cacheManager = this.cacheManagerName, cacheNames }: Operation): Region[] {
    const manager = innermostTarget(this.#managers.get(cacheManager));
    return CacheManager.isReal(manager) ? [...new Set(cacheNames)].map((name) => manager.regionOf(name)) : [];
  }

  #bind(subject: Subject): MethodInterceptor {
    const { method } = subject;
    const all = this.operationsAt(subject).map((operation) => this.#bindOperation(operation, method));
    const ofKind = (kind: Operation['kind'], isEarly = false): BoundOperation[] =>
      all.filter(({ operation }) => operation.kind === kind && (operation.beforeInvocation ?? false) === isEarly);
    const reads = ofKind('cacheable');
    const writes = { early: ofKind('cacheEvict', true), late: [...ofKind('cachePut'), ...ofKind('cacheEvict')] };
    return interceptorFor({
      reads,
      writes: reads.length < all.length ? writes : undefined,
      isAsync: method.async,
      habits: habitsOf(method.implementation ?? method),
    });
  }

  #bindOperation(operation: Operation, method: Method): BoundOperation {
    const context = this.#context;
    const { container, definition } = context;
    const { key, place } = operation;
    try {
      const regions = this.#regionsOf(operation);
      checkOperation(operation, method, regions);
      const origin = this.decorators ? LASTING_ORIGIN : originOf(method.name, key as string | undefined);
      const bound = new BoundOperation(
        operation,
        regions,
        origin,
        callScope(method, environmentFor(container, definition)),
      );
      for (const region of regions) warnOfSharedKeys(context, operation, region, method);
      return bound;
    } catch (error) {
      if (!(error instanceof BeanweaveError)) throw error;
      const message = `The caching of ${nameOfMethod(method)} cannot work. ${error.message}`;
      throw container.diagnostics.error(error.code, message, definition, place);
    }
  }
}
