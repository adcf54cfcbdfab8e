// Has replaced advice hand what it has counted to the advice that takes its place.
import { TAKE_OVER } from '../aop/advice/abilities.js';
import { innermostTarget } from '../aop/shapes/marks.js';
import { hasMethod } from '../aop/shapes/roles.js';
import type { AdvisorWithOrigin } from '../factorybean/advisors/origins.js';
import type { Container } from '../factorybean/container/contracts/container.js';
import type { Changes } from './changes.js';
import type { NextChain } from './next-chains.js';

type Pair = readonly [successor: unknown, predecessor: unknown];

/** For advice that has no name of its own or is a prototype, such as an inner bean of an advisor. */
function pairsIn({ layer, chain }: NextChain): Pair[] {
  const earlier = (name: string): AdvisorWithOrigin | undefined =>
    layer.chain.find(({ origin }) => origin.name === name);
  return chain.map(({ advisor, origin }) => [advisor.advice, earlier(origin.name)?.advisor.advice]);
}

/** Call it before the running container has taken the new beans, and its proxies their new chains. */
export function handOverCounts(
  running: Container,
  staging: Container,
  { renewed }: Changes,
  chains: readonly NextChain[],
): void {
  const singletons = [...renewed].flatMap((definition): Pair[] => {
    const namesake = running.registry.own(definition.name);
    return namesake ? [[staging.kept(definition), running.kept(namesake)]] : [];
  });
  const adviceIn = (chain: readonly AdvisorWithOrigin[]): unknown[] => chain.map(({ advisor }) => advisor.advice);
  const before = new Set(chains.flatMap(({ layer }) => adviceIn(layer.chain)));
  const after = new Set(chains.flatMap(({ chain }) => adviceIn(chain)));
  const paired = new Set<unknown>();
  for (const [successor, predecessor] of [...singletons, ...chains.flatMap(pairsIn)]) {
    const isReplacement = predecessor !== undefined && !before.has(successor) && !after.has(predecessor);
    const heir = innermostTarget(successor);
    if (!isReplacement || paired.has(successor) || paired.has(predecessor) || !hasMethod(heir, TAKE_OVER)) continue;
    paired.add(successor).add(predecessor);
    heir[TAKE_OVER](innermostTarget(predecessor));
  }
}
