// Records which proxies each bean has and where their advice came from, for explanations and reloads.
import type { Step } from '../../aop/advice/step.js';
import type { Advisor } from '../../aop/advisors/advisor.js';
import type { AdviceSupply, Revision } from '../../aop/proxy/advice-supply.js';
import type { Advised } from '../../aop/proxy/advised.js';
import { createProxy } from '../../aop/proxy/create-proxy.js';
import { stateOf } from '../../aop/proxy/state.js';
import type { Shape } from '../../aop/shapes/shape.js';
import { memoize } from '../../aop/support/memoize.js';
import { PrivateFieldsOn } from '../../aop/support/private-fields.js';
import type { Container } from '../container/contracts/container.js';
import { standInForBean, MOST_STAND_INS } from '../container/contracts/unkept-beans.js';
import type { Creation } from '../container/flow/creation.js';
import { currentCreation } from '../container/flow/flow.js';
import { scopeOf, type BeanDefinition } from '../definitions/definition.js';
import { countingSteps } from './advice-in-use.js';
import type { AdvisorWithOrigin } from './origins.js';

/** The part of a proxy bean's chain that its own definition decides. */
export interface FactoryAdvice {
  /** The entries of `interceptorNames`, without one that is the target. */
  readonly names: readonly string[];
  /** The last of `interceptorNames`, where that is the target. */
  readonly targetName: string | undefined;
  /** What a subclass adds. */
  readonly own: readonly AdvisorWithOrigin[];
}

/** The name of an auto-proxy creator, or what a proxy bean goes by. */
export type ProxyMaker = string | FactoryAdvice;

/** The proxies that have been made for one definition. */
export class ProxyRecord {
  revision = { isOver: false };
  /** The stacks of singletons and their inner beans, by the singleton. */
  readonly kept = new Map<BeanDefinition, ProxyStack[]>();
  /** Brings a stack up to the latest revision. The reload that ended the one before provides it. */
  update: ((stack: ProxyStack) => void) | undefined;
  #standIns: Map<Shape, ProxyStack> | undefined;

  /** A stack that is not kept must be free to go, so a reload works on a stateless copy, one for each shape. */
  get standIns(): Map<Shape, ProxyStack> {
    return (this.#standIns ??= new Map<Shape, ProxyStack>());
  }

  /** Whether there may be proxies that no stand-in speaks for: of further shapes, or with other functions in their fields. */
  get hasOthers(): boolean {
    const shapes = [...this.standIns.keys()];
    return shapes.length >= MOST_STAND_INS || shapes.some(({ members }) => members.some(({ declared }) => !declared));
  }
}

/** The proxies of one bean. */
export class ProxyStack {
  /** From the inside out. */
  readonly layers: ProxyLayer[] = [];
  revision: Revision;

  constructor(
    readonly definition: BeanDefinition,
    readonly isProduct: boolean,
    readonly record: ProxyRecord,
    /** The stack is among the record's `kept`. */
    readonly isKept = false,
  ) {
    this.revision = record.revision;
  }
}

export type StackModel = Pick<ProxyStack, 'definition' | 'isProduct' | 'record'>;

const beansOfAdvisors = memoize(
  (chain: readonly AdvisorWithOrigin[]) => new Map(chain.map(({ advisor, origin }) => [advisor, origin.bean])),
);

/** One proxy, with the advice that the configuration gave it. */
export class ProxyLayer implements AdviceSupply {
  proxy!: object;

  constructor(
    readonly container: Pick<Container, 'locate'>,
    readonly stack: ProxyStack,
    readonly advised: Advised,
    public maker: ProxyMaker,
    public chain: readonly AdvisorWithOrigin[],
    /** What a creator matched its pointcuts against. */
    readonly subject?: object,
  ) {
    advised.supply = this;
    stack.layers.push(this);
  }

  get revision(): Revision | undefined {
    return this.stack.isKept ? undefined : this.stack.revision;
  }

  catchUp(): void {
    const { stack } = this;
    if (stack.revision.isOver) stack.record.update!(stack);
  }

  stepsRound(advisors: readonly Advisor[]): readonly Step[] {
    const beans = beansOfAdvisors(this.chain);
    const names = advisors.flatMap((advisor) => beans.get(advisor) ?? []);
    return countingSteps(this.container, names);
  }

  /** The same layer round another object, in another stack. */
  copyInto(stack: ProxyStack, target: object | undefined): ProxyLayer {
    const subject = this.subject && (target ?? this.subject);
    return new ProxyLayer(this.container, stack, this.advised.copyFor(target), this.maker, this.chain, subject);
  }
}

/** The proxies that a bean has been given so far, while it is being made. */
interface GrowingStack {
  readonly stack: ProxyStack;
  /** The stack that each new layer is also copied into, round a look-alike of the bean. */
  standIn?: ProxyStack | undefined;
}

const records = new WeakMap<BeanDefinition, ProxyRecord>();

/** Kept on the creation itself: a WeakMap of so many short-lived keys slows every collection. */
class StackOfCreation extends PrivateFieldsOn {
  #growing: GrowingStack | undefined;

