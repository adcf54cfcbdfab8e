// The likely reasons why a pointcut matches nothing. Only worked out once it is known that it does.
import { closest } from '../../suggest.js';
import { UnicodePattern } from '../../unicode-pattern.js';
import { methodKeysOf } from '../shapes/shape.js';
import type { TypeNames } from '../types/type-names.js';
import { isType, supertypesOf, type Type } from '../types/type.js';
import type { Condition } from './condition.js';
import { compileType } from './match-type.js';
import { askedFor, ownerPatternOf } from './reach.js';
import { ERASED_TYPE_HINT } from './resolve-type.js';
import { GAP, hasWildcard, simpleName, type TypePattern } from './syntax.js';

const TYPE_NAME = new UnicodePattern(String.raw`^[\p{Lu}][^*]*$`);
const PARAMETER_NAME = new UnicodePattern(String.raw`^[\p{Ll}][^.]*$`);

interface Known {
  readonly names: TypeNames;
  readonly types: readonly Type[];
}

function firstMatch(name: string, { names, types }: Known): Type | undefined {
  const test = compileType({ kind: 'name', name }, { names }, 'owner');
  return types.find((type) => test(type, names, false));
}

/** The same pattern, reaching into the folders beneath, and starting in any folder. */
function widenings(name: string): string[] {
  const deeper = name.replace(/(?<!\.)\.(?=[^.]+$)/, GAP);
  return [deeper, `*${GAP}${name}`, `*${GAP}${deeper}`];
}

function whyNoType(name: string, withSubtypes: boolean, known: Known): string[] {
  if (firstMatch(name, known)) return [];
  for (const wider of widenings(name)) {
    const type = firstMatch(wider, known);
    if (!type) continue;
    const rule = "A class's name starts with its folders, and '*' does not cross a dot.";
    return [`'${name}' does not match '${known.names.nameOf(type)}'. ${rule} Write '${wider}'.`];
  }
  const mayBeInterface = withSubtypes || TYPE_NAME.test(simpleName(name));
  return [
    `No class or interface ${hasWildcard(name) ? 'matches' : 'is named'} '${name}'.${mayBeInterface ? ERASED_TYPE_HINT : ''}`,
  ];
}

function whyNoOwner(pattern: TypePattern | undefined, known: Known, withSubtypes = false): string[] {
  if (pattern?.kind === 'name') return pattern.name === '*' ? [] : whyNoType(pattern.name, withSubtypes, known);
  if (pattern?.kind === 'subtypes') return whyNoOwner(pattern.operand, known, true);
  if (pattern?.kind !== 'and' && pattern?.kind !== 'or') return [];
  return pattern.operands.flatMap((operand) => whyNoOwner(operand, known, withSubtypes));
}

function whyNoMethod(pattern: string, { types }: Known): string[] {
  const methods = new Set(types.flatMap(methodKeysOf).map(String));
  const near = pattern.includes('*') || methods.has(pattern) ? undefined : closest(pattern, methods);
  return near === undefined ? [] : [`No method is named '${pattern}'. Did you mean '${near}'?`];
}

/** A line for each reason. */
export function whyUnmatched(condition: Condition, names: TypeNames): string[] {
  const named = names.entries().flatMap(([, type]) => (isType(type) ? supertypesOf(type) : []));
  const known = { names, types: [...new Set(named)].filter((type) => type !== Object) };
  const reasons = askedFor(condition).flatMap((node) => {
    // A name that starts in lower case is a parameter of the advice.
    const isBinding = 'argument' in node && PARAMETER_NAME.test(node.argument);
    const ofOwner = isBinding ? [] : whyNoOwner(ownerPatternOf(node), known);
    return ofOwner.length === 0 && node.kind === 'execution' ? whyNoMethod(node.method.name, known) : ofOwner;
  });
  return [...new Set(reasons)];
}
