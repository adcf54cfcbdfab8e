import type { Advisor } from '../../aop/advisors/advisor.js';
import { hasMethod } from '../../aop/shapes/roles.js';
import { methodKeysOf } from '../../aop/shapes/shape.js';
import { classOf } from '../../aop/types/type.js';
import { BeanweaveError, messageOf } from '../../errors.js';
import { didYouMean } from '../../suggest.js';
import { BuiltInContext } from '../container/contracts/built-in-context.js';
import { START } from '../container/contracts/extension-points.js';
import { closedError } from '../container/flow/bean-store.js';
import type { Task } from '../container/flow/flow.js';
import { TARGET_BEAN_NAME } from './bean-target-sources.js';
import { mixinOf } from './mixins.js';
import { MOST_UNFIT_NEW_TARGETS, Pool, type Unfit } from './pool.js';
import { PrototypeBasedTargetSource } from './prototype-target-source.js';

const VALIDATE_METHOD = 'validateMethod';

function lacksMethod(target: unknown, name: string): string {
  const known = methodKeysOf(classOf(Object(target) as object)).map(String);
  return `has the ${VALIDATE_METHOD} '${name}', but its target has no such method.${didYouMean(name, known)}`;
}

/** Lends each call one of a limited number of targets. Its calls return promises, since they may have to wait. */
export class PoolTargetSource extends PrototypeBasedTargetSource {
  /** The most targets that exist at once, or -1 for no limit. */
  maxSize = 8;
  /** Milliseconds that a call waits for a target before `BW_POOL_EXHAUSTED`, or -1 for no limit. */
  maxWait = -1;
  /** With `false`, a call does not wait for a target at all. */
  blockWhenExhausted = true;
  /** How many idle targets eviction leaves. */
  minIdle = 0;
  /** The most idle targets that are kept, or -1 for no limit. */
  maxIdle = -1;
  /** For how long a target is idle before it may be evicted. With 0 or less, nothing is evicted. */
  minEvictableIdleTimeMillis = 1_800_000;
  /** How often idle targets are evicted. With 0 or less, they never are. */
  timeBetweenEvictionRunsMillis = -1;
  /** A method of the target that is asked before each loan. A falsy answer or an error has the target replaced. */
  validateMethod: string | undefined;
  #pool: Pool | undefined;
  /** How often each is out. An override is the target of every place at once. */
  readonly #lent = new Map<unknown, number>();

  getActiveCount(): number {
    return this.#pool?.activeCount ?? 0;
  }

  getIdleCount(): number {
    return this.#pool?.idleCount ?? 0;
  }

  getMaxSize(): number {
    return this.maxSize;
  }

  /** An advisor that gives the proxy the three methods above. */
  getPoolingConfigMixin(): Advisor {
    return mixinOf(this, 'PoolingConfig');
  }

  /** @internal */
  override *[START](): Task<void> {
    const context = BuiltInContext.of(this);
    const { maxSize, minIdle } = this;
    if (!Number.isInteger(maxSize) || maxSize === 0) {
      const problem = "needs a 'maxSize' that is a whole number from 1, or -1 for no limit.";
      throw context.error('BW_INVALID_VALUE', problem, 'maxSize');
    }
    if (!Number.isInteger(minIdle) || minIdle < 0 || (maxSize > 0 && minIdle > maxSize)) {
      const problem = "needs a 'minIdle' that is a whole number from 0 to its 'maxSize'.";
      throw context.error('BW_INVALID_VALUE', problem, 'minIdle');
    }
    yield* super[START]();
    context.refuseToKeepScoped(TARGET_BEAN_NAME, this.targetBeanName!);
    const check = context.container.stage.check(() => this.#checkValidateMethod(context));
    if (check) yield* check;
  }

  override async getTarget(): Promise<unknown> {
    this.beginLoan();
    try {
      const target = await (this.#pool ??= this.#open()).borrow();
      this.#lent.set(target, (this.#lent.get(target) ?? 0) + 1);
      return target;
    } catch (error) {
      this.endLoan();
      throw error;
    }
  }

  releaseTarget(target: unknown): unknown {
    const times = this.#lent.get(target);
    if (times === undefined) return undefined;
    if (times > 1) this.#lent.set(target, times - 1);
    else this.#lent.delete(target);
    const destruction = this.#pool!.giveBack(target);
    this.endLoan();
    return destruction;
  }

  /** Refuses new calls, lets the others finish, and then destroys the targets. */
  override async [Symbol.asyncDispose](): Promise<void> {
    await this.drain();
    await this.#pool?.close(closedError());
    await this.destroyRemaining();
  }

  /** Where this runs, making a target gives a stand-in. */
  *#checkValidateMethod(context: BuiltInContext): Task<void> {
    const { validateMethod: name } = this;
    if (name === undefined || !this.home) return;
    const { container, definition } = this.home;
    const standIn = yield* container.makeUnkept(definition, []);
    if (hasMethod(standIn, name) || container.stage.mayGainMethod(standIn, name)) return;
    throw context.error('BW_UNKNOWN_METHOD', lacksMethod(standIn, name), VALIDATE_METHOD);
  }

  #open(): Pool {
    const { validateMethod: name } = this;
    return new Pool(this, {
      make: () => this.newPrototypeInstance(),
      validate: name === undefined ? undefined : (target) => this.#validate(target, name),
      destroy: (target) => this.destroyPrototypeInstance(target),
      warnOfDestruction: this.home.container.diagnostics.warnOfDestruction,
      exhaustedError: () => this.#exhaustedError(),
      unfitError: (unfit) => this.#unfitError(unfit),
    });
  }

  async #validate(target: unknown, name: string): Promise<Unfit | undefined> {
    if (!hasMethod(target, name)) {
      return { cause: BuiltInContext.of(this).error('BW_UNKNOWN_METHOD', lacksMethod(target, name), VALIDATE_METHOD) };
    }
    try {
      return (await target[name]!()) ? undefined : {};
    } catch (cause) {
      return { cause };
    }
  }

  #exhaustedError(): BeanweaveError {
    const message = `Every pooled '${this.shownTargetName}' is in use, and none became free in time.\nRaise 'maxSize' or 'maxWait'.`;
    return new BeanweaveError('BW_POOL_EXHAUSTED', message);
  }

  #unfitError(unfit: Unfit): BeanweaveError {
    const method = `${this.validateMethod}()`;
    const why =
      'cause' in unfit ? messageOf(unfit.cause) : `${method} must give a truthy answer for one that can be used.`;
    const message = `${MOST_UNFIT_NEW_TARGETS} new '${this.shownTargetName}' targets in a row failed ${method}.\n${why}`;
    return new BeanweaveError('BW_POOL_VALIDATION', this.home.container.diagnostics.redact(message), unfit);
  }
}
