import type { Report } from '../../problems.js';
import type { Step } from '../advice/step.js';
import type { Deadline } from '../lifetime/deadline.js';
import type { TargetSource } from '../targets/target-source.js';
import type { Method } from '../types/method.js';
import type { AnyFunction } from '../types/type.js';

/** The key of a call to a target that is itself a function. Advice sees it as a method named `call`. */
export const CALL = Symbol('call');

/** Ends when a proxy's advice or target changes, and with it every call that was planned during it. */
export interface Epoch {
  ended: boolean;
}

/** Leads from an entry whose epoch has ended to the one that takes over. */
export interface Relay {
  /** Plans the next entry if there is none for this epoch. */
  successor(): AnyFunction;
  /** The latest that it has planned. */
  latest: { readonly entry: AnyFunction; readonly epoch: Epoch } | undefined;
  /** What the first entry reads, if its engine can give it a new plan. */
  planHolder: object | undefined;
}

/** How one method of one proxy is called. */
export interface Plan {
  readonly proxy: object;
  readonly key: string | symbol;
  readonly method: Method;
  /** Those that run before a target is borrowed. */
  readonly outerSteps: readonly Step[];
  readonly steps: readonly Step[];
  /** The caller expects a promise, so the call may be put off, and any thenable counts as a promise. */
  readonly canWait: boolean;
  /** The call is known to be asynchronous, so neither it nor any step of it starts beneath a timeout that has fired. */
  readonly keepsDeadline: boolean;
  /** Undefined when each call borrows one from `source`, or when there is none. */
  readonly target: object | undefined;
  readonly source: TargetSource | undefined;
  /** The function to call on a fixed target, or the one that a borrowed target is expected to have. */
  readonly fn: AnyFunction | undefined;
  /** For a form of the method, such as its promisified one: the member of the function that holds it. */
  readonly variant: string | symbol | undefined;
  readonly exposeProxy: boolean;
  readonly epoch: Epoch;
  readonly relay: Relay;
  readonly warn: Report;
}

/** The part of a plan that does not depend on which proxy and target it is for. */
export interface PreparedCall extends Pick<
  Plan,
  'method' | 'outerSteps' | 'steps' | 'canWait' | 'keepsDeadline' | 'exposeProxy' | 'warn'
> {
  bind: Binder | undefined;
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
  promise: object | undefined;
  /** Present where the target has to be given back. */
  readonly loan?: Lender;
  /** The call has returned an object, so advice that proceeds from here on had put it off. */
  hasReturned?: boolean;
  /** The one that it had then. Advice with a queue of its own may proceed from the flow of another call. */
  deadline?: Deadline | undefined;
}

export interface Lender {
  /** Calls the borrowed target. */
  reach(args: unknown[]): unknown;
}

export type Next = (frame: Frame, args: unknown[]) => unknown;
export type Advise = (frame: Frame, args: unknown[], outcome?: unknown) => unknown;
export type Run = (target: unknown, args: unknown[], loan?: Lender) => unknown;

export interface Getters {
  /** One for each key. It answers from the attached cache if it can, and otherwise asks `resolve`. */
  readonly getters: readonly ((this: object) => unknown)[];
  readonly attach: (proxy: object, cache: (CachedEntry | undefined)[]) => void;
}

/** Makes the function that callers see. */
export interface Binder {
  /** Gives undefined if it made the first entry of the relay, which then takes on the plan and stays as fast. */
  (plan: Plan): AnyFunction | undefined;
  /** Set if it makes methods of this length, which have the name of the plan's function and no `prototype`. */
  methodLength?: number | undefined;
}

export interface Engine {
  getters(keys: readonly (string | symbol)[], resolve: (receiver: object, index: number) => unknown): Getters;
  /** For this plan, and any that has the same steps and flags. Those with the same `owner` may share code. */
  binderFor(plan: Plan, owner: object): Binder;
}
