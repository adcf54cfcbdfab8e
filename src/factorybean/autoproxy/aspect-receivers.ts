// Which instance of an aspect a bean's advice is called on.
import { ReceiverLookup } from '../../aop/advice/step.js';
import { PerInstanceAspect } from '../../aop/aspects/aspect-advisor.js';
import { declaredOrder, orderOfClass } from '../../aop/shapes/roles.js';
import type { Class } from '../../aop/types/type.js';
import type { Located } from '../container/contracts/container.js';
import { scopedProxyHint } from '../container/contracts/diagnostics.js';
import type { Task } from '../container/flow/flow.js';
import { convertText } from '../definitions/convert.js';
import { propertyOf, scopeOf, shownName, subjectOf, type BeanDefinition } from '../definitions/definition.js';
import { instanceFieldsOf } from '../stand-ins/instance-fields.js';
import type { BeanToAdvise } from './auto-proxy-creator.js';
import { UnfinishedAspect } from './unfinished-aspect.js';

interface AspectTraits {
  readonly isDecorated: boolean;
  /** The aspect is `perthis` or `pertarget`. */
  readonly hasPerClause: boolean;
  /** The order that its declaration gives. */
  readonly order: number | undefined;
}

interface Receiving {
  /** The aspect, or the way to find it. */
  readonly receiver: object;
  readonly order: number | undefined;
  /** Every advised bean has the same receiver. */
  readonly servesAll: boolean;
}

/** The order of an aspect that has no instance to ask. */
function orderOfDefinition(definition: BeanDefinition, type: Class): number | undefined {
  const value = propertyOf(definition, 'order')?.value;
  const written = value?.kind === 'text' ? convertText(value.text, 'number') : undefined;
  const given = value?.kind === 'literal' ? value.value : written;
  const order = given ?? instanceFieldsOf(type).fields.get('order')?.value;
  return typeof order === 'number' ? order : orderOfClass(type);
}

/** The first instance that is fetched serves from then on. */
function keeping(fetch: () => object): ReceiverLookup {
  let kept: object | undefined;
  return new ReceiverLookup(() => (kept ??= fetch()));
}

export class AspectReceivers {
  /** So that all pieces of advice on one bean share an instance. */
  readonly #bySubject = new WeakMap<BeanToAdvise, ReceiverLookup>();
  readonly #fetch = (): object => {
    const { container, definition } = this.aspect;
    const isCurrent = container.locate(definition.name)?.definition === definition;
    if (isCurrent) return container.now(container.bean(definition.name)) as object;
    // A reload has replaced it under a call that is still on its old chain.
    return (container.kept(definition) ?? container.now(container.makeUnkept(definition, []))) as object;
  };
  readonly #forEachCall = new ReceiverLookup(this.#fetch);

  constructor(
    private readonly aspect: Located,
    private readonly type: Class,
    private readonly traits: AspectTraits,
  ) {}

  /** The aspect, if it is a singleton that is finished. The bean that is being made then depends on it. */
  ready(): unknown {
    const { container, definition } = this.aspect;
    return container.readySingleton(definition.name);
  }

  *receiverFor(subject: BeanToAdvise): Task<Receiving> {
    const { container, definition } = this.aspect;
    const scope = scopeOf(definition);
    if (scope === 'singleton' && !container.needsUnfinished(definition)) {
      const receiver = (yield container.bean(definition.name)) as object;
      return { receiver, order: this.traits.order ?? declaredOrder(receiver), servesAll: true };
    }
    const order = this.traits.order ?? orderOfDefinition(definition, this.type);
    const isKeptByBean = scope === 'prototype' && this.traits.isDecorated;
    if (scope !== 'singleton' && !isKeptByBean) return { receiver: this.#forEachCall, order, servesAll: true };
    if (!this.#bySubject.has(subject)) {
      const receiver = isKeptByBean ? this.#ownOf(subject) : this.#unfinishedFor(subject, order);
      this.#bySubject.set(subject, receiver);
    }
    return { receiver: this.#bySubject.get(subject)!, order, servesAll: false };
  }

  #ownOf(subject: BeanToAdvise): ReceiverLookup {
    if (this.traits.hasPerClause) return new PerInstanceAspect(this.#fetch);
    this.aspect.container.stage.check(() => this.#refuseToKeepScoped(subject.definition));
    return keeping(this.#fetch);
  }

  #unfinishedFor(subject: BeanToAdvise, order: number | undefined): ReceiverLookup {
    const aspect = new UnfinishedAspect(this.aspect, subject.definition);
    if (this.traits.order === undefined) aspect.expectOrder(order);
    this.aspect.container.postponed.add(this.aspect.definition, () => aspect.finished());
    return aspect;
  }

  #refuseToKeepScoped(advised: BeanDefinition): void {
    const { container, definition } = this.aspect;
    if (scopeOf(advised) !== 'singleton') return;
    const needed = [...container.dependenciesOf(definition)];
    const scoped = needed.find((each) => container.blueprint.scopes.has(scopeOf(each)));
    if (!scoped) return;
    const message =
      `${subjectOf(definition)} is an aspect that the singleton '${shownName(advised)}' keeps, so it would keep the first ` +
      `'${scoped.name}' that it got, whose scope is '${scopeOf(scoped)}'.\n${scopedProxyHint(scoped.name)}`;
    throw container.diagnostics.error('BW_SCOPE_MISMATCH', message, definition);
  }
}
