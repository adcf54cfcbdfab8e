import type { ProxySettings } from '../../config/definitions/shared-creator.js';
import type { OneOrMany } from '../../config/document/document.js';

export interface AopSections {
  readonly aspectjAutoproxy?: boolean | AspectjAutoproxy;
  readonly aop?: OneOrMany<AopConfig>;
}

export type Order = number | string;

export interface AspectjAutoproxy extends ProxySettings {
  /** Regular expressions for the names of the aspect beans to use. */
  readonly include?: readonly string[];
}

export interface AopConfig extends ProxySettings {
  /** From id to expression. */
  readonly pointcuts?: Readonly<Record<string, string>>;
  readonly advisors?: readonly Advisor[];
  readonly aspects?: readonly Aspect[];
}

/** Exactly one of the two is present. */
export interface PointcutChoice {
  readonly pointcut?: string;
  readonly pointcutRef?: string;
}

export interface Advisor extends PointcutChoice {
  readonly id?: string;
  readonly adviceRef: string;
  readonly order?: Order;
}

export interface Aspect {
  readonly id?: string;
  /** Needed unless the aspect only declares parents. */
  readonly ref?: string;
  readonly order?: Order;
  readonly pointcuts?: Readonly<Record<string, string>>;
  readonly advice?: readonly AspectAdvice[];
  readonly declareParents?: readonly DeclareParents[];
}

/** Exactly one of the five kinds is present, and names the aspect's method. */
export interface AspectAdvice extends PointcutChoice {
  readonly before?: string;
  readonly after?: string;
  readonly afterReturning?: string;
  readonly afterThrowing?: string;
  readonly around?: string;
  readonly returning?: string;
  readonly throwing?: string;
  /** Limits after-returning or after-throwing advice to values or errors of this type. */
  readonly type?: string;
  /** Text may list several, separated by commas. */
  readonly argNames?: OneOrMany<string>;
}

/** Exactly one of `defaultImpl` and `delegateRef` is present. */
export interface DeclareParents {
  readonly typesMatching: string;
  readonly implementInterface: string;
  readonly defaultImpl?: string;
  readonly delegateRef?: string;
}
