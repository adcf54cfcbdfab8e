// What is said of a token that the grammar has no place for.
import type { Source } from './source.js';
import type { Token } from './tokens.js';

const USE_A_METHOD = 'Put that work in a method of a bean, and call the method.';

/** The parts of Spring's language that are left out. */
const UNSUPPORTED: readonly (readonly [RegExp, string])[] = [
  [/^(=|\+\+|--)$/, "Assignment is not supported: an expression only reads.\nTo compare, write '=='."],
  [/^new$/i, "'new' is not supported.\nUse an inner bean, or a static method through T(...)."],
  [/^\??\.\s*[?^$]\[$/, `Selection, as in list.?[...], is not supported.\n${USE_A_METHOD}`],
  [/^\??\.\s*!\[$/, `Projection, as in list.![...], is not supported.\n${USE_A_METHOD}`],
  [/^between$/i, "'between' is not supported.\nWrite two comparisons, joined by 'and'."],
];

const HINTS: readonly (readonly [RegExp, string])[] = [
  [/^[=!]==$/, "Write '==' or '!=', which convert nothing."],
  [/^([=!<>]=|[<>]|eq|ne|[lg][te]|matches|instanceof|\^)$/i, "Comparisons and '^' do not chain: add brackets."],
];

export function refuseToken(source: Source, token: Token, wanted: string): never {
  const fail = source.failAt(token.at, 'BW_SYNTAX');
  const textFor = (table: typeof HINTS): string | undefined =>
    token.kind === 'type' ? undefined : table.find(([pattern]) => pattern.test(token.text))?.[1];
  const unsupported = textFor(UNSUPPORTED);
  if (unsupported) return fail(unsupported, 'BW_UNSUPPORTED');
  const found = token.kind === 'end' ? 'the end' : `'${source.text.slice(token.at, token.end).slice(0, 40)}'`;
  const hint = token.literal?.isSupplied
    ? "A value from the environment or the 'properties' option is never read as syntax."
    : textFor(HINTS);
  return fail(`Expected ${wanted}, but found ${found}.${hint ? `\n${hint}` : ''}`);
}
