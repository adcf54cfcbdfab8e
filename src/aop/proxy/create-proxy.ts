import { inspect } from 'node:util';
import { engine } from '../engine/engine.js';
import type { Getters } from '../engine/plan.js';
import { markProxy } from '../shapes/marks.js';
import { inheritedMembers, type Key } from '../shapes/members.js';
import { roleMember } from '../shapes/roles.js';
import type { Shape } from '../shapes/shape.js';
import { memoize } from '../support/memoize.js';
import { ownKeysOf } from '../support/own-keys.js';
import { existingTargetOf } from '../targets/target-source.js';
import { declareTypes, type AnyFunction, type Class } from '../types/type.js';
import type { Advised } from './advised.js';
import { callableProxy, isCallable } from './callable.js';
import { readField, readMember, writeField } from './fields.js';
import { inspectProxy, requireState, stateBehind } from './receivers.js';
import { isGetterAlone, noticeSinon, unboundMember } from './spies.js';
import { ProxyState, stateOf, type UnbuiltAdvised } from './state.js';

/** What the proxies of one shape are made from. */
interface ProxyTemplate extends Pick<Getters, 'attach'> {
  readonly prototype: object;
  /** Equal accessors keep equal proxies on one hidden class. */
  readonly accessors: Map<Key, Accessor>;
  /** A place for each method. */
  readonly noEntries: readonly undefined[];
}

interface Accessor {
  readonly get: (this: object) => unknown;
  readonly set: (this: object, value: unknown) => void;
}

const MOST_SHARED_ACCESSORS = 1024;

function fieldAccessor(key: Key): Accessor {
  return {
    get() {
      const state = requireState(this, key);
      if (key === Symbol.toStringTag) noticeSinon(state, key);
      return readField(state, key);
    },
    set(value) {
      writeField(requireState(this, key), key, value);
    },
  };
}

// What promises, loggers and test tools ask of any object. Looking must not make or borrow a target.
const PROBES = new Set<Key>([
  'href',
  'then',
  'toJSON',
  'inspect',
  'asymmetricMatch',
  '$$typeof',
  'nodeType',
  '__esModule',
]);

function isProbe(key: Key): boolean {
  return typeof key === 'symbol' || PROBES.has(key) || key in Object.prototype;
}

/** Sits between a proxy's prototype and its class's, and catches the fields that neither of them knows. */
function catchAll(parent: object | null): object {
  return new Proxy(Object.create(parent) as object, {
    get(base, key, receiver: object): unknown {
      const state = stateBehind(receiver);
      if (state) noticeSinon(state, key);
      const { target, source } = state?.targeting ?? {};
      const existing = !target && (key === 'toJSON' || key === 'href') ? existingTargetOf(source) : undefined;
      // The proxy has no keys of its own to show, so its target is serialised in its place.
      if (existing && key === 'toJSON' && !(key in existing)) return () => existing;
      const isReachable = target ?? existing ?? (isProbe(key) ? undefined : source);
      return state && isReachable ? readField(state, key) : Reflect.get(base, key, receiver);
    },
    set(base, key, value, receiver: object): boolean {
      const state = stateBehind(receiver);
      if (!state) return Reflect.set(base, key, value, receiver);
      writeField(state, key, value);
      return true;
    },
  });
}

/** In its place in an interface proxy, which has no fields. */
function passAll(parent: object | null): object {
  return new Proxy(Object.create(parent) as object, {
    get(base, key, receiver: object): unknown {
      const state = stateOf(receiver);
      if (state) noticeSinon(state, key);
      return Reflect.get(base, key, receiver);
    },
  });
}

/** An interface proxy shows as its target does, if it has one at hand. */
function targetAsText(this: object): string {
  const { target, source } = stateOf(this)?.targeting ?? {};
  const existing = target ?? existingTargetOf(source);
  const toText = roleMember(existing, 'toString');
  return typeof toText === 'function' ? String(toText.call(existing)) : Object.prototype.toString.call(this);
}

function makeTemplate(shape: Shape): ProxyTemplate {
  const { kind, members, interfaces, targetPrototype } = shape;
  const standIn = interfaces.find((type): type is Class => typeof type === 'function');
  const parent = kind === 'class' ? targetPrototype : ((standIn ?? Object).prototype as object);
  const prototype = Object.create(kind === 'class' ? catchAll(parent) : passAll(parent)) as object;
  const define = (key: Key, descriptor: PropertyDescriptor): void =>
    void Object.defineProperty(prototype, key, { ...descriptor, configurable: true });
  const { attach, getters } = engine().getters(
    members.map(({ key }) => key),
    (receiver, index) => {
      const state = stateOf(receiver);
      if (state) return readMember(state, index);
      const { key, declared } = members[index]!;
      if (isGetterAlone(receiver)) return unboundMember(key, index);
      // Frameworks that scan for routes read methods from the prototype.
      return receiver === prototype ? declared?.implementation : readMember(requireState(receiver, key), index);
    },
  );

  if (kind === 'interface') define('toString', { value: targetAsText, writable: true });
  const inherited = inheritedMembers(parent);
  for (const [key, descriptor] of inherited) {
    if (!('value' in descriptor)) define(key, { ...fieldAccessor(key), enumerable: descriptor.enumerable });
  }
  const accessors = new Map<Key, Accessor>();
  members.forEach(({ key, declared }, index) => {
    const accessor = { get: getters[index]!, set: fieldAccessor(key).set };
    accessors.set(key, accessor);
    if (declared || kind === 'interface') define(key, { ...accessor, enumerable: inherited.get(key)?.enumerable });
  });
  if (parent && 'constructor' in parent) define('constructor', { value: parent.constructor, writable: true });
  define(inspect.custom, { value: inspectProxy, writable: true });
  declareTypes(prototype, shape.proxyTypes);
  return { prototype, accessors, attach, noEntries: members.map(() => undefined) };
}

function mirrorOwnKeys(proxy: object, model: object, { accessors }: ProxyTemplate): void {
  for (const key of ownKeysOf(model)) {
    if (key === inspect.custom) continue;
    let accessor = accessors.get(key);
    if (!accessor) {
      accessor = fieldAccessor(key);
      if (accessors.size < MOST_SHARED_ACCESSORS) accessors.set(key, accessor);
    }
    const enumerable = Object.prototype.propertyIsEnumerable.call(model, key);
    Object.defineProperty(proxy, key, { get: accessor.get, set: accessor.set, enumerable, configurable: true });
  }
}

const templateFor = memoize(makeTemplate);

function giveState(proxy: object, shape: Shape, template: ProxyTemplate, advised: Advised | UnbuiltAdvised): void {
  const state = new ProxyState(proxy, shape, template.noEntries.slice(), advised);
  markProxy(state);
  template.attach(proxy, state.entries);
}

/** `model` is the object whose own keys a class proxy shows. */
export function createProxy(advised: Advised, shape: Shape, model: object | undefined): object {
  const template = templateFor(shape);
  const proxy = isCallable(shape, model, advised.targeting.source)
    ? callableProxy(template.prototype, shape, model as AnyFunction | undefined)
    : (Object.create(template.prototype) as object);
  giveState(proxy, shape, template, advised);
  if (model && shape.kind === 'class') mirrorOwnKeys(proxy, model, template);
  return proxy;
}

/** What makes further proxies of a shape, for targets that are not functions. They have no own keys yet. */
export function blankProxiesOf(shape: Shape): (advised: UnbuiltAdvised) => object {
  const template = templateFor(shape);
  return (advised) => {
    const proxy = Object.create(template.prototype) as object;
    giveState(proxy, shape, template, advised);
    return proxy;
  };
}
