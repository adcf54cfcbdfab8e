import type { AdviceDeclaration } from '../../aop/aspects/advice-binding.js';
import { declareParents } from '../../aop/aspects/declare-parents.js';
import { AspectJExpressionPointcut } from '../../aop/pointcuts/expression-pointcut.js';
import { hasMethod } from '../../aop/shapes/roles.js';
import { methodKeysOf } from '../../aop/shapes/shape.js';
import { isConstructor, isType, type Type } from '../../aop/types/type.js';
import type { Place } from '../../problems.js';
import { BuiltInContext } from '../container/contracts/built-in-context.js';
import { namedBean } from '../container/contracts/named-bean.js';
import { isUnknown } from '../container/contracts/stage.js';
import { ready, type Task } from '../container/flow/flow.js';
import type { BeanDefinition, ClassName, Written } from '../definitions/definition.js';
import { standInFor } from '../stand-ins/stand-ins.js';
import { adviceCandidates, type PlacedAdvice } from './aspect-candidates.js';
import type { CandidateAdvisor } from './candidate.js';

export interface DeclaredAdvice extends Omit<AdviceDeclaration, 'method' | 'expression'> {
  readonly method: Written;
  /** Set where the type of the outcome is named by its module. */
  readonly outcomeClass: ClassName | undefined;
  /** An expression, or with `isReference` the name of a pointcut bean. */
  readonly pointcut: Written & { readonly isReference: boolean };
  readonly place: Place | undefined;
}

export interface DeclaredParents {
  readonly typesMatching: Written;
  readonly implementInterface: ClassName;
  readonly defaultImpl: ClassName | undefined;
  readonly delegateRef: Written | undefined;
  readonly place: Place | undefined;
}

export interface AspectDeclaration {
  readonly ref: Written | undefined;
  readonly order: number | undefined;
  readonly advice: readonly DeclaredAdvice[];
  readonly parents: readonly DeclaredParents[];
}

/** What `<aop:aspect>` stands for. */
export class DeclaredAspect {
  /** The aspect and its delegates, listed so that they count as references and are not advised themselves. */
  beanNames: readonly string[] = [];

  constructor(private readonly declaration: AspectDeclaration) {}

  *candidates(): Task<CandidateAdvisor[]> {
    const { ref, order, advice, parents } = this.declaration;
    const context = BuiltInContext.of(this);
    const { container } = context;
    const placed: PlacedAdvice[] = [];
    for (const each of advice) placed.push(...(yield* this.#resolve(context, each)));
    const named = ref && container.locate(ref.text);
    const aspect = named && { ...named, definition: named.container.registry.behind(named.definition) };
    const candidates = aspect ? yield* adviceCandidates(aspect, placed, { order, declaredBy: this }) : [];
    for (const each of parents) {
      try {
        candidates.push(...this.#introduction(context, each));
      } catch (error) {
        container.stage.recover(container.diagnostics.blame(error, context.definition, 'declare-parents', each.place));
      }
    }
    return candidates;
  }

  *#resolve(
    { container, definition }: BuiltInContext,
    { method, pointcut, place, outcomeClass, ...rest }: DeclaredAdvice,
  ): Task<PlacedAdvice[]> {
    if (outcomeClass && !outcomeClass.type) return [];
    const outcomeType = isType(outcomeClass?.type) ? outcomeClass.type : rest.outcomeType;
    const withExpression = (expression: string, pointcutPlace: Place | undefined): PlacedAdvice[] => [
      {
        declaration: { ...rest, method: method.text, expression, outcomeType },
        place,
        methodPlace: method.place,
        pointcutPlace,
      },
    ];
    if (!pointcut.isReference) return withExpression(pointcut.text, pointcut.place);
    const bean = yield* namedBean(container, definition, pointcut, `has the pointcut-ref '${pointcut.text}'`);
    const expression = bean instanceof AspectJExpressionPointcut ? bean.getExpression() : undefined;
    if (expression !== undefined)
      return withExpression(expression, BuiltInContext.of(bean as object).placeOf('expression'));
    const message = `'${pointcut.text}' is not a pointcut expression, which an aspect's advice needs.\nDeclare it with <aop:pointcut>.`;
    if (!isUnknown(bean))
      container.stage.recover(container.diagnostics.error('BW_INVALID_ASPECT', message, definition, pointcut.place));
    return [];
  }

  #introduction(
    context: BuiltInContext,
    { typesMatching, implementInterface, defaultImpl, delegateRef, place }: DeclaredParents,
  ): CandidateAdvisor[] {
    const { container, definition } = context;
    const [type, implementation] = [implementInterface.type, defaultImpl?.type];
    const needs = delegateRef && container.locate(delegateRef.text);
    if (!isType(type) || (!implementation && !needs)) return [];
    const declare = (mixin: object): CandidateAdvisor['matcher'] =>
      declareParents({ typesMatching: typesMatching.text, implementInterface: type }, mixin, container.blueprint.names);
    const warning = `The pattern '${typesMatching.text}' matches the class of no bean that lacks '${implementInterface.text}'.`;
    const onMatch = container.diagnostics.expectMatch(
      container.diagnostics.finding('BW_NOTHING_MATCHED', warning, definition, typesMatching.place),
    );
    const origin = { name: (defaultImpl ?? delegateRef)!.text, bean: delegateRef?.text, place };
    if (implementation) {
      container.stage.check(() => checkImplements(context, type, implementation, defaultImpl!));
      const matcher = declare(implementation);
      return [{ matcher, origin, complete: () => (onMatch(), ready(matcher)) }];
    }
    const complete = function* (): Task<CandidateAdvisor['matcher']> {
      onMatch();
      return declare(
        (yield* namedBean(
          container,
          definition,
          delegateRef!,
          `has the delegate-ref '${delegateRef!.text}'`,
        )) as object,
      );
    };
    return [{ matcher: declare({}), origin, needs, complete }];
  }
}

function checkImplements(
  { container, definition }: BuiltInContext,
  type: Type,
  implementation: unknown,
  { text, place }: ClassName,
): void {
  const model = isConstructor(implementation) ? standInFor(implementation) : {};
  const lacking = methodKeysOf(type).find(
    (key) => !hasMethod(model, key) && !container.stage.mayGainMethod(model, key),
  );
  if (lacking === undefined) return;
  const message = `'${text}' has no method '${String(lacking)}', which '${type.name}' asks for.`;
  throw container.diagnostics.error('BW_UNKNOWN_METHOD', message, definition, place);
}

/** The pointcut beans that a definition names, if it is an aspect's. */
export function pointcutsNamedBy({ className, args }: BeanDefinition): string[] {
  const given = className?.type === DeclaredAspect ? args[0]?.value : undefined;
  const advice = given?.kind === 'literal' ? (given.value as AspectDeclaration).advice : [];
  return advice.flatMap(({ pointcut }) => (pointcut.isReference ? pointcut.text : []));
}
