import { BeanweaveError } from '../../errors.js';
import { didYouMean, quoteAll } from '../../suggest.js';
import type { Invocation, MethodInterceptor } from '../advice/advice.js';
import { LOWEST_PRECEDENCE } from '../shapes/roles.js';
import { isObject } from '../types/type.js';

/** The properties named, and `order`, as a constructor takes them. */
export type Options<T extends ConfigurableInterceptor, Key extends keyof T> = Partial<Pick<T, Key | 'order'>>;

export { LONGEST_TIMER } from '../support/longest-timer.js';

export function isBetween(value: unknown, least: number, most: number): boolean {
  return typeof value === 'number' && value >= least && value <= most;
}

export function isCount(value: unknown): boolean {
  return Number.isInteger(value) && (value as number) >= 1;
}

/** An object whose settings are plain properties, set by a container or by its constructor's options. */
export abstract class Configurable {
  /** Throws if a setting makes no sense. */
  abstract afterPropertiesSet(): void;

  /** A subclass calls this last, once its own defaults are in place. @internal */
  protected configure(options: object | undefined): void {
    if (options === undefined) return;
    const known = Object.keys(this);
    const refuse = (reason: string): never => {
      throw new BeanweaveError('BW_INVALID_ARGUMENT', `${this.constructor.name} ${reason}`);
    };
    if (!isObject(options)) refuse(`takes one object of options, among ${quoteAll(known)}.`);
    for (const [key, value] of Object.entries(options)) {
      if (!known.includes(key))
        refuse(`has no option '${key}'.${didYouMean(key, known, `It has ${quoteAll(known)}.`)}`);
      if (value !== undefined) Reflect.set(this, key, value);
    }
    this.afterPropertiesSet();
  }

  /** The value is left out of the message, since it may have come from the environment. @internal */
  protected demand(property: string, holds: boolean, wanted: string): asserts holds {
    if (holds) return;
    throw new BeanweaveError('BW_INVALID_VALUE', `The '${property}' of a ${this.constructor.name} must be ${wanted}.`);
  }
}

/** Advice that has such settings. */
export abstract class ConfigurableInterceptor extends Configurable implements MethodInterceptor {
  /** Lower runs outermost. */
  order = LOWEST_PRECEDENCE;

  abstract invoke(invocation: Invocation): unknown;

  /** Throws if a setting makes no sense. */
  afterPropertiesSet(): void {
    this.demand('order', isBetween(this.order, -Infinity, Infinity), 'a number');
  }

  /** @internal */
  protected demandExpression(property: string, value: unknown): void {
    this.demand(property, value === undefined || typeof value === 'string', 'an expression, as text');
  }
}
