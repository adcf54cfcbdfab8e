// All that a call carries across `await`: its deadline, current proxy, open scopes, transactions and so on.
import { AsyncLocalStorage } from 'node:async_hooks';

// One for everything: on Node 20, each storage that is in use slows every promise of the process down.
const carried = new AsyncLocalStorage<readonly unknown[] | undefined>();
let slots = 0;

/** One value that a call carries. Each takes a slot for good, so make them as constants of a module. */
export class CallLocal<T> {
  readonly #slot = slots++;

  get(): T | undefined {
    return carried.getStore()?.[this.#slot] as T | undefined;
  }

  /** Runs `work`, and all that it starts, with this value. The other values stay as they are. */
  run<Result>(value: T | undefined, work: () => Result): Result {
    const outer = carried.getStore();
    if (outer?.[this.#slot] === value) return work();
    const values = outer ? outer.slice() : [];
    values[this.#slot] = value;
    return carried.run(values, work);
  }
}

type Leave = <Result>(work: () => Result) => Result;

const otherStorages = new Set<Leave>();
const tracers = new WeakSet<Leave>();

/** For what a call carries in a storage that cannot be this one, such as a tracer's. Returns the way to undo it. */
export function leaveOutsideCallsToo(leave: Leave): () => void {
  otherStorages.add(leave);
  return () => void otherStorages.delete(leave);
}

export function leaveTraceOutsideCalls(leave: Leave): void {
  tracers.add(leave);
  leaveOutsideCallsToo(leave);
}

export function mayBeInsideCall(): boolean {
  return otherStorages.size > 0 || carried.getStore() !== undefined;
}

function leaving<Result>(work: () => Result, keepsTrace: boolean): Result {
  let outside = carried.getStore() === undefined ? work : () => carried.run(undefined, work);
  for (const leave of otherStorages) {
    const inner = outside;
    if (!keepsTrace || !tracers.has(leave)) outside = () => leave(inner);
  }
  return outside();
}

/** Runs `work` with nothing of its caller's, as befits whatever is going to outlive the call. */
export function outsideCall<Result>(work: () => Result): Result {
  return leaving(work, false);
}

/** The same for a step that the call waits for, such as taking a connection, whose spans belong in the call's trace. */
export function outsideCallInTrace<Result>(work: () => Result): Result {
  return leaving(work, true);
}
