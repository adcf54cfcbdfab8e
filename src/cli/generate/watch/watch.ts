// Makes the module again whenever something that it depends on has changed.
import { setTimeout as sleep } from 'node:timers/promises';
import { BeanweaveError } from '../../../errors.js';
import { showPath } from '../../../problems.js';
import { printRefusal } from '../../load.js';
import { paintOut, print, printError } from '../../terminal.js';
import { CompilerCache } from '../compiler/cache.js';
import type { Compiler } from '../compiler/find-compiler.js';
import { Inputs, type Changes } from './inputs.js';

/** Resolves to the status that a single run would exit with. */
type Round = (cache: CompilerCache) => Promise<number>;

const SHORTEST_PAUSE = 100;
/** In a large project the pause grows, so that looking for changes takes a fiftieth of one core. */
const PAUSE_PER_LOOK = 50;
/** An editor or a checkout writes in several steps. A file that never stops changing must not put the round off for good. */
const SETTLING = { pause: 30, mostLooks: 20 };

function cpuMilliseconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

async function firstChanges(inputs: Inputs): Promise<Changes> {
  // Other threads may still be tidying up after a round, so the cheapest look is the true cost of one.
  for (let cost = Infinity; ;) {
    const start = cpuMilliseconds();
    const changes = inputs.takeChanges();
    if (changes) return changes;
    const isFirst = cost === Infinity;
    cost = Math.min(cost, cpuMilliseconds() - start);
    await sleep(isFirst ? SHORTEST_PAUSE : Math.max(SHORTEST_PAUSE, cost * PAUSE_PER_LOOK));
  }
}

async function takeUpChanges(inputs: Inputs, cache: CompilerCache): Promise<void> {
  let changes: Changes | undefined = await firstChanges(inputs);
  for (let looks = 1; changes; looks++) {
    cache.forget(changes.files, changes.hasMoved);
    if (looks === SETTLING.mostLooks) return;
    await sleep(SETTLING.pause);
    changes = inputs.takeChanges();
  }
}

async function succeeds(round: Round, cache: CompilerCache): Promise<boolean> {
  try {
    return (await round(cache)) === 0;
  } catch (error) {
    if (error instanceof BeanweaveError) printRefusal(error);
    else printError(error instanceof Error ? (error.stack ?? error.message) : String(error));
    return false;
  }
}

/** Only a signal ends it. `root` is the project's folder, and `out` the module. */
export async function watch(ts: Compiler, root: string, out: string, round: Round): Promise<never> {
  const inputs = new Inputs(root, out);
  const cache = new CompilerCache(ts, inputs.add);
  for (;;) {
    const isMade = await succeeds(round, cache);
    inputs.acceptOutput();
    if (!isMade) print(`${showPath(out)}: ${paintOut('red', 'left as it was')}, until the next change`);
    await takeUpChanges(inputs, cache);
  }
}
