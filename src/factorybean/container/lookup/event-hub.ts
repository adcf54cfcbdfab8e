import { outsideCall } from '../../../aop/lifetime/call-local.js';
import { innermostTarget } from '../../../aop/shapes/marks.js';
import { declaredOrder } from '../../../aop/shapes/roles.js';
import { catching } from '../../../aop/support/promises.js';
import { classOf, isObject } from '../../../aop/types/type.js';
import { BeanweaveError, messageOf } from '../../../errors.js';
import { builtInOf } from '../../definitions/built-in.js';
import { scopeOf, type BeanDefinition } from '../../definitions/definition.js';
import type { Audience, Events, MadeBean, Multicaster, Publication } from '../contracts/events.js';
import { standInForBean } from '../contracts/unkept-beans.js';
import { closedError } from '../flow/bean-store.js';
import { lastsAsLongAsContext, type Creation } from '../flow/creation.js';
import { runOrPromise } from '../flow/flow.js';
import type { BeanFactory } from './bean-factory.js';

type Work = () => void | Promise<void>;

const USUAL: Publication = {};

/** Where a context's events are published. It holds them back during the load, and hands them to the multicaster. */
export class EventHub implements Events, Audience {
  madeListeners: MadeBean[] = [];
  #multicaster: Multicaster | undefined;
  /** The multicaster's code, while it is being imported. */
  #loading: Promise<unknown> | undefined;
  /** What has to wait until every singleton is ready. */
  #early: Work[] | undefined = [];
  /** Publications during the load, which waits for them even if their publishers do not. */
  #underWay: Set<Promise<void>> | undefined = new Set();

  constructor(private readonly container: BeanFactory) {}

  /** Undefined where nothing listens. */
  get multicaster(): Multicaster | undefined {
    return (this.#multicaster ??= this.container.blueprint.multicasting?.create(this.container, this));
  }

  get hasListeners(): boolean {
    return this.madeListeners.length > 0 || this.multicaster?.hasListeners === true;
  }

  publishEvent(event: object): void | Promise<void> {
    if (!isObject(event) || typeof event === 'function')
      throw new BeanweaveError('BW_INVALID_ARGUMENT', 'publishEvent takes an object, such as new OrderPlaced().');
    if (this.container.isClosed) throw closedError();
    return this.#inLineage(event, USUAL);
  }

  announce(event: object): void {
    if (this.container.isClosed) return;
    const warn = (cause: unknown): void => {
      const message = `A listener of '${classOf(event).name}' failed: ${messageOf(cause)}`;
      this.container.diagnostics.warnAgain({
        code: 'BW_LISTENER_FAILED',
        message,
        cause,
      });
    };
    void catching(() => outsideCall(() => this.#inLineage(event, { isOwn: true })), warn);
  }

  /** For an event about this context, which a parent's listeners would take to be about theirs. */
  publishHere(event: object): void | Promise<void> {
    return this.#publish(event, { isOwn: true });
  }

  whenReady(work: Work): void | Promise<void> {
    if (!this.#early) return work();
    this.#early.push(work);
  }

  isDestroyed({ name, owner = name }: BeanDefinition): boolean {
    return this.container.singletons.destroyed?.has(owner) === true;
  }

  isInScope(definition: BeanDefinition): boolean {
    const { registry, scopes } = this.container;
    const scope = scopeOf(registry.behind(definition));
    return !scopes.names.has(scope) || scopes.active(scope) !== undefined;
  }

  /** Takes note of a bean or a product that listens, which the class in its definition may not have shown. */
  noteMade(creation: Creation, bean: unknown): void {
    const { definition } = creation;
    const raw = innermostTarget(creation.raw ?? bean);
    if (!this.container.blueprint.multicasting?.listens(raw) || definition.copyOf !== undefined) return;
    // A proxy bean's product only stands for another bean.
    if (builtInOf(definition) && !builtInOf(definition)!.isAdvisable) return;
    if (lastsAsLongAsContext(creation)) this.madeListeners.push({ definition, raw, bean });
    else if (definition.owner !== undefined || this.madeListeners.some((each) => each.definition === definition))
      return;
    else {
      const likeness = Object.defineProperty(standInForBean(raw as object), 'order', { value: declaredOrder(raw) });
      this.madeListeners.push({ definition, raw: likeness, bean: undefined });
    }
    this.#multicaster = undefined;
    if (!this.#early && !this.multicaster) void this.#load();
  }

  /** After a reload, which may have replaced advice that listens. */
  takeOver(made: readonly MadeBean[], retired: readonly BeanDefinition[]): void {
    const gone = new Set(retired.map(({ name }) => name));
    const kept = this.madeListeners.filter(({ definition: { name, owner = name } }) => !gone.has(owner));
    this.madeListeners = [...kept, ...made];
    this.#multicaster = undefined;
    if (made.length > 0 && !this.multicaster) void this.#load();
  }

  /** Once every singleton is ready: delivers what was published before that. */
  async open(): Promise<void> {
    if (!this.multicaster && this.#mayHaveListeners()) await this.#load();
    if (this.multicaster) await runOrPromise(this.multicaster.prepare());
    const early = this.#early ?? [];
    this.#early = undefined;
    for (const work of early) await work();
  }

  /** The end of the load. */
  async settle(): Promise<void> {
    while (this.#underWay?.size) await Promise.allSettled([...this.#underWay]);
    this.#underWay = undefined;
  }

  #mayHaveListeners(): boolean {
    const { registry, types, singletons, blueprint } = this.container;
    const showsOne = (definition: BeanDefinition): boolean => {
      const type = definition.abstract || singletons.made.has(definition.name) ? undefined : types.classOf(definition);
      return typeof type === 'function' && blueprint.multicasting?.listens(type.prototype) === true;
    };
    return this.madeListeners.length > 0 || [...registry.definitions()].some(showsOne);
  }

  #load(): Promise<unknown> | undefined {
    return (this.#loading ??= this.container.blueprint.multicasting?.load().then(() => (this.#loading = undefined)));
  }

  #inLineage(event: object, publication: Publication): void | Promise<void> {
    const { parent } = this.container;
    const here = this.#publish(event, publication);
    if (!parent || parent.isClosed) return here;
    return here
      ? here.then(() => parent.events.#inLineage(event, publication))
      : parent.events.#inLineage(event, publication);
  }

  #publish(event: object, publication: Publication): void | Promise<void> {
    if (this.#early) {
      const isEnlisted = this.multicaster?.enlist(event) ?? false;
      return this.whenReady(() => this.#publish(event, { ...publication, isEnlisted }));
    }
    const publishing = this.#loading
      ? this.#loading.then(() => this.#publish(event, publication))
      : this.multicaster?.publish(event, publication);
    const underWay = this.#underWay;
    if (!publishing || !underWay) return publishing;
    underWay.add(publishing);
    return publishing.finally(() => underWay.delete(publishing));
  }
}
