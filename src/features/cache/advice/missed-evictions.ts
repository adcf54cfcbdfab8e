// Warns of evictions that cannot reach their entries. One piece of advice may serve many applications, and another
// process may fill or evict a cache that is not in memory, so an operation that merely does nothing here is no fault.
import { isSlipFor, type Container, type Task } from '../../../seam/index.js';
import { CacheManager } from '../stores/manager.js';
import { nameOfMethod } from './checks.js';
import { surveyOf, type AppliedUse, type Caching, type IdleUse, type Survey, type Use } from './survey.js';

/** Shorter names of methods, such as get and set, are one letter apart by chance. */
const SHORTEST_NAME = 5;

const isRead = ({ operation }: Use): boolean => operation.kind === 'cacheable';

function usesOfCache({ applied }: Survey, { manager, cache }: Use): AppliedUse[] {
  return applied.filter((each) => each.manager.definition === manager.definition && each.cache === cache);
}

/** Whether the survey has every operation that can touch the cache's entries. */
function seesAllOf({ isComplete }: Survey, { manager: { bean }, cache }: Use): boolean {
  if (!isComplete || !CacheManager.isReal(bean)) return false;
  const { isLocal, codec } = bean.regionOf(cache);
  return isLocal && codec !== undefined;
}

/** A bean that is given the manager may fill its caches by hand. */
function isHeldByBean({ container }: Survey, { manager }: Use): boolean {
  return [...container.registry.definitions()].some(
    (each) => !each.internal && each !== manager.definition && container.dependenciesOf(each).has(manager.definition),
  );
}

function wrongCache(survey: Survey, use: AppliedUse): string | undefined {
  const { manager, cache, method, operation } = use;
  const sharing = usesOfCache(survey, use);
  if (sharing.some(isRead) || (CacheManager.isReal(manager.bean) && manager.bean.lists(cache))) return undefined;
  const readers = survey.applied.filter((each) => isRead(each) && each.manager.definition === manager.definition);
  const isEvictedToo = (reader: Use): boolean =>
    usesOfCache(survey, reader).some((each) => each.method === method && !isRead(each));
  const missed = readers.filter((reader) => !isEvictedToo(reader));
  const problem = `The ${operation.kind} of ${nameOfMethod(method)} names the cache '${cache}', which no cacheable method uses.`;
  const ifMeant = "If the name is meant, list it in the manager's 'caches'.";
  const meant = missed.find((reader) => isSlipFor(cache, reader.cache));
  if (meant) return `${problem}\nDid you mean '${meant.cache}'? ${ifMeant}`;
  const isFilled = sharing.some((each) => each.operation.kind === 'cachePut');
  if (isFilled || missed.length === 0 || !seesAllOf(survey, use) || isHeldByBean(survey, use)) return undefined;
  return `${problem}\nName one that is filled, such as '${missed[0]!.cache}'. ${ifMeant}`;
}

/** An expression never gives the key that a list of arguments does. */
function hasKeyOfOneValue({ operation, parameters }: AppliedUse): boolean {
  return operation.key !== undefined || (parameters?.length === 1 && !parameters[0]!.rest);
}

function wrongKey(survey: Survey, use: AppliedUse): string | undefined {
  const { method, parameters, operation, cache } = use;
  const sharing = usesOfCache(survey, use);
  const hasOwnKey = ({ operation: { key, allEntries } }: Use): boolean => key !== undefined || allEntries === true;
  if (sharing.some((each) => each.method === method && !isRead(each) && hasOwnKey(each))) return undefined;
  const readers = sharing.filter(isRead);
  if (!parameters || readers.length === 0 || !readers.every(hasKeyOfOneValue)) return undefined;
  // A function's length leaves out the parameters that have defaults, without which a call may have one argument.
  const takesSeveral = parameters.length > 1 && (method.implementation?.length ?? 0) > 1;
  if (!takesSeveral && parameters.length > 0) return undefined;
  const fix = takesSeveral
    ? `a key, such as '#${parameters[0]!.name ?? 'p0'}'`
    : `a key${operation.kind === 'cacheEvict' ? ", or 'allEntries'" : ''}`;
  return (
    `The ${operation.kind} of ${nameOfMethod(method)} has the default key, which is the list of its ${parameters.length} arguments. ` +
    `${nameOfMethod(readers[0]!.method)} keeps its entries in '${cache}' under one value, so the two never match.\nGive the operation ${fix}.`
  );
}

function wrongMethod(survey: Survey, use: IdleUse): string | undefined {
  const { operation, cache, spareMethods } = use;
  const sharing = usesOfCache(survey, use);
  if (!sharing.some(isRead)) return undefined;
  const isNeverEvicted = sharing.every(isRead);
  const problem = `The ${operation.kind} for '${operation.pattern}' applies to no method of a bean that has this advice`;
  const meant = spareMethods.find((name) => isSlipFor(operation.pattern, name));
  if (meant !== undefined && (isNeverEvicted || operation.pattern.length >= SHORTEST_NAME))
    return `${problem}.\nDid you mean '${meant}'?`;
  if (!isNeverEvicted || !seesAllOf(survey, use)) return undefined;
  return `${problem}, so nothing evicts from '${cache}'.\nName the method that writes, and have the advisor's pointcut match it.`;
}

// eslint-disable-next-line require-yield
function* review(container: Container, all: readonly Caching[]): Task<void> {
  const survey = surveyOf(container, all);
  if (!survey) return;
  const { diagnostics } = container;
  const warn = ({ definition, operation }: Use, message: string | undefined): void => {
    if (message) diagnostics.warn(diagnostics.finding('BW_EVICTION_MISSED', message, definition, operation.place));
  };
  for (const use of survey.applied) if (!isRead(use)) warn(use, wrongCache(survey, use) ?? wrongKey(survey, use));
  for (const use of survey.idle) if (!isRead(use)) warn(use, wrongMethod(survey, use));
}

const cachingOf = new WeakMap<Container, Caching[]>();

/** For a rehearsal, at whose end all of its caching is looked at together. */
export function reviewEvictions(container: Container, caching: Caching): void {
  if (!cachingOf.has(container)) {
    cachingOf.set(container, []);
    container.lastChecks.push(review(container, cachingOf.get(container)!));
  }
  cachingOf.get(container)!.push(caching);
}
