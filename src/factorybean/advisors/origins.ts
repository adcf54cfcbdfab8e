// Where the advisors of a proxy came from, for explanations.
import type { Advisor } from '../../aop/advisors/advisor.js';
import type { Advised } from '../../aop/proxy/advised.js';
import type { Place } from '../../problems.js';
import { NOTHING } from '../definitions/definition.js';
import { ProxyLayer } from './proxy-layers.js';

export interface Origin {
  /** A bean's name, or an aspect's with its method. */
  readonly name: string;
  readonly place: Place | undefined;
  /** The bean that has the advice, if one does. */
  readonly bean?: string | undefined;
  /** How it got to the proxy, if not by its own pointcut. */
  readonly via?: string | undefined;
  /** False for an aspect whose order is its bean's, and not given where it is declared. */
  readonly isOrderGiven?: boolean;
}

export interface AdvisorWithOrigin {
  readonly advisor: Advisor;
  readonly origin: Origin;
}

export function advisorsIn(chain: readonly AdvisorWithOrigin[]): Advisor[] {
  return chain.map(({ advisor }) => advisor);
}

function chainOf({ supply }: Advised): readonly AdvisorWithOrigin[] {
  supply?.catchUp();
  return supply instanceof ProxyLayer ? supply.chain : NOTHING;
}

/** Undefined for an advisor that a program added. `nth` tells apart the places of one that is listed more than once. */
export function originOf(advised: Advised, advisor: Advisor, nth: number): Origin | undefined {
  return chainOf(advised).filter((each) => each.advisor === advisor)[nth]?.origin;
}

export function originsOf(advised: Advised): Origin[] {
  return chainOf(advised).map(({ origin }) => origin);
}
