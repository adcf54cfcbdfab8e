// Says which advice a bean's methods get, and why. It reads the proxies of a rehearsal, or the real ones.
import { ANSWERS_AT, DETAIL_AT } from '../../../aop/advice/abilities.js';
import type { AdviceKind } from '../../../aop/advice/step.js';
import type { Advisor } from '../../../aop/advisors/advisor.js';
import { methodOn, siteOf, sitesOf } from '../../../aop/proxy/environment.js';
import { siteFor } from '../../../aop/proxy/layers.js';
import type { ProxyState } from '../../../aop/proxy/state.js';
import { methodFields, takesAdvice } from '../../../aop/shapes/members.js';
import { hasMethod } from '../../../aop/shapes/roles.js';
import { shapeOf } from '../../../aop/shapes/shape.js';
import type { Site } from '../../../aop/types/site.js';
import { classOf, isObject } from '../../../aop/types/type.js';
import { BeanweaveError } from '../../../errors.js';
import { showPlace } from '../../../problems.js';
import { didYouMean } from '../../../suggest.js';
import { BuiltInContext } from '../../container/contracts/built-in-context.js';
import type { Container } from '../../container/contracts/container.js';
import { isFactoryClass } from '../../container/contracts/factory-bean.js';
import { isUnknown } from '../../container/contracts/stage.js';
import type { BeanDefinition } from '../../definitions/definition.js';
import { environmentFor } from '../../advisors/environment.js';
import { originOf, type Origin } from '../../advisors/origins.js';
import { DefaultAdvisorAutoProxyCreator } from '../../autoproxy/advisor-creators.js';
import { BeanNameAutoProxyCreator } from '../../autoproxy/bean-name-creator.js';
import { isExempt } from '../../autoproxy/exempt.js';
import { asyncOutcome } from '../../review/async-advice.js';
import { unwrap } from '../../review/proxy-stack.js';
import { caveatsOfAdvisor, caveatsOfBean } from './caveats.js';

export interface AdviceExplanation {
  /** The advice or advisor bean, or an aspect with its method. */
  readonly name: string;
  /** `file:line:column`. Undefined for advice that a program added. */
  readonly declaredAt: string | undefined;
  /** What matched the method, or for advice that does not apply, the clause that failed. */
  readonly reason: string;
}

export interface ChainEntry extends AdviceExplanation {
  readonly kind: AdviceKind;
  /** The entry of `interceptorNames` that brought it, if one did. */
  readonly via: string | undefined;
  /** What the advice does for this method, where it says: a transaction's attributes, for one. */
  readonly detail?: string;
  /** When advice further out answers without it, such as 'on a cache hit'. */
  readonly skipped?: string;
  /** Whether it runs is decided on each call. */
  readonly runtimeCheck: boolean;
  /** What only running the user's code could tell, and async advice that the method cannot wait for. */
  readonly caveats: readonly string[];
}

export interface MethodExplanation {
  readonly name: string;
  /** From the outside in. */
  readonly chain: readonly ChainEntry[];
  readonly notApplied: readonly AdviceExplanation[];
}

/** What `ctx.explain()` says of one bean. */
export interface Explanation {
  /** The bean's name. */
  readonly bean: string;
  /** The name of the bean's class, if that is known. */
  readonly className: string | undefined;
  /** The kind of its proxy, or undefined if it has none. */
  readonly proxy: 'class' | 'interface' | undefined;
  /** Each method with its advice, from the outside in. */
  readonly methods: readonly MethodExplanation[];
  /** Notes on what cannot be known without running the program. */
  readonly caveats: readonly string[];
}

interface Layer {
  readonly state: ProxyState;
  readonly sites: ReadonlyMap<string, Site>;
}

function byMethod(sites: readonly Site[]): Map<string, Site> {
  return new Map(sites.map((site) => [site.method.name, site]));
}

/** The shape of a proxy that fetches its target has no fields. A class proxy advises them all the same. */
function fieldSites({ shape, advised }: ProxyState, object: object): Site[] {
  const fields = methodFields(object).filter(
    (key) => takesAdvice(key) && !shape.members.some((each) => each.key === key),
  );
  return fields.map((key) => {
    const method = methodOn(object, shape, { key, declared: undefined, fieldMethods: new WeakMap() });
    return siteOf(shape, method, advised.environment);
  });
}

/** `object` is what lies beneath all the layers, if that is known. */
function layersWithSites(states: readonly ProxyState[], object: object | undefined): Layer[] {
  return states.map((state, depth) => {
    const { advised, shape } = state;
    const showsFields = object && states.slice(depth).every((each) => each.shape.kind === 'class');
    const own = sitesOf(shape, advised.targeting.target, advised.environment);
    return { state, sites: byMethod(showsFields ? [...fieldSites(state, object), ...own] : own) };
  });
}

function describe(advisor: Advisor, origin: Origin | undefined, reason: string): AdviceExplanation {
  return {
    name: origin?.name ?? classOf(advisor.advice ?? advisor).name,
    declaredAt: origin?.place && showPlace(origin.place),
    reason,
  };
}

function detailOf({ advice }: Advisor, site: Site | undefined): Pick<ChainEntry, 'detail'> {
  return hasMethod(advice, DETAIL_AT) ? { detail: advice[DETAIL_AT](site) as string } : {};
}

/** What the explanation of one method has met so far, from the outside in. */
interface Met {
  readonly seen: Set<string>;
  skipped?: string | undefined;
}

