// Decides what to say of the pointcuts and patterns that have matched nothing, given the beans that are not known yet.
import { reachOf, sampleMethodNames, type Reach } from '../../../aop/pointcut-language/reach.js';
import { whyUnmatched } from '../../../aop/pointcut-language/why-unmatched.js';
import type { PatternPointcut } from '../../../aop/pointcuts/name-pointcuts.js';
import { siteOf, sitesOf, type ProxyEnvironment } from '../../../aop/proxy/environment.js';
import { innermostTarget } from '../../../aop/shapes/marks.js';
import { methodKeysOf, shapeOf } from '../../../aop/shapes/shape.js';
import { matchesWildcard } from '../../../aop/support/wildcard.js';
import { describeMethod } from '../../../aop/types/method.js';
import type { Site } from '../../../aop/types/site.js';
import { classOf, isConstructor, isObject, isSubtype, isType, type Type } from '../../../aop/types/type.js';
import type { Finding } from '../../../problems.js';
import { didYouMean, quoteAll } from '../../../suggest.js';
import type { Expectation } from '../../container/contracts/diagnostics.js';
import { isFactoryBean, isFactoryClass } from '../../container/contracts/factory-bean.js';
import { isUnknown } from '../../container/contracts/stage.js';
import type { BeanFactory } from '../../container/lookup/bean-factory.js';
import { shownName, type BeanDefinition } from '../../definitions/definition.js';
import { environmentFor } from '../../advisors/environment.js';
import { isProxyDefinition, proxyTargetOf } from '../../advisors/proxy-target.js';
import { isExempt } from '../../autoproxy/exempt.js';
import { announcedType } from '../../autoproxy/hidden-sources.js';
import { fieldsOfStandIn, standInFor } from '../../stand-ins/stand-ins.js';
import { realObjectOf } from './real-beans.js';
import type { Rehearsal } from './rehearsal.js';

const MOST_BEANS_SHOWN = 5;

/** A bean that a pointcut could be applied to, as the rehearsal has it. */
interface Subject {
  readonly definition: BeanDefinition;
  readonly standIn: object;
  readonly environment: ProxyEnvironment;
  /** A factory makes it, so its class is not known, or only one that it is or extends. */
  readonly isProduct: boolean;
  readonly declared: Type | undefined;
}

/** What the signature of a factory method says of its bean, or of the target of a proxy. */
function declaredTypeOf(container: BeanFactory, definition: BeanDefinition): Type | undefined {
  const made = proxyTargetOf(definition, container) ?? definition;
  return made.factoryMethod && container.types.classOf(made);
}

function subjectsOf({ container, beans }: Rehearsal): Subject[] {
  const { stage } = container;
  const inner = [...(stage.prototypes ?? [])].filter(([{ owner }]) => owner !== undefined);
  return [...beans, ...inner].flatMap(([definition, bean]) => {
    if (!isObject(bean) || isExempt(container, bean, definition, true)) return [];
    const standIn = innermostTarget(bean) as object;
    const isProduct = stage.mayBeOfSubclass(bean) || isUnknown(standIn);
    const declared = isProduct ? declaredTypeOf(container, definition) : undefined;
    return { definition, standIn, environment: environmentFor(container, definition), isProduct, declared };
  });
}

function matchesAny({ pointcut, byPattern }: Expectation, sites: () => Site[]): boolean {
  if (byPattern) return sites().some((site) => byPattern.fits(site));
  return pointcut !== undefined && sites().some((site) => pointcut.match(site).verdict !== false);
}

function reachIn(
  { pointcut, beanPattern }: Expectation,
  { environment, declared }: Pick<Subject, 'environment' | 'declared'>,
): Reach {
  const { beanNames, names } = environment;
  const declaredClass = isConstructor(declared) ? declared : undefined;
  if (pointcut) return reachOf(pointcut.condition, { beanNames, declaredClass, names });
  if (beanPattern === undefined) return 'possible';
  return beanNames.some((name) => matchesWildcard(beanPattern, name)) ? 'named' : 'ruled out';
}

function sitesOfType(type: Type, environment: ProxyEnvironment): Site[] {
  if (isConstructor(type)) return sitesOf(shapeOf({ type }, 'class'), undefined, environment);
  const sites = sitesOf(shapeOf({ type: undefined }, 'interface', [type]), undefined, environment);
  return sites.map((site) => ({ ...site, targetTypes: site.proxyTypes }));
}

/** Every method that a pointcut could be asked about, as far as the beans' classes and declared types show. */
export function foreseenSites(rehearsal: Rehearsal): Site[] {
  return subjectsOf(rehearsal).flatMap(({ standIn, environment, declared }) => [
    ...sitesOf(shapeOf({ object: standIn }, 'class'), standIn, environment),
    ...(declared ? sitesOfType(declared, environment) : []),
  ]);
}

