// The interceptor of one method. A plain hit in memory ends here, and all else is a CachedCall.
import type { Invocation, MethodInterceptor } from '../../../aop/index.js';
import { MemoryStore } from '../stores/memory-store.js';
import { AS_IT_IS } from '../values/codec.js';
import { CachedCall, isPromised, slotsOf, type Plan } from './cached-call.js';

const PASSING: MethodInterceptor = { invoke: (invocation) => invocation.proceed() };

class CachedMethod implements MethodInterceptor {
  constructor(private readonly plan: Plan) {}

  invoke(invocation: Invocation): unknown {
    try {
      return new CachedCall(this.plan, invocation, slotsOf(this.plan, invocation)).run();
    } catch (error) {
      return fail(this.plan, error);
    }
  }
}

function fail({ isAsync }: Plan, error: unknown): Promise<never> {
  if (isAsync) return Promise.reject(error);
  throw error;
}

/** For a method whose one operation reads one cache in memory, with no condition. */
class QuickMethod implements MethodInterceptor {
  readonly #operation;
  readonly #region;

  constructor(
    private readonly plan: Plan,
    private readonly store: MemoryStore,
  ) {
    this.#operation = plan.reads[0]!;
    this.#region = this.#operation.regions[0]!;
  }

  invoke(invocation: Invocation): unknown {
    const { plan } = this;
    const operation = this.#operation;
    const region = this.#region;
    try {
      const key = region.keys.of(operation.keyOf(invocation));
      const isSettled = region.changingTransactions === 0 && region.undecidedCalls === 0;
      const entry = isSettled ? this.store.entryOf(key) : undefined;
      if (entry === undefined || region.origins.isOutdated(entry.origin))
        return new CachedCall(plan, invocation, [{ operation, region, key }]).run();
      region.hits++;
      return isPromised(plan, entry) ? Promise.resolve(entry.value) : entry.value;
    } catch (error) {
      return fail(plan, error);
    }
  }
}

export function interceptorFor(plan: Plan): MethodInterceptor {
  const [read, otherRead] = plan.reads;
  if (!read && !plan.writes) return PASSING;
  const [region, otherRegion] = read?.regions ?? [];
  const isPlain = !plan.writes && !otherRead && !otherRegion && !read?.applies && region?.codec === AS_IT_IS;
  return isPlain && region.store instanceof MemoryStore ? new QuickMethod(plan, region.store) : new CachedMethod(plan);
}
