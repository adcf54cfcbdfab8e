// Which transaction the running code is in, for each data source.
import { CallLocal, waitersOfSharedWork } from '../../../aop/index.js';
import { provideTransactions } from '../../../seam/index.js';
import type { Call, TransactionStatus } from './call.js';
import type { Suspended } from './pool-watch.js';

export interface Frame {
  readonly source: object;
  /** Undefined where propagation has put the transaction aside. */
  readonly call: Call | undefined;
  /** The innermost call of each transaction that waits for this frame to end. */
  readonly suspended: readonly Call[];
}

export type Frames = readonly Frame[];

const NONE: Frames = [];
const current = new CallLocal<Frames>();

export function currentFrames(): Frames {
  return current.get() ?? NONE;
}

export function frameOf(source: object): Frame | undefined {
  for (const frame of currentFrames()) if (frame.source === source) return frame;
  return undefined;
}

/** The current frames, with this one as the latest and as the only one of its source. */
export function framesWith(frame: Frame): Frames {
  const frames = currentFrames();
  return frames.length === 0 ? [frame] : [...frames.filter(({ source }) => source !== frame.source), frame];
}

export function within<T>(frames: Frames, work: () => T): T {
  return current.run(frames, work);
}

/** What a frame that does not take part in this one's transaction has to put aside. */
export function suspendedBy(frame: Frame | undefined): readonly Call[] {
  if (!frame) return [];
  return [...frame.suspended, ...(frame.call ? [frame.call] : [])].filter(({ level }) => level.isOpen);
}

function transactionsOf(source: object): readonly object[] {
  return suspendedBy(frameOf(source)).map(({ level }) => level.transaction);
}

/** The transactions that wait for the running code although it is not their own: it is making a lazy bean, say. */
export function waitingForSharedWork(source: object): Suspended | undefined {
  const waiters = waitersOfSharedWork(() => transactionsOf(source));
  return waiters && (() => waiters().flat());
}

/** The transactions that cannot end while the running code waits for a connection. */
export function heldUp(source: object): Suspended | undefined {
  const [own, others] = [transactionsOf(source), waitingForSharedWork(source)];
  return own.length === 0 ? others : () => [...own, ...(others?.() ?? [])];
}

/** The transaction that the running code is in, or `undefined`. With several managers it is the innermost. */
export function currentTransaction(): TransactionStatus | undefined {
  return currentFrames().findLast(({ call }) => call?.level.isOpen)?.call?.status;
}

provideTransactions(() => currentFrames().flatMap(({ call }) => (call?.level.isOpen ? call.part : [])));
