import type { Advisor } from '../../aop/advisors/advisor.js';
import type { Ranked } from '../../aop/aspects/precedence.js';
import type { Located } from '../container/contracts/container.js';
import type { Task } from '../container/flow/flow.js';
import type { Origin } from '../advisors/origins.js';
import type { BeanToAdvise } from './auto-proxy-creator.js';

/** An advisor that can be matched before its advice is made, so that advice which matches nothing starts no bean. */
export interface CandidateAdvisor extends Pick<Ranked, 'piece'> {
  readonly matcher: Advisor;
  readonly origin: Origin;
  /** The bean that `complete` fetches. */
  readonly needs?: Located | undefined;
  /** The advisor for one proxy. There is none if a rehearsal cannot make it. */
  complete(subject: BeanToAdvise): Task<Advisor | undefined>;
}
