// Gets the objects that FactoryBeans make.
import { types } from 'node:util';
import { builtInOf } from '../../definitions/built-in.js';
import { NOTHING, propertyOf, scopeOf, shownName, type BeanDefinition } from '../../definitions/definition.js';
import { PRODUCE, REPETITION, type Producer } from '../contracts/extension-points.js';
import { sharesProduct, type FactoryBean } from '../contracts/factory-bean.js';
import { noteUnkeptBean } from '../contracts/unkept-beans.js';
import { callAndWait } from '../creation/user-calls.js';
import { productKey } from '../flow/bean-store.js';
import { Creation } from '../flow/creation.js';
import { cycleError, noteEarlyUse } from '../flow/cycles.js';
import { activeFlow, type Task } from '../flow/flow.js';
import { takeBegunBean } from '../flow/hand-over.js';
import type { BeanFactory } from './bean-factory.js';

function* produce(container: BeanFactory, creation: Creation, source: FactoryBean & Partial<Producer>): Task {
  try {
    const ownWay = source[PRODUCE]?.();
    const product = yield* ownWay ?? callAndWait(container, creation, source, 'getObject', [], types.isPromise);
    if (creation.early) return creation.early.bean;
    const bean = yield* container.processors.afterInitialization(product, creation, true);
    if (creation.store !== container.singletons)
      container.stage.perform(() => noteUnkeptBean(creation.definition, product, bean, true));
    const repetition = bean === product && ownWay ? source[REPETITION] : undefined;
    if (repetition) container.recipes.learnProduct(creation.definition, repetition, product as object);
    return bean;
  } catch (error) {
    const blamed = container.diagnostics.blame(error, creation.definition, 'getObject()', undefined, creation);
    return container.stage.recover(blamed);
  }
}

function* produceUnshared(container: BeanFactory, definition: BeanDefinition, source: FactoryBean): Task {
  const finished = takeBegunBean(definition)?.finished;
  if (finished) return finished.value;
  const flow = activeFlow();
  const unfinished = flow.makingPrototype(definition);
  if (unfinished)
    throw cycleError(unfinished, `'${shownName(definition)}' needs its own product to make that product.`);
  const creation = new Creation(definition);
  flow.prototypes.set(definition, creation);
  try {
    return yield* produce(container, creation, source);
  } finally {
    flow.prototypes.delete(definition);
    creation.end();
  }
}

export function* productOf(container: BeanFactory, definition: BeanDefinition, source: FactoryBean): Task {
  const { name, owner } = definition;
  const store = owner === undefined && scopeOf(definition) !== 'prototype' ? container.storeFor(definition) : undefined;
  const unfinished = store?.making.get(name);
  if (unfinished) {
    const reason = `The FactoryBean '${name}' has no product until it has its own properties. Declare the other beans before it.`;
    throw cycleError(unfinished, reason);
  }
  if (!store || !sharesProduct(container.stage, source)) return yield* produceUnshared(container, definition, source);
  const [key, flow] = [productKey(name), activeFlow()];
  const producing = store.making.get(key);
  if (producing && flow.holdsUp(producing)) {
    // A target may hold its own proxy: the library's factories can be entered again, and then still make only one.
    const { current } = flow;
    const again = current?.store && current.raw !== undefined ? (source as Partial<Producer>)[PRODUCE]?.() : undefined;
    if (!again) throw cycleError(producing, `'${name}' needs its own product to make that product.`);
    const product = yield* again;
    noteEarlyUse(producing);
    producing.early ??= {
      bean: yield* container.processors.afterInitialization(product, producing, true),
      receiver: name,
    };
    return producing.early.bean;
  }
  return yield* container.shared(store, key, definition, (creation) => produce(container, creation, source));
}

/** Starts the bean that a product stands for before its FactoryBean. Only in that order can it be given the product. */
export function* afterOriginal(container: BeanFactory, definition: BeanDefinition, makeFactory: Task): Task {
  const properties = definition.dependsOn.length === 0 ? definition.className?.builtIn?.standsFor : undefined;
  for (const property of properties ?? NOTHING) {
    const value = propertyOf(definition, property)?.value;
    const original = value?.kind === 'ref' && !value.inParent ? container.registry.own(value.name) : undefined;
    if (!original || original.abstract || builtInOf(original) || scopeOf(original) !== 'singleton') continue;
    if (!container.unfinishedSingleton(original.name)) yield container.instance(original);
  }
  return yield* makeFactory;
}
