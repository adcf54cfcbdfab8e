// Finds the beans that start and stop with their context, and the methods that do it. A rehearsal does so too.
import { innermostTarget } from '../../aop/shapes/marks.js';
import { hasMethod } from '../../aop/shapes/roles.js';
import { isObject } from '../../aop/types/type.js';
import { nearestWith, receiverOf } from '../advisors/receiver.js';
import type { Duty } from '../container/contracts/duty.js';
import { isFactoryBean } from '../container/contracts/factory-bean.js';
import { missingMethod } from '../container/creation/user-calls.js';
import type { Task } from '../container/flow/flow.js';
import type { BeanFactory } from '../container/lookup/bean-factory.js';
import { hasLifecycleShape, type PhasedBean } from '../container/lookup/phased-beans.js';
import {
  partsOf,
  scopeOf,
  shownName,
  subjectOf,
  type BeanDefinition,
  type ValueDefinition,
} from '../definitions/definition.js';

export interface Step {
  readonly receiver: object;
  readonly method: string;
}

export interface Participant {
  readonly definition: BeanDefinition;
  /** The object beneath any proxy, which tells one participant from another. */
  readonly target: object;
  readonly start: Step | undefined;
  readonly stop: Step | undefined;
  /** Its start is also one of its init methods, so making it has started it. */
  readonly startsWhenMade: boolean;
}

/** Whether the definition, or an inner bean of it, shows that it takes part before it has been made. */
function showsLifecycle(container: BeanFactory, definition: BeanDefinition): boolean {
  if (definition.lifecycle) return true;
  const mayHaveShape = definition.lifecycle === undefined && !definition.exported;
  const type = mayHaveShape ? container.types.classOf(definition) : undefined;
  if (typeof type === 'function' && hasLifecycleShape(type.prototype)) return true;
  const holdsOne = (value: ValueDefinition): boolean =>
    value.kind === 'bean'
      ? showsLifecycle(container, container.registry.merged(value.definition))
      : partsOf(value).some(holdsOne);
  const values = [...definition.args, ...definition.properties].map(({ value }) => value);
  return values.concat(definition.collection ?? []).some(holdsOne);
}

function* makeLazyOnes(container: BeanFactory): Task<void> {
  for (const definition of container.registry.definitions()) {
    const isUnmade = definition.lazyInit && !definition.abstract && !container.singletons.made.has(definition.name);
    if (isUnmade && scopeOf(definition) === 'singleton' && showsLifecycle(container, definition))
      yield container.instance(definition);
  }
}

function methodName({ lifecycle }: BeanDefinition, step: 'start' | 'stop'): string {
  return (lifecycle ? lifecycle[step]?.text : undefined) ?? step;
}

/** A FactoryBean that lacks the methods which its `lifecycle` names stands for its product. */
function* withMethods(container: BeanFactory, phased: PhasedBean): Task<PhasedBean> {
  const { definition, raw } = phased;
  const hasOwn = hasMethod(raw, methodName(definition, 'start')) || hasMethod(raw, methodName(definition, 'stop'));
  if (hasOwn || !isFactoryBean(raw) || definition.owner !== undefined) return phased;
  const product = yield container.bean(definition.name);
  return { definition, raw: product, bean: product };
}

function checkMethods({ stage, diagnostics }: BeanFactory, { definition, target, start, stop }: Participant): void {
  const { lifecycle } = definition;
  if (!lifecycle) return;
  const lacks = (step: Step | undefined, name: string): boolean => !step && !stage.mayGainMethod(target, name);
  for (const [role, step, named] of [
    ['start', start, lifecycle.start] as const,
    ['stop', stop, lifecycle.stop] as const,
  ]) {
    if (named && lacks(step, named.text))
      stage.recover(missingMethod(diagnostics, definition, target, `${role} method`, named));
  }
  if (lifecycle.start || lifecycle.stop || !lacks(start, 'start') || !lacks(stop, 'stop')) return;
  const message = `${subjectOf(definition)} has a 'lifecycle', but neither start() nor stop().\nName its methods, as in lifecycle: { start: open, stop: close }.`;
  stage.recover(diagnostics.error('BW_UNKNOWN_METHOD', message, definition, lifecycle.place));
}

function* participantOf(container: BeanFactory, phased: PhasedBean): Task<Participant> {
  const { definition, raw, bean, calledBack = [] } = yield* withMethods(container, phased);
  function* step(method: string): Task<Step | undefined> {
    const receiver = (yield* receiverOf(container, definition, bean, method)) ?? nearestWith(raw, method);
    return receiver && { receiver, method };
  }
  const target = innermostTarget(raw);
  const participant = {
    definition,
    target: isObject(target) ? target : (Object(target) as object),
    start: yield* step(methodName(definition, 'start')),
    stop: yield* step(methodName(definition, 'stop')),
    startsWhenMade: calledBack.includes(methodName(definition, 'start')),
  };
  checkMethods(container, participant);
  return participant;
}

/** One object may be several beans, such as a target and its proxy. Where one has a `lifecycle`, that counts. */
function distinct(all: readonly Participant[]): Participant[] {
  const kept = new Map<object, Participant[]>();
  const explicitFirst = all.toSorted((a, b) => Number(!a.definition.lifecycle) - Number(!b.definition.lifecycle));
  for (const each of explicitFirst) {
    const others = kept.get(each.target) ?? [];
    const repeats = (other: Participant): boolean =>
      !each.definition.lifecycle ||
      (other.start?.method === each.start?.method && other.stop?.method === each.stop?.method);
    if (!others.some(repeats)) kept.set(each.target, [...others, each]);
  }
  return all.filter((each) => kept.get(each.target)!.includes(each));
}

/** A built-in that stands for an element tells of its own work. */
export function dutiesOf({ definition, target, start, stop }: Participant): Duty[] {
  if (definition.internal) return [];
  const { phase, place = definition.place } = definition.lifecycle || {};
  const unwritten = hasMethod(target, 'getPhase') ? 'the phase that getPhase() gives' : 'the default phase';
  const inPhase = phase === undefined ? unwritten : `phase ${phase}`;
  return Object.entries({ starts: start, stops: stop }).flatMap(([verb, step]) =>
    step ? { bean: shownName(definition), method: step.method, when: `${verb} in ${inPhase}`, place } : [],
  );
}

/** In the order in which they were made. It makes the lazy singletons that take part. */
export function* participantsOf(container: BeanFactory): Task<Participant[]> {
  yield* makeLazyOnes(container);
  const all: Participant[] = [];
  // Making a proxy or a product may add to the list.
  for (const phased of container.phased) all.push(yield* participantOf(container, phased));
  return distinct(all);
}
