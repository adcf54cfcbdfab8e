// How to tell that a call is no longer wanted.
import { checkDeadline, currentDeadline } from '../lifetime/deadline.js';
import { ignore } from '../support/promises.js';
import { isObject } from '../types/type.js';
import type { Invocation } from '../advice/advice.js';
import { shutdownOf } from './calls.js';

function signalIn(argument: unknown): AbortSignal | undefined {
  if (argument instanceof AbortSignal) return argument;
  // No getter of the caller's is run to find it.
  const option: unknown = isObject(argument) && Object.getOwnPropertyDescriptor(argument, 'signal')?.value;
  return option instanceof AbortSignal ? option : undefined;
}

/** The signals that the caller gave, as arguments or as the `signal` of one. */
function signalsOf({ args }: Invocation): AbortSignal[] {
  return args.flatMap((argument) => signalIn(argument) ?? []);
}

export function isAbortError(error: unknown): boolean {
  return isObject(error) && (Reflect.get(error, 'name') === 'AbortError' || Reflect.get(error, 'code') === 'ABORT_ERR');
}

export function isAbortedByCaller(invocation: Invocation): boolean {
  return signalsOf(invocation).some(({ aborted }) => aborted);
}

/** Throws if the call's time is up, or its caller has aborted it. */
export function throwIfAborted(invocation: Invocation): void {
  checkDeadline();
  for (const signal of signalsOf(invocation)) signal.throwIfAborted();
}

/** Whether its time is up, its caller has aborted it, or its context is closing. */
export function isCalledOff(invocation: Invocation): boolean {
  if (currentDeadline()?.reason || shutdownOf(invocation)?.begun.reason) return true;
  return isAbortedByCaller(invocation);
}

/** Calls the listener for each of those as it happens, and at once if it has. Returns the way to stop listening. */
export function whenCalledOff(invocation: Invocation, listener: (reason: unknown) => void): () => void {
  const stops = [currentDeadline(), shutdownOf(invocation)?.begun].map((cutoff) => cutoff?.whenPassed(listener));
  for (const signal of signalsOf(invocation)) {
    const onAbort = (): void => listener(signal.reason);
    if (signal.aborted) onAbort();
    signal.addEventListener('abort', onAbort);
    stops.push(() => signal.removeEventListener('abort', onAbort));
  }
  return () => stops.forEach((stop) => stop?.());
}

/** Waits that long, unless the call is called off first. */
export async function pause(invocation: Invocation, milliseconds: number): Promise<void> {
  let wake = ignore;
  const woken = new Promise<void>((resolve) => (wake = () => resolve()));
  const timer = setTimeout(wake, milliseconds);
  const stopListening = whenCalledOff(invocation, wake);
  await woken;
  clearTimeout(timer);
  stopListening();
}
