import { BeanweaveError } from '../../../errors.js';
import { showChain } from '../../../suggest.js';
import { scopeOf, shownName } from '../../definitions/definition.js';
import { pathTo, type Creation } from './creation.js';
import { activeFlow, Wait, type Task } from './flow.js';

const MOST_FULL_PATHS = 20;
const ONLY_SETTERS = 'Only singletons that receive each other through properties can form a cycle.';

/** Notes that the bean being made has been given an unfinished one. */
export function noteEarlyUse(unfinished: Creation): void {
  const { current, origin } = activeFlow();
  (current ?? origin)?.dependOn(unfinished);
}

/** Those that a finished bean holds, however indirectly, and that are still being made or have failed. */
export function unreadyPeersOf(creation: Creation): Creation[] {
  const reached = new Set(creation.unfinishedPeers);
  const isReady = ({ done, failure }: Creation): boolean => done && !failure;
  for (const peer of reached) {
    if (isReady(peer)) peer.unfinishedPeers?.forEach((next) => reached.add(next));
  }
  return [...reached].filter((peer) => !isReady(peer));
}

/** Waits until the whole cycle of a finished bean is ready, and fails with it. A lookup that is part of it cannot wait. */
export function* awaitCycle(creation: Creation): Task<void> {
  for (;;) {
    const peers = unreadyPeersOf(creation);
    const failure = peers.find((peer) => peer.failure)?.failure;
    if (failure) throw failure.error;
    const awaited = peers.find((peer) => !activeFlow().holdsUp(peer));
    if (!awaited) return peers.forEach(noteEarlyUse);
    yield new Wait(awaited.finished(), awaited);
  }
}

/**
 * Whether the way from an unfinished prototype to the bean being made leads through a bean that a scope keeps. That
 * bean is only made once, so it can have an instance of its own, as it would if it had been asked for first.
 */
export function passesKeptBean(prototype: Creation): boolean {
  const { current, origin } = activeFlow();
  const lineage = (current ?? origin)?.lineage() ?? [];
  return lineage.slice(0, Math.max(lineage.indexOf(prototype), 0)).some(({ store }) => store !== undefined);
}

/** For when the bean being made needs `needed`, which is itself waiting for it. */
export function cycleError(needed: Creation, reason?: string): BeanweaveError {
  const { current, origin } = activeFlow();
  // Thousands of beans may close the same cycle, and the whole path of each would take quadratic time.
  const isRepeat = ++needed.cycles > MOST_FULL_PATHS;
  const lineage = (isRepeat && current ? [current] : (current ?? origin)?.lineage()) ?? [];
  const start = lineage.indexOf(needed);
  const name = shownName(needed.definition);
  const path = [...pathTo(start < 0 ? [...lineage, needed] : lineage.slice(0, start + 1)), name];
  if (isRepeat) path.splice(1, 0, '...');
  const why =
    scopeOf(needed.definition) === 'prototype'
      ? `'${name}' is a prototype. ${ONLY_SETTERS}`
      : `'${name}' is needed before it can be constructed. ${ONLY_SETTERS}`;
  return new BeanweaveError(
    'BW_CIRCULAR_DEPENDENCY',
    `These beans need each other: ${showChain(path)}.\n${reason ?? why}`,
  );
}