/** Whether the pointcut matches what the factory declares, or a subtype of that which the context knows. */
function matchesDeclared(expectation: Expectation, { declared, environment }: Subject): boolean {
  if (!declared) return false;
  const known = environment.names.entries().flatMap(([, type]) => (isType(type) ? type : []));
  const types = [declared, ...known.filter((type) => isSubtype(type, declared))];
  return matchesAny(expectation, () => types.flatMap((type) => sitesOfType(type, environment)));
}

function namesAskedFor({ pointcut, byPattern }: Expectation): string[] {
  if (pointcut) return sampleMethodNames(pointcut.condition);
  // The last word of a pattern, be that `find*` or `.*Service\.find.*`.
  return byPattern?.writtenPatterns().map((pattern) => pattern.match(/[\w$]+/g)?.at(-1) ?? 'x') ?? [];
}

function matchesMethodNamed(expectation: Expectation, { standIn, environment }: Subject, names: string[]): boolean {
  return matchesAny(expectation, () => {
    const shape = shapeOf({ object: standIn }, 'class');
    return names.map((name) => siteOf(shape, describeMethod(shape.targetClass, name, undefined), environment));
  });
}

/** Whether it asks by name for a field that the constructor works out, as in `this.save = debounce(save)`. */
function namesComputedField(expectation: Expectation, subject: Subject): boolean {
  const fields = fieldsOfStandIn(subject.standIn)?.fields;
  const names = namesAskedFor(expectation).filter((name) => fields?.get(name)?.isKnown === false);
  return names.length > 0 && matchesMethodNamed(expectation, subject, names);
}

/** Whether a method that only the bean's own code can give it might be matched. */
function mayMatchLater(expectation: Expectation, subject: Subject, { stage }: BeanFactory): boolean {
  if (subject.isProduct) return reachIn(expectation, subject) !== 'ruled out';
  const { standIn } = subject;
  const known = fieldsOfStandIn(standIn);
  if (!known) return false;
  const names = [...namesAskedFor(expectation), ...Object.keys(standIn), ...known.assignedLater];
  const possible = names.filter((name) => stage.mayGainMethod(standIn, name));
  return matchesMethodNamed(expectation, subject, possible);
}

/** Whether the real bean has been there to be matched. An inner bean has if its owner has. */
function hasBeenSeen(live: BeanFactory, definition: BeanDefinition): boolean {
  const { owner } = definition;
  return owner === undefined ? realObjectOf(live, definition) !== undefined : live.singletons.made.has(owner);
}

/** A ProxyFactoryBean only matches a method on its first call. */
function matchesRealBean(expectation: Expectation, { definition, environment }: Subject, live: BeanFactory): boolean {
  const object = definition.owner === undefined ? innermostTarget(realObjectOf(live, definition)) : undefined;
  return isObject(object) && matchesAny(expectation, () => sitesOf(shapeOf({ object }, 'class'), object, environment));
}

/** A FactoryBean that has started can say what it is going to make. */
function matchesAnnounced(expectation: Expectation, subject: Subject, live: BeanFactory): boolean {
  const { definition } = subject;
  const factory = definition.owner === undefined ? live.singletons.made.get(definition.name) : undefined;
  if (!isFactoryBean(factory) || isProxyDefinition(definition)) return false;
  return matchesDeclared(expectation, { ...subject, declared: announcedType(factory) });
}

function withSuggestion(warning: Finding, pointcut: PatternPointcut, rehearsal: Rehearsal): Finding {
  const classes = new Set(subjectsOf(rehearsal).map(({ standIn }) => classOf(standIn)));
  const methods = [...classes].flatMap(methodKeysOf).map(String);
  const suggestions = pointcut.writtenPatterns().map((pattern) => didYouMean(pattern, methods));
  return { ...warning, message: warning.message + suggestions.join('') };
}

function withReasons({ warning, pointcut, byPattern }: Expectation, rehearsal: Rehearsal): Finding {
  if (byPattern) return withSuggestion(warning, byPattern, rehearsal);
  if (!pointcut) return warning;
  const { container } = rehearsal;
  const reasons = whyUnmatched(pointcut.condition, container.blueprint.names);
  const otherwise = "'beanweave explain' shows, for a method, which clause fails.";
  return { ...warning, message: [warning.message, ...(reasons.length > 0 ? reasons : [otherwise])].join('\n') };
}

