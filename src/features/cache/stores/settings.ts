// A manager's limits: its own, and those in `caches` for one cache.
import { BeanweaveError } from '../../../errors.js';
import { BuiltInContext, didYouMean, isSlipFor, isUnknown, quoteAll } from '../../../seam/index.js';

export interface Limits {
  readonly ttl?: number;
  readonly maxEntries?: number;
}

export type LimitsByName<Own extends Limits> = Readonly<Record<string, Own>>;

export function refuseSetting(manager: object, setting: string, wanted: string): never {
  throw new BeanweaveError('BW_INVALID_VALUE', `The '${setting}' of a ${manager.constructor.name} must be ${wanted}.`);
}

/** A file gives the numbers inside `caches` as text. */
export function wholeNumber(manager: object, setting: string, given: unknown): number {
  const number = typeof given === 'string' && given.trim() !== '' ? Number(given) : given;
  const isFit = Number.isSafeInteger(number) && (number as number) > 0;
  return isFit ? (number as number) : refuseSetting(manager, setting, 'a whole number from 1');
}

/** XML's `<map>` gives a Map, and YAML a plain object. */
function entriesOf(manager: object, setting: string, given: unknown): [string, unknown][] {
  if (isUnknown(given)) return [];
  if (given instanceof Map) return Array.from(given as Map<unknown, unknown>, ([key, value]) => [String(key), value]);
  if (typeof given === 'object' && given !== null && !Array.isArray(given)) return Object.entries(given);
  return refuseSetting(manager, setting, 'a map, such as { books: { ttl: 60000 } }');
}

/** Checks all of a manager's limits, and gives those of each cache. `known` are the limits that it has. */
export function readLimits(
  manager: Limits & { readonly caches: unknown },
  known: readonly (keyof Limits)[],
): (name: string) => Limits {
  const read = (entries: [string, unknown][], path: string): Limits =>
    Object.fromEntries(
      entries.flatMap(([key, value]) => {
        if (!known.includes(key as keyof Limits)) {
          const hint = didYouMean(key, known, `A cache has ${quoteAll(known)}.`);
          throw new BeanweaveError(
            'BW_UNKNOWN_PROPERTY',
            `A ${manager.constructor.name} has no setting '${path}${key}'.${hint}`,
          );
        }
        return value === undefined || isUnknown(value) ? [] : [[key, wholeNumber(manager, path + key, value)]];
      }),
    );
  const general = read(
    known.map((key) => [key, manager[key]]),
    '',
  );
  const byName = new Map(
    entriesOf(manager, 'caches', manager.caches).map(([name, own]) => [
      name.trim(),
      read(entriesOf(manager, `caches.${name}`, own), `caches.${name}.`),
    ]),
  );
  return (name) => ({ ...general, ...byName.get(name) });
}

export function listedCaches(manager: object): string[] {
  return 'caches' in manager ? entriesOf(manager, 'caches', manager.caches).map(([name]) => name.trim()) : [];
}

/** A name in `caches` may be meant for `getCache`, so only a near miss of one that advice uses is warned of. */
export function warnOfMisspeltCaches(manager: object, used: readonly string[]): void {
  if (!BuiltInContext.has(manager) || !('caches' in manager)) return;
  const context = BuiltInContext.of(manager);
  const { stage, diagnostics } = context.container;
  const listed = stage.check(() => listedCaches(manager)) ?? [];
  for (const name of listed) {
    const meant = used.find((each) => !listed.includes(each) && isSlipFor(name, each));
    if (meant === undefined) continue;
    const message = `'caches' has settings for '${name}', but no operation uses that cache.\nDid you mean '${meant}'?`;
    const markUsed = diagnostics.expectMatch(
      diagnostics.finding('BW_NOTHING_MATCHED', message, context.definition, context.placeOf('caches')),
    );
    if (used.includes(name)) markUsed();
  }
}
