// No bean need have loaded an error's class, so a rule that misses its name only shows when such an error is thrown.
import { isObject, typesOf, type ProxyEnvironment, type Type, type TypeNames } from '../../../aop/index.js';
import type { Attributes } from './attributes.js';
import { lastPartOf, meansAnyError, rollsBack } from './rollback-rules.js';
import { isSlipFor } from '../../../seam/index.js';

// Shorter names are one letter apart by chance.
const SHORTEST_NAME = 8;
const LONGEST_MINIFIED_NAME = 3;

const MINIFIED_CURE =
  "A minifier seems to have renamed that class. Give Transactional the class itself, or export the class and use 'generate', or have the minifier keep names.";

const warnedByContext = new WeakMap<TypeNames, Set<string>>();

function isMisspelling(written: string, name: string): boolean {
  const withoutJavasEnding = (text: string): string => text.replace(/Exception$/, 'Error');
  return name.length >= SHORTEST_NAME && isSlipFor(withoutJavasEnding(written), withoutJavasEnding(name));
}

function isUnknownName(rule: string, names: TypeNames): boolean {
  return (
    !(rule in globalThis) &&
    !names.find(rule) &&
    !names.entries().some(([name]) => lastPartOf(name) === lastPartOf(rule))
  );
}

/** As `t`, `$e` or `aB1`, and unlike `Bad`. */
function looksMinified(name: string): boolean {
  return name.length <= LONGEST_MINIFIED_NAME && !/^[A-Z][a-z]{2}$/.test(name);
}

/** The class of an error that a rule was perhaps meant for, and what to do about that. */
function suspectFor(rule: string, error: object, names: TypeNames): { type: Type; cure: string } | undefined {
  const written = lastPartOf(rule);
  for (const type of typesOf(error)) {
    const name = lastPartOf(names.nameOf(type));
    if (isMisspelling(written, name)) return { type, cure: `Did you mean '${name}'?` };
    if (looksMinified(name) && !looksMinified(written)) return { type, cure: MINIFIED_CURE };
  }
  return undefined;
}

/** Warns, once, of a rule that would have changed this outcome had it been spelt as the error's class is. */
export function warnOfMisspeltRule(attributes: Attributes, error: unknown, { names, warn }: ProxyEnvironment): void {
  for (const option of ['rollbackFor', 'noRollbackFor'] as const) {
    for (const rule of attributes[option]) {
      if (typeof rule !== 'string' || meansAnyError(rule) || !isObject(error)) continue;
      const suspect = suspectFor(rule, error, names);
      if (!suspect) continue;
      const isUndone = rollsBack(attributes, error, names);
      const corrected = { ...attributes, [option]: [...attributes[option], suspect.type] };
      if (rollsBack(corrected, error, names) === isUndone) continue;
      const warned = warnedByContext.get(names) ?? new Set();
      if (warned.has(rule) || !isUnknownName(rule, names)) continue;
      warnedByContext.set(names, warned.add(rule));
      const name = lastPartOf(names.nameOf(suspect.type));
      const message = `The rule '${rule}' in a transaction's ${option} does not match '${name}', so that error has ${isUndone ? 'rolled it back' : 'not rolled it back'}.\n${suspect.cure}`;
      warn({ code: 'BW_NOTHING_MATCHED', message });
    }
  }
}
