import { currentDeadline } from '../lifetime/deadline.js';
import { PrivateFieldsOn } from '../support/private-fields.js';
import { carryMembers, isPlainPromise, isThenable, proxyForTarget } from '../support/promises.js';
import { WeakTrie } from '../support/weak-trie.js';
import { prototypeOf } from '../types/type.js';
import { chainSource } from './chain-source.js';
import { detour, entranceTo } from './entrance.js';
import { evaluate } from './evaluate.js';
import { SpringInvocation, SpringJoinPoint, StillJoinPoint } from './join-points.js';
import { outlineOf } from './outline.js';
import type { Binder, Engine, Getters, Plan } from './plan.js';
import {
  callTarget,
  checkedArguments,
  leaveRunning,
  noteResult,
  proceedAfter,
  proceedInTime,
  reachInTime,
  refuse,
  whenSettled,
} from './runtime.js';

const RUNTIME = {
  callTarget,
  carryMembers,
  checkedArguments,
  currentDeadline,
  detour,
  entranceTo,
  isPlainPromise,
  isThenable,
  leaveRunning,
  noteResult,
  proceedAfter,
  proceedInTime,
  reachInTime,
  refuse,
  SpringInvocation,
  SpringJoinPoint,
  StillJoinPoint,
  whenSettled,
  proxyForTarget,
};

/** Code is kept by owner and then by each advice's class, so it goes when any of them does. */
const codeCache = new WeakTrie<Map<string, Binder>>();

function binderFor(plan: Plan, owner: object): Binder {
  const node = plan.steps.reduce(
    (cache, { receiver }) => cache.under(prototypeOf(receiver) ?? Object.prototype),
    codeCache.under(owner),
  );
  const binders = (node.value ??= new Map<string, Binder>());
  const outline = outlineOf(plan);
  const names = plan.steps.map(({ name }) => name);
  const id = JSON.stringify([outline, names]);
  let binder = binders.get(id);
  if (!binder) {
    const source = chainSource(outline, Object.keys(RUNTIME));
    binder = evaluate<Binder>('chain', source, { runtime: RUNTIME, names, theKey: plan.key });
    binder.methodLength = outline.isPlainMethod ? outline.arity : undefined;
    binders.set(id, binder);
  }
  return binder;
}

function gettersSource(count: number): string {
  const indexes = Array.from({ length: count }, (_, index) => index);
  const getter = (index: number): string => `    function () {
      const cached = this !== undefined && #cache in this ? this.#cache[${index}] : undefined;
      return cached !== undefined && cached.holder[key${index}] === cached.fn ? cached.entry : resolve(this, ${index});
    },`;
  return `${indexes.map((index) => `const key${index} = keys[${index}];`).join(' ')}
return class Proxy extends PrivateFieldsOn {
  #cache;
  constructor(proxy, cache) { super(proxy); this.#cache = cache; }
  static attach(proxy, cache) { new Proxy(proxy, cache); }
  static getters = [
${indexes.map(getter).join('\n')}
  ];
};`;
}

/** Gives each method of each class its own code, so that V8 sees one advice class and one target at each call site. */
export const compiledEngine: Engine = {
  getters: (keys, resolve) =>
    evaluate<Getters>('proxy', gettersSource(keys.length), { PrivateFieldsOn, keys, resolve }),
  binderFor,
};
