import type { ErrorCode } from '../../errors.js';
import type { Place } from '../../problems.js';

/** Something that is wrong with one method's advice. Faults with the same `key` make one warning together. */
export interface AdviceFault {
  readonly code: ErrorCode;
  readonly key: string;
  readonly place: Place | undefined;
  readonly bean: string;
  readonly method: string;
  /** `methods` lists all that it holds for, as in "'users.find' and 'users.save'". */
  readonly describe: (methods: string) => string;
}