function inDoubt(expectation: Expectation, doubtful: readonly Subject[], rehearsal: Rehearsal): Finding {
  const { warning, pointcut } = expectation;
  const names = [...new Set(doubtful.map(({ definition }) => shownName(definition)))];
  const listed =
    quoteAll(names.slice(0, MOST_BEANS_SHOWN), 'or') + (names.length > MOST_BEANS_SHOWN ? ', among others' : '');
  const naming = `name the bean in the pointcut, with 'and bean(${doubtful[0]!.environment.beanNames[0]})'`;
  if (doubtful.every(({ declared }) => declared)) {
    const message =
      `This only applies if the factory of ${listed} returns a subclass of the type that it declares:\n${pointcut?.text ?? warning.message}\n` +
      `If it does, declare that subclass${pointcut ? `, or ${naming}` : ''}. If not, correct it.`;
    return { ...warning, code: 'BW_SUBCLASS_ONLY', message };
  }
  const reasons = pointcut ? whyUnmatched(pointcut.condition, rehearsal.container.blueprint.names) : [];
  const mayBeSigned = !pointcut || doubtful.some(({ definition }) => definition.factoryMethod);
  const declaring = doubtful.some(({ definition }) => definition.beanMethod)
    ? 'give the method its class: Bean({ type: Name })'
    : "give the factory method a signature with 'returns'";
  const ways = [...(pointcut ? [naming] : []), ...(mayBeSigned ? [declaring] : [])];
  const lines = [
    warning.message.replace('no method of any bean:', 'no method that is known:'),
    ...reasons,
    `It may yet match ${listed}, whose class only shows once it is made.`,
    `If that is meant, ${ways.join(', or ')}.`,
  ];
  return { ...warning, message: lines.join('\n') };
}

/** Whether a bean that `overrides` has replaced would have been matched, or might have. */
function mayMatchReplaced(expectation: Expectation, container: BeanFactory, replaced: BeanDefinition): boolean {
  const type = container.types.classOf(replaced);
  const environment = environmentFor(container, replaced);
  if (replaced.factoryMethod || !isConstructor(type) || isFactoryClass(type)) {
    const declared = type && !isFactoryClass(type) ? type : undefined;
    return reachIn(expectation, { environment, declared }) !== 'ruled out';
  }
  const standIn = standInFor(type);
  const subject = { definition: replaced, standIn, environment, isProduct: false, declared: undefined };
  const sites = (): Site[] => sitesOf(shapeOf({ object: standIn }, 'class'), standIn, environment);
  return matchesAny(expectation, sites) || namesComputedField(expectation, subject);
}

function unmatchedIn({ container }: Rehearsal): Expectation[] {
  const replaced = [...container.registry.definitions()].flatMap(({ override }) => override?.replaced ?? []);
  return container.diagnostics
    .unmatched()
    .filter((expectation) => !replaced.some((each) => mayMatchReplaced(expectation, container, each)));
}

/** The warnings that no real bean could make untrue. */
export function surelyUnmatched(rehearsal: Rehearsal): Finding[] {
  const { container } = rehearsal;
  const unmatched = unmatchedIn(rehearsal);
  // A post-processor may put anything in a bean's place.
  if (unmatched.length === 0 || container.processors.hasUserCode) return [];
  const subjects = subjectsOf(rehearsal);
  return unmatched
    .filter((expectation) => !subjects.some((subject) => mayMatchLater(expectation, subject, container)))
    .map((expectation) => withReasons(expectation, rehearsal));
}

/** The warnings that are due once `live` has started, or without it, where no bean is going to be made. */
export function finallyUnmatched(rehearsal: Rehearsal, live?: BeanFactory): Finding[] {
  const unmatched = unmatchedIn(rehearsal);
  if (unmatched.length === 0) return [];
  const all = subjectsOf(rehearsal);
  const unmade = all.filter(({ definition }) => !(live && hasBeenSeen(live, definition)));
  const mayHaveMore = ({ standIn }: Subject): boolean => rehearsal.container.stage.mayHaveMore(standIn);
  const subjects = all.filter(mayHaveMore);
  const unseen = unmade.filter((subject) => subject.isProduct && mayHaveMore(subject));
  return unmatched.flatMap((expectation) => {
    if (unmade.some((subject) => namesComputedField(expectation, subject))) return [];
    if (live && subjects.some((subject) => matchesRealBean(expectation, subject, live))) return [];
    const doubtful = unseen.filter((subject) => reachIn(expectation, subject) !== 'ruled out');
    const isMeant = (subject: Subject): boolean =>
      reachIn(expectation, subject) === 'named' || matchesDeclared(expectation, subject);
    if (doubtful.some(isMeant)) return [];
    if (live && doubtful.some((subject) => matchesAnnounced(expectation, subject, live))) return [];
    return doubtful.length > 0 ? inDoubt(expectation, doubtful, rehearsal) : withReasons(expectation, rehearsal);
  });
}