function explainLayer({ state, sites }: Layer, name: string, met: Met): Omit<MethodExplanation, 'name'> {
  const [chain, notApplied] = [[] as ChainEntry[], [] as AdviceExplanation[]];
  const { advised } = state;
  const own = sites.get(name);
  const advisors = advised.getAdvisors();
  for (const [at, advisor] of advisors.entries()) {
    const site = own && siteFor(advisor, own, advised.targeting.target);
    const origin = originOf(advised, advisor, advisors.slice(0, at).filter((each) => each === advisor).length);
    const entry = describe(
      advisor,
      origin,
      site ? advisor.explainAt(site) : "the proxy's interfaces, which lack the method; set proxy-target-class",
    );
    met.seen.add(`${entry.name} ${entry.declaredAt}`);
    const steps = site ? advisor.stepsAt(site, advised.advisorAdapterRegistry) : [];
    if (steps.length === 0) notApplied.push(entry);
    const caveats = caveatsOfAdvisor(advisor, origin);
    for (const { kind, test, accepts } of steps) {
      const outcome = asyncOutcome(state, advisor, kind, site!.method);
      chain.push({
        ...entry,
        ...detailOf(advisor, site),
        ...(met.skipped && { skipped: met.skipped }),
        kind,
        via: origin?.via,
        runtimeCheck: !!(test ?? accepts),
        caveats: outcome ? [...caveats, `it is async, and '${name}' is not known to be, so ${outcome}`] : caveats,
      });
    }
    const { advice } = advisor;
    if (steps.length > 0 && hasMethod(advice, ANSWERS_AT))
      met.skipped ??= advice[ANSWERS_AT](site) as string | undefined;
  }
  return { chain, notApplied };
}

/** What the auto-proxy creators had, and did not give to the bean. */
function passedOver(
  container: Container,
  definition: BeanDefinition,
  target: object,
  site: Site,
  seen: ReadonlySet<string>,
): AdviceExplanation[] {
  const exempt = isExempt(container, target, definition, isFactoryClass(container.types.classOf(definition)));
  const unless = (reason: string): string =>
    exempt ? 'the bean is itself advice, an aspect or a part of the container' : reason;
  const all = container.processors.wrappers.flatMap((creator): AdviceExplanation[] => {
    if (creator instanceof BeanNameAutoProxyCreator) {
      const [context, reason] = [
        BuiltInContext.of(creator),
        unless(`the bean names '${creator.beanNames.join(', ')}'`),
      ];
      const isApplied = (name: string): boolean =>
        name.endsWith('*') || [...seen].some((key) => key.startsWith(`${name} `));
      return creator.interceptorNames
        .filter((name) => !isApplied(name))
        .map((name) => ({ name, declaredAt: showPlace(context.placeOf('beanNames')!), reason }));
    }
    return (creator instanceof DefaultAdvisorAutoProxyCreator ? creator.knownCandidates() : []).map(
      ({ matcher, origin }) => {
        const missed = 'it matches, but it depends on this bean, which is therefore made without it';
        return describe(matcher, origin, matcher.verdictAt(site) === false ? matcher.explainAt(site) : unless(missed));
      },
    );
  });
  return all.filter(({ name, declaredAt }) => !seen.has(`${name} ${declaredAt}`));
}

/** `beanNamed` gives a bean without running any of the user's code. */
export function explainBean(
  container: Container,
  name: string,
  method: string | undefined,
  beanNamed: (name: string) => unknown,
): Explanation {
  const bean = beanNamed(name);
  const { container: home, definition: own } = container.locate(name.replace(/^&/, ''))!;
  const definition = home.registry.behind(own);
  const { redact } = container.diagnostics;
  const { layers: states, target } = unwrap(bean, (source) => {
    const { targetBeanName } = source as { targetBeanName?: string };
    return BuiltInContext.has(source) && targetBeanName !== undefined ? beanNamed(targetBeanName) : undefined;
  });
  const object = isObject(target) && !isUnknown(target) ? target : undefined;
  const layers = layersWithSites(states, object);
  const bare = byMethod(object ? sitesOf(shapeOf({ object }, 'class'), object, environmentFor(home, definition)) : []);
  const visible = [...(layers[0]?.sites ?? bare).keys()];
  const known = new Set([...visible, ...bare.keys()]);
  if (method !== undefined && !known.has(method) && !isUnknown(target)) {
    throw new BeanweaveError(
      'BW_UNKNOWN_METHOD',
      redact(`Bean '${name}' has no method '${method}' that advice can reach.${didYouMean(method, known)}`),
    );
  }
  const methods = (method === undefined ? visible : known.has(method) ? [method] : []).map((each) => {
    const met: Met = { seen: new Set() };
    const parts = layers.map((layer) => explainLayer(layer, each, met));
    const site = bare.get(each);
    const others = object && site ? passedOver(home, definition, object, site, met.seen) : [];
    return {
      name: each,
      chain: parts.flatMap(({ chain }) => chain),
      notApplied: [...parts.flatMap(({ notApplied }) => notApplied), ...others],
    };
  });
  const type = object ? classOf(object) : layers.at(-1)?.state.shape.targetClass;
  const explanation: Explanation = {
    bean: name,
    className:
      type && !isUnknown(type.prototype) && !isUnknown(target) && type !== Object
        ? home.blueprint.names.nameOf(type)
        : undefined,
    proxy: layers[0]?.state.shape.kind,
    methods,
    caveats: caveatsOfBean(home, definition, bean, target),
  };
  return redactAll(explanation, redact);
}

function redactAll<T>(value: T, redact: (text: string) => string): T {
  if (typeof value === 'string') return redact(value) as T;
  if (Array.isArray(value)) return value.map((item: unknown) => redactAll(item, redact)) as T;
  if (!isObject(value)) return value;
  return Object.fromEntries(
    Object.entries(value).map(([key, item]) => [
      key,
      key === 'kind' || key === 'proxy' ? item : redactAll(item, redact),
    ]),
  ) as T;
}
