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
import type { ProxyState } from './state.js';
import { adviseVariants, variantMethod } from './variants.js';

interface MetadataApi {
  getOwnMetadataKeys?(target: object): unknown[];
  getOwnMetadata(key: unknown, target: object): unknown;
  defineMetadata(key: unknown, value: unknown, target: object): void;
}

/** Makes an entry pass for the function behind it. Inheriting from that keeps its members and its being async. */
function passFor(entry: AnyFunction, name: string, fn: AnyFunction | undefined): void {
  const ownName = fn ? fn.name : name;
  if (entry.name !== ownName) Object.defineProperty(entry, 'name', { value: ownName });
  if (!fn) return;
  if (entry.length !== fn.length) Object.defineProperty(entry, 'length', { value: fn.length });
  Object.setPrototypeOf(entry, fn);
  if (entry.prototype !== fn.prototype) entry.prototype = fn.prototype as unknown;
  const metadata = Reflect as unknown as MetadataApi;
  if (!metadata.getOwnMetadataKeys) return;
  for (const key of metadata.getOwnMetadataKeys(fn)) {
    metadata.defineMetadata(key, metadata.getOwnMetadata(key, fn), entry);
  }
}

interface EntryKind {
  /** The shape does not know of it. */
  readonly isLate: boolean;
  /** The entry stands for this member of the function, rather than for the function itself. */
  readonly variant: Key | undefined;
}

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
  const isAsDeclared = !isLate && fn !== undefined && unwrapped(fn) === member.declared?.implementation;
  const shared = isAsDeclared ? state.advised.targeting.sharedCalls : undefined;
  let prepared = shared?.get(member);
  if (!prepared) {
    prepared = prepare(state, member, fn, variant);
    shared?.set(member, prepared);
  }
  return prepared;
}

function plannedEntry(
  state: ProxyState,
  member: Member,
  fn: AnyFunction | undefined,
  kind: EntryKind,
  relay: Relay,
): AnyFunction | undefined {
  const { proxy, advised } = state;
  const { target, source, epoch } = advised.targeting;
  const prepared = preparedFor(state, member, fn, kind);
  const plan: Plan = {
    proxy,
    key: member.key,
    method: prepared.method,
    outerSteps: prepared.outerSteps,
    steps: prepared.steps,
    canWait: prepared.canWait,
    keepsDeadline: prepared.keepsDeadline,
    target,
    source,
    fn,
    variant: kind.variant,
    exposeProxy: prepared.exposeProxy,
    epoch,
    relay,
    warn: advised.environment.warn,
  };
  // Late functions may have any number of names, so code for each would never stop growing.
  prepared.bind ??= (kind.isLate ? closureEngine : engine()).binderFor(plan, member);
  return prepared.bind(plan);
}

export function functionAt(target: object, key: Key): AnyFunction | undefined {
  const value: unknown = key === CALL ? target : Reflect.get(target, key);
  return typeof value === 'function' ? (value as AnyFunction) : undefined;
}

/** Callers keep the first entry for good. Once its epoch has ended, it takes on the new plan or hands each call on. */
function makeEntry(state: ProxyState, member: Member, fn: AnyFunction | undefined, kind: EntryKind): CachedEntry {
  const { key } = member;
  let planned = state.advised.targeting;
  const successor = (): AnyFunction => {
    if (!planned.epoch.ended) return latest;
    const now = state.advised.targeting;
    const nowFn = now.target && now.target !== planned.target ? functionAt(now.target, key) : cached.fn;
    latest = plannedEntry(state, member, nowFn, kind, relay) ?? first;
    relay.latest = { entry: latest, epoch: now.epoch };
    planned = now;
    cached.fn = nowFn;
    cached.holder = now.target ?? { [key]: nowFn };
    return latest;
  };
  const relay: Relay = { successor, latest: undefined, holder: undefined };
  const first = plannedEntry(state, member, fn, kind, relay)!;
  let latest = first;
  const entry = callersEntry(first, fn, state.shape.targetClass, key, state.proxy);
  const cached = { state, key, holder: planned.target ?? { [key]: fn }, fn, entry };
  if (kind.variant !== undefined) return cached;
  markEntry(entry, cached);
  passFor(entry, String(key), fn);
  if (fn) adviseVariants(entry, fn, (variant) => makeEntry(state, member, fn, { isLate: true, variant }).entry);
  return cached;
}

/** The entry of one of the shape's methods, for the function that the target has there. */
export function memberEntry(state: ProxyState, index: number, fn: AnyFunction | undefined): AnyFunction {
  const cached = state.entries[index];
  if (cached && cached.fn === fn) return cached.entry;
  return (state.entries[index] = makeEntry(state, state.shape.members[index]!, fn, {
    isLate: false,
    variant: undefined,
  })).entry;
}

/** The entry of a function that the shape does not know of. */
export function lateEntry(state: ProxyState, key: Key, fn: AnyFunction): AnyFunction {
  const entries = (state.lateEntries ??= new Map<Key, CachedEntry>());
  let cached = entries.get(key);
  // A borrowed target has a function of its own each time, and the entry looks it up by name.
  if (!cached || (cached.fn !== fn && !state.advised.targeting.source)) {
    const member = { key, declared: undefined, fieldMethods: new WeakMap() };
    entries.set(key, (cached = makeEntry(state, member, fn, { isLate: true, variant: undefined })));
  }
  return cached.entry;
}
