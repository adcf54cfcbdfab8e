// Turns an aspect, declared in a file or by decorators, into candidate advisors.
import type { Advisor } from '../../aop/advisors/advisor.js';
import { bindAdvice, type AdviceDeclaration } from '../../aop/aspects/advice-binding.js';
import { AspectAdvisor, type PerInstanceAspect } from '../../aop/aspects/aspect-advisor.js';
import { adviceMethod, adviceOf, instantiationOf, introductionsOf } from '../../aop/aspects/decorated-aspect.js';
import { hasMethod } from '../../aop/shapes/roles.js';
import { inheritedMethod } from '../../aop/types/method.js';
import { classOf, isObject, type Class } from '../../aop/types/type.js';
import { BeanweaveError } from '../../errors.js';
import type { Place } from '../../problems.js';
import type { Located } from '../container/contracts/container.js';
import { isFactoryClass } from '../container/contracts/factory-bean.js';
import { isUnknown } from '../container/contracts/stage.js';
import { ready, type Task } from '../container/flow/flow.js';
import { scopeOf, shownName, subjectOf } from '../definitions/definition.js';
import { standInFor } from '../stand-ins/stand-ins.js';
import { AspectReceivers } from './aspect-receivers.js';
import type { BeanToAdvise } from './auto-proxy-creator.js';
import type { CandidateAdvisor } from './candidate.js';

/** An advice method of an aspect, with the places that its problems are shown at. */
export interface PlacedAdvice {
  readonly declaration: AdviceDeclaration;
  readonly place: Place | undefined;
  readonly methodPlace?: Place | undefined;
  readonly pointcutPlace?: Place | undefined;
}

interface AspectOptions {
  readonly order?: number | undefined;
  /** Set for an aspect in a file. */
  readonly declaredBy?: object;
}

/** An object that has the aspect's methods: the bean itself only where its class does not show them. */
function* modelOf(
  { container, definition }: Located,
  methods: readonly string[],
): Task<{ type: Class; instance?: object } | undefined> {
  const predicted = container.types.classOf(definition);
  const type = typeof predicted === 'function' && !isFactoryClass(predicted) ? predicted : undefined;
  if (type && methods.every((method) => inheritedMethod(type, method))) return { type };
  const isOnDemand = scopeOf(definition) !== 'singleton' && scopeOf(definition) !== 'prototype';
  const standIn = type && standInFor(type);
  // Making it now would make the beans that it holds before its advice is known.
  const holdsBeans = container.dependenciesOf(definition).size > 1;
  const willDo = isOnDemand || (holdsBeans && methods.every((method) => hasMethod(standIn, method)));
  const instance = standIn && willDo ? standIn : yield container.bean(definition.name);
  return isUnknown(instance)
    ? undefined
    : { type: classOf(Object(instance) as object), instance: isObject(instance) ? instance : undefined };
}

export function* adviceCandidates(
  aspect: Located,
  advice: readonly PlacedAdvice[],
  { order, declaredBy }: AspectOptions,
): Task<CandidateAdvisor[]> {
  const { container, definition } = aspect;
  const { stage, diagnostics, blueprint } = container;
  const model = yield* modelOf(
    aspect,
    advice.map(({ declaration }) => declaration.method),
  );
  if (!model) return [];
  const { type, instance } = model;
  const name = shownName(definition);
  const instantiation = declaredBy ? undefined : instantiationOf(type, blueprint.names);
  if (instantiation && scopeOf(definition) !== 'prototype') {
    const message = `${subjectOf(definition)} is a perthis or pertarget aspect, so it must be a prototype.\nSet scope="prototype".`;
    throw diagnostics.error('BW_INVALID_ASPECT', message, definition);
  }
  const receivers = new AspectReceivers(aspect, type, {
    isDecorated: !declaredBy,
    hasPerClause: instantiation !== undefined,
    order,
  });

  function candidate(
    matcher: Advisor,
    origin: CandidateAdvisor['origin'],
    bind: (receiver: object) => Advisor,
  ): CandidateAdvisor {
    let kept: Advisor | undefined;
    let latest: { readonly receiver: object; readonly advisor: Advisor } | undefined;
    function* complete(subject: BeanToAdvise): Task<Advisor | undefined> {
      if (kept) return kept;
      // Until nothing is being made, each bean has to be noted as one that depends on the aspect.
      if (latest && !container.isIdle && latest.receiver === receivers.ready()) return latest.advisor;
      const { receiver, order, servesAll } = yield* receivers.receiverFor(subject);
      const advisor = bind(receiver);
      advisor.order = order;
      if (servesAll) latest = { receiver, advisor };
      if (servesAll && container.isIdle) kept = advisor;
      return advisor;
    }
    return { matcher, origin, complete };
  }

  const candidates = advice.flatMap(({ declaration, place, methodPlace = place, pointcutPlace = place }) => {
    let blamed = methodPlace;
    try {
      const fn = adviceMethod(type, instance, declaration.method);
      blamed = place;
      const bound = bindAdvice(declaration, {
        aspect: type,
        fn,
        names: blueprint.names,
        observer: diagnostics.observer(definition, pointcutPlace),
      });
      const made = candidate(
        new AspectAdvisor(bound),
        { name: `${name}.${declaration.method}`, bean: name, place, isOrderGiven: order !== undefined },
        (receiver) => new AspectAdvisor(bound, receiver),
      );
      return { ...made, piece: declaredBy && { aspect: declaredBy, kind: declaration.kind } };
    } catch (error) {
      const mayAppearLater =
        error instanceof BeanweaveError &&
        error.code === 'BW_UNKNOWN_METHOD' &&
        stage.mayGainMethod(instance, declaration.method);
      if (!mayAppearLater)
        stage.recover(diagnostics.blame(error, definition, `binding '${declaration.method}'`, blamed));
      return [];
    }
  });
  if (!instantiation) return candidates;
  const origin = { name: `the making of ${name}`, place: definition.place };
  return [
    candidate(instantiation(), origin, (receiver) => instantiation(receiver as PerInstanceAspect)),
    ...candidates,
  ];
}

export function* decoratedCandidates(aspect: Located, type: Class): Task<CandidateAdvisor[]> {
  const { container, definition } = aspect;
  const { place } = definition;
  const advice = yield* adviceCandidates(
    aspect,
    adviceOf(type).map((declaration) => ({ declaration, place })),
    {},
  );
  const origin = { name: shownName(definition), bean: shownName(definition), place };
  const introductions = introductionsOf(type, container.blueprint.names).map((matcher) => ({
    matcher,
    origin,
    complete: () => ready(matcher),
  }));
  return [...advice, ...introductions];
}
