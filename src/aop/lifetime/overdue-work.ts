// A timeout hides the work beneath it from everything outside it, so it leaves word of that work here.

/** One piece of the work that is still running beneath a proxy, in a list from which any piece can leave at once. */
interface Overdue {
  readonly work: Promise<unknown>;
  /** Higher for work that became overdue later. */
  readonly serial: number;
  earlier: Overdue | undefined;
  later: Overdue | undefined;
}

const latestByProxy = new WeakMap<object, Overdue | undefined>();
let lastSerial = 0;

/** Notes work that goes on although its caller through this proxy has been given an error. */
export function noteOverdueWork(proxy: object, work: Promise<unknown>): void {
  const noted: Overdue = { work, serial: ++lastSerial, earlier: latestByProxy.get(proxy), later: undefined };
  if (noted.earlier) noted.earlier.later = noted;
  latestByProxy.set(proxy, noted);
  const forget = (): void => {
    const { earlier, later } = noted;
    if (earlier) earlier.later = later;
    if (later) later.earlier = earlier;
    else latestByProxy.set(proxy, earlier);
  };
  work.then(forget, forget);
}

/** A mark to give `overdueWorkSince` later. */
export function overdueMark(): number {
  return lastSerial;
}

/** The work beneath a proxy that has become overdue since the mark was taken, and is still running. */
export function overdueWorkSince(mark: number, proxy: object): Promise<unknown>[] {
  const found: Promise<unknown>[] = [];
  for (let next = latestByProxy.get(proxy); next && next.serial > mark; next = next.earlier) found.push(next.work);
  return found;
}

export function latestOverdueWork(proxy: object): Promise<unknown> | undefined {
  return latestByProxy.get(proxy)?.work;
}