  static get(creation: Creation | undefined): GrowingStack | undefined {
    return creation && #growing in creation ? creation.#growing : undefined;
  }

  static set(creation: Creation, growing: GrowingStack): void {
    const holder = #growing in creation ? creation : new StackOfCreation(creation);
    holder.#growing = growing;
  }
}

export function recordOf(definition: BeanDefinition): ProxyRecord | undefined {
  return records.get(definition);
}

/** In a cycle, a bean is wrapped while another is the one being made. */
function creationOf(container: Container, definition: BeanDefinition): Creation | undefined {
  const current = currentCreation();
  if (current?.definition === definition) return current;
  return (
    current?.lineage().find((each) => each.definition === definition) ?? container.unfinishedSingleton(definition.name)
  );
}

/** Whether the bean that is being made has been given a proxy already. */
export function hasProxy(container: Container, definition: BeanDefinition): boolean {
  return StackOfCreation.get(creationOf(container, definition)) !== undefined;
}

function singletonHolding(creation: Creation | undefined): BeanDefinition | undefined {
  if (!creation || scopeOf(creation.definition) === 'prototype') return undefined;
  if (creation.store) return creation.store.scope === 'singleton' ? creation.definition : undefined;
  return creation.definition.owner === undefined ? undefined : singletonHolding(creation.parent);
}

/** Returns a stand-in for the layers to be copied into, if one is due. */
function putOnRecord(stack: ProxyStack, shape: Shape, creation: Creation | undefined): ProxyStack | undefined {
  const { definition, isProduct, record } = stack;
  records.set(definition, record);
  const holder = singletonHolding(creation);
  if (holder) {
    // An earlier one is from an attempt that failed.
    const others = record.kept.get(holder)?.filter((each) => each.isProduct !== isProduct) ?? [];
    record.kept.set(holder, [...others, stack]);
    return undefined;
  }
  if (record.standIns.has(shape) || record.standIns.size >= MOST_STAND_INS) return undefined;
  const standIn = new ProxyStack(definition, isProduct, record);
  record.standIns.set(shape, standIn);
  return standIn;
}

export interface ProxyOrder {
  readonly definition: BeanDefinition;
  readonly isProduct: boolean;
  readonly maker: ProxyMaker;
  readonly chain: readonly AdvisorWithOrigin[];
  readonly subject?: object;
}

/** A program may have asked a proxy bean for its product before the container did. */
function stackBeneath({ subject, definition, isProduct }: ProxyOrder): GrowingStack | undefined {
  const supply = stateOf(subject)?.advised.supply;
  return isProduct && supply instanceof ProxyLayer && supply.stack.definition === definition
    ? { stack: supply.stack }
    : undefined;
}

/** The stack that the next proxy of the bean which is being made goes onto. It has been on record before. */
export function stackInMaking(container: Container, model: StackModel): ProxyStack {
  const creation = creationOf(container, model.definition);
  const stack = StackOfCreation.get(creation)?.stack ?? new ProxyStack(model.definition, model.isProduct, model.record);
  if (creation && stack.layers.length === 0) StackOfCreation.set(creation, { stack });
  return stack;
}

/** Whether the bean that is being made is kept as a singleton, or as part of one. */
export function isBeingKept(container: Container, definition: BeanDefinition): boolean {
  return singletonHolding(creationOf(container, definition)) !== undefined;
}

/** Makes the proxy of a bean. `advised` has the chain's advisors already. */
export function makeLayer(container: Container, advised: Advised, order: ProxyOrder): object {
  const { definition, isProduct, maker, chain, subject } = order;
  const creation = creationOf(container, definition);
  const earlier = StackOfCreation.get(creation) ?? stackBeneath(order);
  const isKept = singletonHolding(creation) !== undefined;
  const made: GrowingStack = earlier ?? {
    stack: new ProxyStack(definition, isProduct, records.get(definition) ?? new ProxyRecord(), isKept),
  };
  const layer = new ProxyLayer(container, made.stack, advised, maker, chain, subject);
  layer.proxy = advised.makeProxy();
  if (creation) StackOfCreation.set(creation, made);
  container.stage.perform(() => {
    const { shape } = stateOf(layer.proxy)!;
    if (!earlier) made.standIn = putOnRecord(made.stack, shape, creation);
    if (!made.standIn) return;
    const { target } = advised.targeting;
    const copy = layer.copyInto(made.standIn, target && standInForBean(target));
    copy.proxy = createProxy(copy.advised, shape, undefined);
  });
  return layer.proxy;
}
