import type { Place } from '../../../problems.js';

/** A method that the container calls of its own accord, as `explain` and `graph` show it. */
export interface Duty {
  readonly bean: string;
  readonly method: string;
  /** A few words on when it is called, such as `on Placed`. */
  readonly when: string;
  /** Further lines, for `explain` alone. */
  readonly details?: readonly string[] | undefined;
  /** The other beans that the call needs, by their roles. */
  readonly uses?: readonly (readonly [role: string, bean: string])[];
  readonly place: Place | undefined;
}
