import { BeanweaveError } from '../../../errors.js';
import type { Invocation } from '../../advice/advice.js';
import { mayBePutOff, nameOfCall } from '../calls.js';

/** Fails a call as its caller expects it to fail: by a rejection, or at once. */
export function refuse(
  invocation: Invocation,
  code: 'BW_CIRCUIT_OPEN' | 'BW_RATE_LIMITED',
  reason: string,
  retryAfter: number,
): Promise<never> {
  const message = `The call to '${nameOfCall(invocation)}' was refused: ${reason}. Try again in ${retryAfter} ms.`;
  const error = Object.assign(new BeanweaveError(code, message), { retryAfter });
  if (mayBePutOff(invocation)) return Promise.reject(error);
  throw error;
}
