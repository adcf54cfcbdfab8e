import type { OneOrMany } from '../../seam/index.js';

export const PHASES = ['BEFORE_COMMIT', 'AFTER_COMMIT', 'AFTER_ROLLBACK', 'AFTER_COMPLETION'] as const;

/** When a transactional listener runs, in the transaction in which the event was published. */
export type TransactionPhase = (typeof PHASES)[number];

export interface EventSections {
  readonly listeners?: OneOrMany<ListenerEntry>;
}

export interface ListenerEntry {
  /** The class of the events. */
  readonly event: string;
  readonly ref: string;
  readonly method: string;
  /** With one, the listener is transactional. */
  readonly phase?: string;
  readonly condition?: string;
  readonly order?: number | string;
  readonly fallbackExecution?: boolean | string;
}
