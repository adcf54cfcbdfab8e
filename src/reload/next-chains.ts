// Works out the advice that a bean's proxies are to have, and gives it to them.
import { isDeepStrictEqual } from 'node:util';
import { AspectAdvisor } from '../aop/aspects/aspect-advisor.js';
import { outsideCall } from '../aop/lifetime/call-local.js';
import { haveSameItems } from '../aop/support/same-items.js';
import { BuiltInContext } from '../factorybean/container/contracts/built-in-context.js';
import type { Container } from '../factorybean/container/contracts/container.js';
import type { Task } from '../factorybean/container/flow/flow.js';
import type { BeanDefinition } from '../factorybean/definitions/definition.js';
import { resolveEntry } from '../factorybean/advisors/interceptor-names.js';
import { advisorsIn, type AdvisorWithOrigin, type Origin } from '../factorybean/advisors/origins.js';
import type { FactoryAdvice, ProxyLayer, ProxyMaker, ProxyStack } from '../factorybean/advisors/proxy-layers.js';
import { AutoProxyCreator } from '../factorybean/autoproxy/auto-proxy-creator.js';

export interface NextChain {
  readonly layer: ProxyLayer;
  maker: ProxyMaker;
  chain: AdvisorWithOrigin[];
  /** The auto-proxy creators that have advice in the chain. */
  readonly creators: AutoProxyCreator[];
}

/** What has changed in a proxy bean's own definition. */
export type FactoryUpdate = (advice: FactoryAdvice) => FactoryAdvice;

export function creatorsOf({ processors }: Container): AutoProxyCreator[] {
  return processors.wrappers.filter((wrapper) => wrapper instanceof AutoProxyCreator);
}

/** At a start, a bean is made without advice that depends on it, and is warned of. Only an aspect can do otherwise. */
function wouldMiss(container: Container, definition: BeanDefinition, { advisor, origin }: AdvisorWithOrigin): boolean {
  const advice =
    origin.bean === undefined || advisor instanceof AspectAdvisor ? undefined : container.locate(origin.bean);
  const bean = container.registry.own(definition.owner ?? definition.name);
  return advice !== undefined && bean !== undefined && advice.container.dependenciesOf(advice.definition).has(bean);
}

/** What a creator has for a bean whose chain is `present`. */
export function* adviceFrom(
  creator: AutoProxyCreator,
  bean: object,
  { definition, isProduct }: Pick<ProxyStack, 'definition' | 'isProduct'>,
  present: readonly AdvisorWithOrigin[],
): Task<AdvisorWithOrigin[]> {
  const { container } = BuiltInContext.of(creator);
  const chain = (yield* creator.chainFor(bean, definition, isProduct)) ?? [];
  const isPresent = ({ name }: Origin): boolean => present.some(({ origin }) => origin.name === name);
  return chain.filter((entry) => isPresent(entry.origin) || !wouldMiss(container, definition, entry));
}

function* listedAdvice(
  context: BuiltInContext,
  { advised }: ProxyLayer,
  { names, own }: FactoryAdvice,
): Task<AdvisorWithOrigin[]> {
  const chain = [...own];
  for (const name of names) chain.push(...(yield* resolveEntry(context, advised.advisorAdapterRegistry, name)));
  return chain;
}

/** Only a definition that is kept has the very same place. An introduction's state is worth keeping even if it has not. */
function isSameAdvice(running: AdvisorWithOrigin, next: AdvisorWithOrigin): boolean {
  if (running.origin.name !== next.origin.name) return false;
  const isPerTargetMixin = next.origin.bean === undefined && next.advisor.introduces().length > 0;
  if (isPerTargetMixin) return isDeepStrictEqual(running.advisor.introduces(), next.advisor.introduces());
  return running.origin.place !== undefined && running.origin.place === next.origin.place;
}

/** An advisor that has not changed stays, since one that is a prototype has this proxy's state. */
function keepingUnchanged(
  running: readonly AdvisorWithOrigin[],
  next: readonly AdvisorWithOrigin[],
): AdvisorWithOrigin[] {
  const unused = [...running];
  return next.map((entry) => {
    const at = unused.findIndex((each) => isSameAdvice(each, entry));
    return at < 0 ? entry : { advisor: unused.splice(at, 1)[0]!.advisor, origin: entry.origin };
  });
}

/** The advice of a creator that has no proxy in the stack goes round the chain of the nearest one beneath. */
export function* nextChains(container: Container, stack: ProxyStack, update?: FactoryUpdate): Task<NextChain[]> {
  const { definition, layers } = stack;
  const chains = layers.map((layer): NextChain => ({ layer, maker: layer.maker, chain: [], creators: [] }));
  const innermost = chains[0]!;
  if (typeof innermost.maker !== 'string') {
    innermost.maker = update?.(innermost.maker) ?? innermost.maker;
    innermost.chain = yield* listedAdvice(new BuiltInContext(container, definition), innermost.layer, innermost.maker);
  }
  let position = 0;
  for (const creator of creatorsOf(container)) {
    const { name } = BuiltInContext.of(creator).definition;
    position = Math.max(
      position,
      layers.findIndex(({ maker }) => maker === name),
    );
    const next = chains[position]!;
    const advice = yield* adviceFrom(creator, next.layer.subject ?? next.layer.proxy, stack, next.layer.chain);
    next.chain.unshift(...advice);
    if (advice.length > 0) next.creators.push(creator);
  }
  for (const next of chains) next.chain = keepingUnchanged(next.layer.chain, next.chain);
  return chains;
}

export function hasNewAdvisors({ layer, chain }: NextChain): boolean {
  return !haveSameItems(advisorsIn(chain), advisorsIn(layer.chain));
}

/** Flags are only ever turned on, since a program or a proxy bean may have asked for them too. */
function flagsToSet({ layer, creators }: NextChain): ('exposeProxy' | 'opaque' | 'frozen')[] {
  const flags = ['exposeProxy', 'opaque', 'frozen'] as const;
  return flags.filter((flag) => !layer.advised[flag] && creators.some((creator) => creator[flag]));
}

export function isChanged(next: NextChain): boolean {
  return hasNewAdvisors(next) || flagsToSet(next).length > 0;
}

/** Gives each layer its next chain, and returns the layers whose advisors have changed. */
export function applyChains(chains: readonly NextChain[]): ProxyLayer[] {
  const changed = new Set(chains.filter(hasNewAdvisors));
  for (const next of chains) {
    const { layer, maker, chain } = next;
    const replaced = advisorsIn(layer.chain);
    layer.maker = maker;
    layer.chain = chain;
    for (const flag of flagsToSet(next)) layer.advised[flag] = true;
    if (changed.has(next)) layer.advised.reconfigureAdvisors(replaced, advisorsIn(chain));
  }
  return Array.from(changed, ({ layer }) => layer);
}

/** For the proxies that the container does not hold, each of which is brought up to date when it is next used. */
export function updateOnUse(container: Container, update: FactoryUpdate | undefined): (stack: ProxyStack) => void {
  return (stack) => {
    const { revision } = stack;
    // Working the chains out looks at these very proxies.
    stack.revision = stack.record.revision;
    try {
      const chains = outsideCall(() => container.now(nextChains(container, stack, update)));
      for (const layer of applyChains(chains)) layer.advised.announceChange();
    } catch (error) {
      stack.revision = revision;
      throw error;
    }
  };
}
