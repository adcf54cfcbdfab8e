import type { AdviceDeclaration } from '../../aop/aspects/advice-binding.js';
import { declareParents } from '../../aop/aspects/declare-parents.js';
import { AspectJExpressionPointcut } from '../../aop/pointcuts/expression-pointcut.js';
import { methodKeysOf } from '../../aop/proxy/shape.js';
import { hasMethod } from '../../aop/roles.js';
import { isConstructor, isType, type Type } from '../../aop/types/type.js';
import type { Place } from '../../problems.js';
import { Host } from '../built-ins/host.js';
import type { Task } from '../creation/flow.js';
import { namedBean } from '../creation/values.js';
import type { ClassName, Written } from '../definitions/definition.js';
import { standInFor } from '../rehearsal/stand-ins.js';
import { isUnknown } from '../stage.js';
import { adviceCandidates, type Piece } from './aspect-candidates.js';
import { ready, type Candidate } from './candidate.js';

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

  *candidates(): Task<Candidate[]> {
    const { ref, order, advice, parents } = this.declaration;
    const host = Host.of(this);
    const { factory } = host;
    const pieces: Piece[] = [];
    for (const each of advice) pieces.push(...(yield* this.#piece(host, each)));
    const named = ref && factory.locate(ref.text);
    const aspect = named && { ...named, definition: named.factory.registry.behindProxy(named.definition) };
    const candidates = aspect ? yield* adviceCandidates(aspect, pieces, { order, declaredBy: this }) : [];
    for (const each of parents) {
      try {
        candidates.push(...this.#introduction(host, each));
      } catch (error) {
        factory.stage.recover(factory.diagnostics.blame(error, host.definition, 'declare-parents', each.place));
      }
    }
    return candidates;
  }

  *#piece(
    { factory, definition }: Host,
    { method, pointcut, place, outcomeClass, ...rest }: DeclaredAdvice,
  ): Task<Piece[]> {
    if (outcomeClass && !outcomeClass.type) return [];
    const outcomeType = isType(outcomeClass?.type) ? outcomeClass.type : rest.outcomeType;
    const piece = (expression: string, pointcutPlace: Place | undefined): Piece[] => [
      {
        declaration: { ...rest, method: method.text, expression, outcomeType },
        place,
        methodPlace: method.place,
        pointcutPlace,
      },
    ];
    if (!pointcut.isReference) return piece(pointcut.text, pointcut.place);
    const bean = yield* namedBean(factory, definition, pointcut, `has the pointcut-ref '${pointcut.text}'`);
    const expression = bean instanceof AspectJExpressionPointcut ? bean.getExpression() : undefined;
    if (expression !== undefined) return piece(expression, Host.of(bean as object).placeOf('expression'));
    const message = `'${pointcut.text}' is not a pointcut expression, which an aspect's advice needs.\nDeclare it with <aop:pointcut>.`;
    if (!isUnknown(bean))
      factory.stage.recover(factory.diagnostics.error('BW_INVALID_ASPECT', message, definition, pointcut.place));
    return [];
  }

  #introduction(
    host: Host,
    { typesMatching, implementInterface, defaultImpl, delegateRef, place }: DeclaredParents,
  ): Candidate[] {
    const { factory, definition } = host;
    const [type, implementation] = [implementInterface.type, defaultImpl?.type];
    const needs = delegateRef && factory.locate(delegateRef.text);
    if (!isType(type) || (!implementation && !needs)) return [];
    const declare = (mixin: object): Candidate['matcher'] =>
      declareParents({ typesMatching: typesMatching.text, implementInterface: type }, mixin, factory.blueprint.names);
    const warning = `The pattern '${typesMatching.text}' matches the class of no bean that lacks '${implementInterface.text}'.`;
    const onMatch = factory.diagnostics.expectMatch(
      factory.diagnostics.finding('BW_NOTHING_MATCHED', warning, definition, typesMatching.place),
    );
    const origin = { name: (defaultImpl ?? delegateRef)!.text, bean: delegateRef?.text, place };
    if (implementation) {
      checkImplements(host, type, implementation, defaultImpl!);
      const matcher = declare(implementation);
      return [{ matcher, origin, complete: () => (onMatch(), ready(matcher)) }];
    }
    const complete = function* (): Task<Candidate['matcher']> {
      onMatch();
      return declare(
        (yield* namedBean(factory, definition, delegateRef!, `has the delegate-ref '${delegateRef!.text}'`)) as object,
      );
    };
    return [{ matcher: declare({}), origin, needs, complete }];
  }
}

function checkImplements(
  { factory, definition }: Host,
  type: Type,
  implementation: unknown,
  { text, place }: ClassName,
): void {
  if (!factory.stage.isRehearsal) return;
  const model = isConstructor(implementation) ? standInFor(implementation) : {};
  const lacking = methodKeysOf(type).find((key) => !hasMethod(model, key) && !factory.stage.mayGainMethod(model, key));
  if (lacking === undefined) return;
  const message = `'${text}' has no method '${String(lacking)}', which '${type.name}' asks for.`;
  throw factory.diagnostics.error('BW_UNKNOWN_METHOD', message, definition, place);
}
