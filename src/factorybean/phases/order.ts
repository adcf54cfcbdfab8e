// The order in which beans start and stop: by phase, except that a dependency wins.
import { dependentsFirst } from '../container/flow/dependency-order.js';
import type { BeanDefinition } from '../definitions/definition.js';

/** The last to start, and the first to stop. */
export const DEFAULT_PHASE = Infinity;

export interface InPhase {
  readonly definition: BeanDefinition;
  readonly phase: number;
}

function byPhase<T extends InPhase>(all: readonly T[]): T[] {
  return all.toSorted((a, b) => Number(a.phase > b.phase) - Number(a.phase < b.phase));
}

/** The id of an inner bean is no name in its context, so another bean may have it too. */
function keyOf({ definition: { name, owner } }: InPhase): string {
  return owner === undefined ? name : `${owner}\0${name}`;
}

/** The container notes what an inner bean needs as its owner's needs, so it is taken to need all of those. */
function withInnerBeans(all: readonly InPhase[], edges: readonly string[]): string[] {
  const more: string[] = [];
  for (const inner of all) {
    const { owner } = inner.definition;
    if (owner === undefined) continue;
    more.push(keyOf(inner), owner);
    for (let at = 0; at < edges.length; at += 2) if (edges[at + 1] === owner) more.push(edges[at]!, keyOf(inner));
  }
  return edges.concat(more);
}

/** Each in its turn, but after those that the edges lead to from it, through whichever other beans. */
function arranged<T extends InPhase>(ranked: readonly T[], edges: readonly string[]): T[] {
  const byKey = new Map<string, T[]>();
  for (const each of ranked) byKey.set(keyOf(each), [...(byKey.get(keyOf(each)) ?? []), each]);
  const ranks = new Map([...byKey.keys()].map((key, rank) => [key, rank]));
  const pairs = Array.from({ length: edges.length / 2 }, (_, at) => [edges[2 * at]!, edges[2 * at + 1]!] as const);
  // Several that go ahead of their turn for the sake of one bean keep their order among themselves.
  pairs.sort(([, a], [, b]) => (ranks.get(a) ?? ranks.size) - (ranks.get(b) ?? ranks.size));
  return dependentsFirst([...byKey.keys()], pairs.flat()).flatMap((key) => byKey.get(key) ?? []);
}

/** `edges` is flat: a dependency, then the bean that depends on it. */
export function startOrder<T extends InPhase>(all: readonly T[], edges: readonly string[]): T[] {
  return arranged(byPhase(all), withInnerBeans(all, edges).reverse());
}

/** `running` is in the order in which they started. */
export function stopOrder<T extends InPhase>(running: readonly T[], edges: readonly string[]): T[] {
  return arranged(byPhase(running).reverse(), withInnerBeans(running, edges));
}
