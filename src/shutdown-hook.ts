// Closes contexts on SIGTERM and SIGINT. They share one listener, so that none ends the process while another is closing.
import type { BeanFactory } from './factorybean/container/lookup/bean-factory.js';
import type { Phases } from './factorybean/phases/phases.js';

const SIGNALS = ['SIGTERM', 'SIGINT'] as const;

const hooked = new Map<BeanFactory, Phases>();
let isSignalled = false;

function descendsFrom({ parent }: BeanFactory, ancestor: BeanFactory): boolean {
  return parent !== undefined && (parent === ancestor || descendsFrom(parent, ancestor));
}

/** Whether it closed well. A child context needs its parent's beans to the end. */
async function closeAfterChildren(container: BeanFactory, phases: Phases): Promise<boolean> {
  const children = [...hooked].filter(([other]) => descendsFrom(other, container));
  if (children.length > 0) await Promise.all(children.map((child) => closeAfterChildren(...child)));
  await phases.close().catch(container.diagnostics.warnOfDestruction);
  return phases.closed();
}

async function closeAll(): Promise<void> {
  const outcomes = await Promise.allSettled([...hooked].map((each) => closeAfterChildren(...each)));
  isSignalled = false;
  if (outcomes.every((outcome) => outcome.status === 'fulfilled' && outcome.value)) return;
  // What was left behind may keep the process alive. The warnings are printed before this runs.
  setImmediate(() => process.exit(1));
}

// A package manager passes on the signal that the terminal has already sent, so a second one means nothing new.
function onSignal(): void {
  if (isSignalled) return;
  isSignalled = true;
  void closeAll();
}

export function closeOnSignal(container: BeanFactory, phases: Phases): void {
  if (hooked.has(container) || phases.state === 'closed') return;
  if (hooked.size === 0) for (const signal of SIGNALS) process.on(signal, onSignal);
  hooked.set(container, phases);
  phases.whenClosed(() => {
    hooked.delete(container);
    if (hooked.size === 0) for (const signal of SIGNALS) process.off(signal, onSignal);
  });
}
