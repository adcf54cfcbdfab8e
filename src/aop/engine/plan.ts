import type { Report } from '../../problems.js';
import type { Binding, CallTest } from '../pointcuts/site.js';
import type { TargetSource } from '../targets/target-source.js';
import type { Method } from '../types/method.js';
import type { AnyFunction } from '../types/type.js';

export type AdviceKind = 'around' | 'before' | 'after' | 'afterReturning' | 'afterThrowing';

/** One argument of an advice method. The outcome is the value returned or the error thrown. */
export type Input = Binding | { readonly from: 'invocation' | 'joinPoint' | 'method' | 'args' | 'outcome' };

/** What before advice receives. */
export const CALL_INPUTS: readonly Input[] = [{ from: 'method' }, { from: 'args' }, { from: 'target' }];

/** Every kind of advice comes down to this: at this moment of a call, call `receiver[name](...inputs)`. */
export interface Step {
  readonly kind: AdviceKind;
  readonly receiver: object | ReceiverLookup;
  readonly name: string;
  readonly inputs: readonly Input[];
  /** The step is passed over when the arguments fail this. */
  readonly test?: CallTest;
  /** After advice is passed over when the outcome fails this. */
  readonly accepts?: (outcome: unknown) => boolean;
}

/** For a receiver that differs from call to call. */
export class ReceiverLookup {
  constructor(readonly find: (target: unknown, proxy: object) => object) {}
}

/** Ends when a proxy's advice or target changes, and with it every call that was planned during it. */
export interface Epoch {
  ended: boolean;
}

/** How one method of one proxy is called. */
export interface Plan {
  readonly proxy: object;
  readonly key: string | symbol;
  readonly method: Method;
  readonly steps: readonly Step[];
  /** Undefined when each call borrows one from `source`, or when there is none. */
  readonly target: object | undefined;
  readonly source: TargetSource | undefined;
  /** The function to call on a fixed target, or the one that a borrowed target is expected to have. */
  readonly fn: AnyFunction | undefined;
  readonly exposeProxy: boolean;
  readonly epoch: Epoch;
  /** The entry that takes over once the epoch has ended. */
  readonly successor: () => AnyFunction;
  readonly warn: Report;
}

/** What a method's getter needs: `entry` is good for as long as `holder[key]` is still `fn`. */
export interface CachedEntry {
  readonly holder: object;
  readonly fn: AnyFunction | undefined;
  readonly entry: AnyFunction;
}

/** The state of one call in progress. */
export interface Frame {
  readonly plan: Plan;
  readonly target: unknown;
  /** The promise that the target returned, whose members must reach the caller. */
  promise: Promise<unknown> | undefined;
}

export type Next = (frame: Frame, args: unknown[]) => unknown;
export type Advise = (frame: Frame, args: unknown[], outcome?: unknown) => unknown;
export type Run = (target: unknown, args: unknown[]) => unknown;

export interface Getters {
  /** One for each key. It answers from the attached cache if it can, and otherwise asks `resolve`. */
  readonly getters: readonly ((this: object) => unknown)[];
  readonly attach: (proxy: object, cache: (CachedEntry | undefined)[]) => void;
}

export interface Engine {
  getters(keys: readonly (string | symbol)[], resolve: (receiver: object, index: number) => unknown): Getters;
  /** The function that callers see. Plans with the same `owner` and alike steps may share code. */
  entry(plan: Plan, owner: object): AnyFunction;
}
