import type { TextType } from '../../../aop/types/descriptions.js';
import type { SharedWork } from '../../../aop/lifetime/shared-work.js';
import type { Class } from '../../../aop/types/type.js';
import {
  scopeOf,
  shownName,
  type BeanDefinition,
  type Property,
  type ValueDefinition,
} from '../../definitions/definition.js';
import type { BeanStore } from './bean-store.js';
import type { Disposal } from './disposal.js';
import { activeFlow, type Flow } from './flow.js';
import type { BegunBean } from './hand-over.js';

export interface Ingredient {
  readonly source: ValueDefinition;
  readonly value: unknown;
}

export interface PropertyIngredient extends Ingredient {
  readonly property: Property;
  readonly key: string;
  /** The method that is called if the bean has it. */
  readonly setter: string;
  readonly isCall: boolean;
  /** For text whose type came from what the property held before. */
  readonly heldType: TextType | undefined;
}

/** What one creation passed to the constructor and to the properties. */
export interface Ingredients {
  readonly type: Class;
  readonly args: (Ingredient & { readonly position: number })[];
  readonly properties: PropertyIngredient[];
  /** Where autowiring goes by the new object's fields, whether another object would get the same properties. */
  isWiredAlike?: (bean: object) => boolean;
}

/** One bean, or one product of a FactoryBean, while it is being made. */
export class Creation {
  readonly flow: Flow = activeFlow();
  /** The bean that needs it. */
  readonly parent: Creation | undefined = this.flow.current;
  readonly depth: number = this.parent ? this.parent.depth + 1 : 0;
  /** The nearest bean, this one included, that a scope is going to keep. */
  readonly holder: Creation | undefined;
  /** The object, from when it is constructed. */
  raw: unknown;
  /** What the other beans of a cycle were given, and the first of them. */
  early: { readonly bean: unknown; readonly receiver: string } | undefined;
  /** The steps that destroy it and its inner beans, in the order to run them. */
  disposals: Disposal[] | undefined;
  /** The init methods and other callbacks that it has had. */
  calledBack: string[] | undefined;
  /** Unfinished lookups that its own code has started. */
  lookups: Set<Flow> | undefined;
  /** Kept for a prototype, which may later be made in the same way without the container's help. */
  ingredients: Ingredients | undefined;
  /** Set if a recipe has begun the bean, and handed it over. */
  begun: BegunBean | undefined;
  /** Set if one wrapper alone has wrapped it, and can do the same again. */
  rewrap: ((bean: object, hasFixedFields: boolean) => unknown) | undefined;
  /** How many cycles that come back to it have been refused. */
  cycles = 0;
  /** The beans of its cycle that were unfinished when it got them, directly or through others. */
  unfinishedPeers: Set<Creation> | undefined;
  /** Set if it is made outside the call that first needed it. */
  sharedWork: SharedWork | undefined;
  done = false;
  failure: { readonly error: unknown } | undefined;
  #waiters: { resolve: () => void; reject: (error: unknown) => void }[] | undefined;

  constructor(
    readonly definition: BeanDefinition,
    /** Undefined for a prototype or an inner bean. */
    readonly store?: BeanStore,
  ) {
    this.holder = store ? this : this.parent?.holder;
    this.flow.current = this;
  }

  outermost(): Creation {
    return this.lineage().findLast(({ flow }) => flow === this.flow)!;
  }

  /** This bean, the one that needs it, and so on outwards. */
  lineage(): Creation[] {
    const all: Creation[] = [this];
    for (let next = this.parent ?? this.flow.origin; next; next = next.parent ?? next.flow.origin) all.push(next);
    return all;
  }

  /** Notes that it holds an unfinished bean, and so is not ready before that one is. */
  dependOn(peer: Creation): void {
    if (peer === this) return;
    const peers = (this.unfinishedPeers ??= new Set());
    // Of the beans that one flow is making, the outermost is finished last.
    for (const known of peers) {
      if (known.done || known.flow !== peer.flow) continue;
      if (known.depth <= peer.depth) return;
      peers.delete(known);
    }
    peers.add(peer);
  }

  finished(): Promise<void> {
    return new Promise((resolve, reject) => (this.#waiters ??= []).push({ resolve, reject }));
  }

  end(failure?: { readonly error: unknown }): void {
    this.done = true;
    this.failure = failure;
    this.flow.current = this.parent;
    // No store keeps a prototype or an inner bean, so its holder answers for what it holds.
    if (this.unfinishedPeers && !this.store) {
      for (const peer of this.unfinishedPeers) (this.parent ?? this.flow.origin)?.dependOn(peer);
    }
    for (const { resolve, reject } of this.#waiters ?? []) {
      if (failure) reject(failure.error);
      else resolve();
    }
  }
}

/** Whether the bean is a singleton, or an inner bean of one. */
export function lastsAsLongAsContext(creation: Creation): boolean {
  let outer: Creation | undefined = creation;
  while (outer && !outer.store && outer.definition.owner !== undefined && scopeOf(outer.definition) === 'singleton')
    outer = outer.parent;
  return outer?.store !== undefined && scopeOf(outer.definition) === 'singleton';
}

/** The top-level beans from the outermost to this one. */
export function pathTo(creations: readonly Creation[]): string[] {
  const names = creations
    .filter(({ definition }) => !definition.internal)
    .map(({ definition }) => shownName(definition));
  return names.filter((name, at) => name !== names[at - 1]).reverse();
}
