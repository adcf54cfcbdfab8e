// Makes the functions that a proxy hands out as its methods.
import { closureEngine } from '../engine/closure-engine.js';
import { engine } from '../engine/engine.js';
import { CALL, type CachedEntry, type Plan, type PreparedCall, type Relay } from '../engine/plan.js';
import { goesOnLater, splitAtLoan } from '../engine/roles.js';
import { canWait } from '../engine/runtime.js';
import { markEntry } from '../shapes/marks.js';
import { takesAdvice, unwrapped, type Key } from '../shapes/members.js';
import { methodFor, type Member } from '../shapes/shape.js';
import { BOUND_TO_FLOW } from '../targets/target-source.js';
import { callersEntry } from '../types/background-methods.js';
import type { AnyFunction } from '../types/type.js';
import { inheritFrom, matchOwnKeys } from './pass-for.js';
import type { EntryOrigin, ProxyState } from './state.js';
import type { Targeting } from './targeting.js';
import { adviseVariants, hasOtherForms, variantMethod } from './variants.js';

interface EntryKind {
  /** The shape does not know of it. */
  readonly isLate: boolean;
  /** The entry stands for this member of the function, rather than for the function itself. */
  readonly variant: Key | undefined;
}

const MEMBER: EntryKind = { isLate: false, variant: undefined };
const LATE: EntryKind = { isLate: true, variant: undefined };

function prepare(
  { proxy, advised, shape }: ProxyState,
  member: Member,
  fn: AnyFunction | undefined,
  variant: Key | undefined,
): PreparedCall {
  const { key } = member;
  const { source } = advised.targeting;
  const main = methodFor(shape, key === CALL ? { ...member, key: 'call' } : member, fn);
  const isAdvised = key === CALL || takesAdvice(key);
  const chain = isAdvised ? advised.stepsFor(shape, main) : [];
  const [outerSteps, steps] = source ? splitAtLoan(chain, BOUND_TO_FLOW in source) : [[], chain];
  const method = variant === undefined ? main : variantMethod(main, fn, variant);
  const waits = canWait(method, proxy);
  const startsWork = isAdvised && (chain.length > 0 || source !== undefined);
  return {
    method,
    outerSteps,
    steps,
    canWait: waits,
    keepsDeadline: startsWork && (waits || goesOnLater(method, chain)),
    exposeProxy: isAdvised && advised.exposeProxy,
    warn: advised.environment.warn,
    bind: undefined,
  };
}

/** Proxies that are copies of each other prepare a method once, as long as it is their class's own. */
function preparedFor(
  state: ProxyState,
  member: Member,
  fn: AnyFunction | undefined,
  { isLate, variant }: EntryKind,
): PreparedCall {
  const declared = member.declared?.implementation;
  const isAsDeclared = !isLate && fn !== undefined && (fn === declared || unwrapped(fn) === declared);
  const shared = isAsDeclared ? state.targeting.sharedCalls : undefined;
  let prepared = shared?.get(member);
  if (!prepared) {
    prepared = prepare(state, member, fn, variant);
    shared?.set(member, prepared);
  }
  return prepared;
}

export function functionAt(target: object, key: Key): AnyFunction | undefined {
  const value: unknown = key === CALL ? target : Reflect.get(target, key);
  return typeof value === 'function' ? (value as AnyFunction) : undefined;
}

/** Callers keep the first entry for good. Once its epoch has ended, it takes on the new plan or hands each call on. */
class MethodEntry implements CachedEntry, EntryOrigin, Relay {
  holder: object;
  readonly entry: AnyFunction;
  latest: Relay['latest'];
  planHolder: object | undefined;
  #planned: Targeting;
  /** What the engine made of the first plan. */
  readonly #first: AnyFunction;

  constructor(
    readonly state: ProxyState,
    private readonly member: Member,
    public fn: AnyFunction | undefined,
    private readonly kind: EntryKind,
  ) {
    const { key } = member;
    const planned = (this.#planned = state.targeting);
    const prepared = preparedFor(state, member, fn, kind);
    this.holder = planned.target ?? { [key]: fn };
    this.#first = this.#bind(prepared, planned, fn)!;
    const entry = (this.entry = callersEntry(this.#first, fn, state.shape.targetClass, key, state.proxy));
    if (kind.variant !== undefined) return;
    markEntry(entry, this);
    if (fn) inheritFrom(entry, fn);
    const isWrittenAlike = fn !== undefined && entry === this.#first && prepared.bind!.methodLength === fn.length;
    if (!isWrittenAlike) matchOwnKeys(entry, String(key), fn);
    if (fn && hasOtherForms(fn)) this.#adviseVariants(fn);
  }

  get key(): Key {
    return this.member.key;
  }

  successor(): AnyFunction {
    if (!this.#planned.epoch.ended) return this.latest?.entry ?? this.#first;
    const { state, member, kind, key } = this;
    const now = state.targeting;
    const fn = now.target && now.target !== this.#planned.target ? functionAt(now.target, key) : this.fn;
    const entry = this.#bind(preparedFor(state, member, fn, kind), now, fn) ?? this.#first;
    this.latest = { entry, epoch: now.epoch };
    this.#planned = now;
    this.fn = fn;
    this.holder = now.target ?? { [key]: fn };
    return entry;
  }

  #bind(prepared: PreparedCall, targeting: Targeting, fn: AnyFunction | undefined): AnyFunction | undefined {
    const { state, member, kind } = this;
    const plan: Plan = {
      proxy: state.proxy,
      key: member.key,
      method: prepared.method,
      outerSteps: prepared.outerSteps,
      steps: prepared.steps,
      canWait: prepared.canWait,
      keepsDeadline: prepared.keepsDeadline,
      target: targeting.target,
      source: targeting.source,
      fn,
      variant: kind.variant,
      exposeProxy: prepared.exposeProxy,
      epoch: targeting.epoch,
      relay: this,
      warn: prepared.warn,
    };
    // Late functions may have any number of names, so code for each would never stop growing.
    prepared.bind ??= (kind.isLate ? closureEngine : engine()).binderFor(plan, member);
    return prepared.bind(plan);
  }

  #adviseVariants(fn: AnyFunction): void {
    const { state, member } = this;
    adviseVariants(this.entry, fn, (variant) => new MethodEntry(state, member, fn, { isLate: true, variant }).entry);
  }
}

/** The entry of one of the shape's methods, for the function that the target has there. */
export function memberEntry(state: ProxyState, index: number, fn: AnyFunction | undefined): AnyFunction {
  const cached = state.entries[index];
  if (cached && cached.fn === fn) return cached.entry;
  return (state.entries[index] = new MethodEntry(state, state.shape.members[index]!, fn, MEMBER)).entry;
}

/** The entry of a function that the shape does not know of. */
export function lateEntry(state: ProxyState, key: Key, fn: AnyFunction): AnyFunction {
  const entries = (state.lateEntries ??= new Map<Key, CachedEntry>());
  let cached = entries.get(key);
  // A borrowed target has a function of its own each time, and the entry looks it up by name.
  if (!cached || (cached.fn !== fn && !state.targeting.source)) {
    const member = { key, declared: undefined, fieldMethods: new WeakMap() };
    entries.set(key, (cached = new MethodEntry(state, member, fn, LATE)));
  }
  return cached.entry;
}
