// Spares the beans of a prototype or a request scope the search for their advice, once that is known to be the same.
import { DefaultPointcutAdvisor, type Advisor } from '../../aop/advisors/advisor.js';
import type { Advised } from '../../aop/proxy/advised.js';
import { ProxyCopier } from '../../aop/proxy/proxy-copier.js';
import { stateOf, type UnbuiltAdvised } from '../../aop/proxy/state.js';
import { BuiltInContext } from '../container/contracts/built-in-context.js';
import type { Container } from '../container/contracts/container.js';
import type { Rewrap } from '../container/contracts/extension-points.js';
import { scopeOf } from '../definitions/definition.js';
import type { Registry } from '../definitions/registry.js';
import type { AdvisorWithOrigin } from './origins.js';
import { ProxyLayer, ProxyStack, stackInMaking, type ProxyMaker, type StackModel } from './proxy-layers.js';

function isSameAdvisor(a: Advisor, b: Advisor): boolean {
  if (a === b) return true;
  if (a.constructor !== b.constructor || a.advice !== b.advice || !(a instanceof DefaultPointcutAdvisor)) return false;
  // The container wraps an advice bean in a new advisor for each proxy.
  return a.pointcut === (b as DefaultPointcutAdvisor).pointcut && !BuiltInContext.has(a);
}

function isFromSingleton(container: Container, { origin }: AdvisorWithOrigin): boolean {
  const source = origin.bean === undefined ? undefined : container.locate(origin.bean);
  return !source || scopeOf(source.definition) === 'singleton';
}

/** Gives further objects the same proxy layer as one of their definition has had. */
export class LayerCopier {
  readonly #model: StackModel;
  readonly #registry: Registry;
  readonly #maker: ProxyMaker;
  readonly #chain: readonly AdvisorWithOrigin[];
  readonly #hasSubject: boolean;

  constructor(
    private readonly container: Container,
    private readonly proxies: ProxyCopier,
    { stack, maker, chain, subject }: ProxyLayer,
  ) {
    this.#model = { definition: stack.definition, isProduct: stack.isProduct, record: stack.record };
    this.#registry = container.registry;
    this.#maker = maker;
    this.#chain = chain;
    this.#hasSubject = subject !== undefined;
  }

  /** No reload has come between. */
  get isCurrent(): boolean {
    return this.container.registry === this.#registry;
  }

  fits(target: unknown): target is object {
    return this.isCurrent && this.proxies.fits(target);
  }

  /** For a bean that the container is making, which may get other layers. Those have to find this one in the stack. */
  addLayer(target: object): object {
    const stack = stackInMaking(this.container, this.#model);
    const revision = stack.isKept ? undefined : stack.revision;
    const proxy = this.proxies.copy(target, revision, (copy) => this.#putOnto(stack, copy, target));
    stateOf(proxy)!.buildAdvised();
    return proxy;
  }

  /** For a bean that gets no other layer. Its stack and its layer wait until its `Advised` is needed. */
  readonly rewrap: Rewrap = (target, hasFixedFields) => {
    const { proxies } = this;
    const fits = this.isCurrent && (hasFixedFields ? proxies.fitsWithFixedFields(target) : proxies.fits(target));
    return fits ? proxies.copy(target, this.#model.record.revision, this.#putOntoNewStack) : undefined;
  };

  readonly #putOntoNewStack = (proxy: object, { targeting, revision }: UnbuiltAdvised): Advised => {
    const { definition, isProduct, record } = this.#model;
    const stack = new ProxyStack(definition, isProduct, record);
    stack.revision = revision!;
    return this.#putOnto(stack, proxy, targeting.target!);
  };

  #putOnto(stack: ProxyStack, proxy: object, target: object): Advised {
    const advised = this.proxies.advisedFor(target);
    const subject = this.#hasSubject ? target : undefined;
    const layer = new ProxyLayer(this.container, stack, advised, this.#maker, this.#chain, subject);
    layer.proxy = proxy;
    return advised;
  }
}

/** Watches the proxies that are made for one definition, until two in a row have had the same advice. */
export class ChainWatcher {
  copier: LayerCopier | undefined;
  #last: readonly AdvisorWithOrigin[] | undefined;

  /** For a proxy that `makeLayer` has just made. */
  notice(container: Container, proxy: object): void {
    const layer = stateOf(proxy)!.advised.supply as ProxyLayer;
    const [last, { chain }] = [this.#last, layer];
    // While a singleton is being made, some advice may be out of reach.
    const isLasting = container.isIdle && chain.every((each) => isFromSingleton(container, each));
    this.#last = isLasting ? chain : undefined;
    if (!isLasting || last?.length !== chain.length) return;
    if (!chain.every(({ advisor }, at) => isSameAdvisor(advisor, last[at]!.advisor))) return;
    const proxies = ProxyCopier.of(proxy);
    this.copier = proxies && new LayerCopier(container, proxies, layer);
  }
}
