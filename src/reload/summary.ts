// Lists the methods whose chains a reload changes.
import type { Step } from '../aop/advice/step.js';
import type { Advised } from '../aop/proxy/advised.js';
import { sitesOf } from '../aop/proxy/environment.js';
import { stateOf } from '../aop/proxy/state.js';
import { ignore } from '../aop/support/promises.js';
import { haveSameItems } from '../aop/support/same-items.js';
import type { Blueprint } from '../factorybean/container/contracts/blueprint.js';
import type { Container } from '../factorybean/container/contracts/container.js';
import { shownName, type BeanDefinition } from '../factorybean/definitions/definition.js';
import type { Registry } from '../factorybean/definitions/registry.js';
import type { AdvisorWithOrigin, Origin } from '../factorybean/advisors/origins.js';
import { ProxyLayer } from '../factorybean/advisors/proxy-layers.js';
import { rehearse } from '../factorybean/inspection/rehearsal/rehearsal.js';
import { hasNewAdvisors, type NextChain } from './next-chains.js';
import type { ChainChange, ReloadSummary } from './reload-summary.js';

/** One step of a chain, as far as it can differ. */
interface Link {
  readonly name: string;
  readonly identity: readonly unknown[];
}

interface Chained {
  readonly advised: Advised;
  readonly proxy: object;
  readonly chain: readonly AdvisorWithOrigin[];
}

type AdviceOf = (step: Step, origin: Origin) => unknown;

/** `layers` go from the inside out, and the links of each method from the outside in. */
function linksByMethod(layers: readonly Chained[], adviceOf: AdviceOf): Map<string, Link[]> {
  const links = new Map<string, Link[]>();
  for (const { advised, proxy, chain } of layers.toReversed()) {
    for (const site of sitesOf(stateOf(proxy)!.shape, advised.targeting.target, advised.environment)) {
      const own = chain.flatMap(({ advisor, origin }) =>
        advisor.stepsAt(site, advised.advisorAdapterRegistry).map((step) => ({
          name: origin.name,
          identity: [step.kind, step.name, adviceOf(step, origin), step.test && advisor.explainAt(site)],
        })),
      );
      links.set(site.method.name, [...(links.get(site.method.name) ?? []), ...own]);
    }
  }
  return links;
}

function areSame(before: readonly Link[], after: readonly Link[]): boolean {
  return (
    before.length === after.length && before.every((link, at) => haveSameItems(link.identity, after[at]!.identity))
  );
}

function differences(
  definition: BeanDefinition,
  before: Map<string, Link[]>,
  after: Map<string, Link[]>,
): ChainChange[] {
  const namesOf = (links: readonly Link[] = []): string[] => links.map(({ name }) => name);
  return [...new Set([...before.keys(), ...after.keys()])]
    .filter((method) => !areSame(before.get(method) ?? [], after.get(method) ?? []))
    .map((method) => ({
      bean: shownName(definition),
      method,
      before: namesOf(before.get(method)),
      after: namesOf(after.get(method)),
    }));
}

/** To be asked before the chains are applied. */
export function changesInProxies(chains: readonly NextChain[]): ChainChange[] {
  if (!chains.some(hasNewAdvisors)) return [];
  const receiverOf: AdviceOf = ({ receiver }) => receiver;
  const before = linksByMethod(
    chains.map(({ layer }) => layer),
    receiverOf,
  );
  const after = linksByMethod(
    chains.map(({ layer: { advised, proxy }, chain }) => ({ advised, proxy, chain })),
    receiverOf,
  );
  return differences(chains[0]!.layer.stack.definition, before, after);
}

function rehearsedLinks(rehearsal: Container, { name }: BeanDefinition, registry: Registry): Map<string, Link[]> {
  const supply = stateOf(rehearsal.now(rehearsal.bean(name)))?.advised.supply;
  const layers = supply instanceof ProxyLayer && supply.stack.definition.name === name ? supply.stack.layers : [];
  return linksByMethod(layers, (_step, { bean, name }) => (bean === undefined ? name : registry.find(bean)));
}

/** For the beans that have not been made, of which only rehearsals can tell. `registry` is the one from now on. */
export function changesInUnmade(
  unmade: readonly BeanDefinition[],
  running: Blueprint,
  next: Container,
  registry: Registry,
): ChainChange[] {
  if (unmade.length === 0) return [];
  const earlier = rehearse(running, ignore, 'inspect').container;
  return unmade.flatMap((definition) =>
    differences(
      definition,
      rehearsedLinks(earlier, definition, running.registry),
      rehearsedLinks(next, definition, registry),
    ),
  );
}

/** Beans of one definition that differ in class may each have the same change. */
export function summarize(changes: readonly ChainChange[], redact: (text: string) => string): ReloadSummary {
  const distinct = new Map(changes.map((change) => [JSON.stringify(change), change]));
  return {
    changed: Array.from(distinct.values(), ({ bean, method, before, after }) => ({
      bean: redact(bean),
      method,
      before: before.map(redact),
      after: after.map(redact),
    })),
  };
}
