// The parameters that a function has in the code that runs, and whether they can be those that a module describes.
// The code may have been through a compiler, a bundler and a minifier, so only a sure difference counts.
import { toParameter, type Parameter } from '../../aop/types/parameters.js';
import { constructorIn, syntaxOf } from '../../aop/types/syntax.js';
import type { AnyFunction, Class } from '../../aop/types/type.js';

/** All that can be compared, since a compiler may move a default value into the body. */
export type CodeParameter = Pick<Parameter, 'name' | 'rest'>;

const CONSTRUCTOR = /(?<![.\w$])constructor\s*\(/;
/** A comment, a string, a word, a spread or any other sign. */
const TOKEN = /\/\*[^]*?\*\/|\/\/.*|(["'`])(?:\\.|(?!\1)[^\\])*\1|[\w$\u0080-\uffff]+|\.\.\.|\S/g;
/** What minifiers and compilers call a parameter: `e`, `_x2`, `_0`. */
const MADE_UP = /^(.{1,2}$|_)/;
/** What bundlers and compilers add to a name, as in `log2`, `log$1` and `log_1`. */
const SUFFIX = /^(_?\d+|\$\w+)$/;

/** `list` starts after the opening bracket. */
function splitList(list: string): CodeParameter[] {
  const starts: string[][] = [[]];
  let depth = 0;
  for (const [token] of list.matchAll(TOKEN)) {
    if (/^\/[*/]/.test(token)) continue;
    if (depth === 0 && token === ')') break;
    if (depth === 0 && token === ',') starts.push([]);
    else starts.at(-1)!.push(token);
    if ('([{'.includes(token)) depth++;
    if (')]}'.includes(token)) depth--;
  }
  return starts
    .filter((tokens) => tokens.length > 0)
    .map(([first]) => ({ name: /^[[{.]/.test(first!) ? undefined : first, rest: first === '...' }));
}

/** Needs no parser, but a nested class or a pattern can mislead it. Undefined for a class that has no constructor. */
export function likelyParameters(source: string): CodeParameter[] | undefined {
  const opening = (/^class\b/.test(source) ? CONSTRUCTOR : /^[^(=]*\(/).exec(source);
  return opening ? splitList(source.slice(opening.index + opening[0].length)) : undefined;
}

/** The same, from the parser. */
export function exactParameters(fn: AnyFunction | Class): CodeParameter[] | undefined {
  const node = syntaxOf(fn);
  const params = node && ('params' in node ? node.params : constructorIn(node)?.value.params);
  return params?.map(toParameter);
}

function isSpellingOf(name: string, written: string): boolean {
  return name === written || (name.startsWith(written) && SUFFIX.test(name.slice(written.length)));
}

/** `isCompact` says that the code has lost its spaces, so that even a name that is described may be a minifier's. */
export function differ(code: readonly CodeParameter[], described: readonly Parameter[], isCompact: boolean): boolean {
  const fixed = code.filter(({ rest }) => !rest);
  if (fixed.length > described.filter(({ rest }) => !rest).length) return true;
  const isWritten = (name: string | undefined): name is string => {
    if (name === undefined) return false;
    const isDescribed = described.some((each) => each.name === name);
    return !MADE_UP.test(name) || (isDescribed && !(isCompact && name.length === 1));
  };
  const isAnother = ({ name }: CodeParameter, position: number): boolean => {
    const expected = described[position]!.name;
    return isWritten(name) && expected !== undefined && !isSpellingOf(name, expected);
  };
  if (fixed.some(isAnother)) return true;
  // A minifier drops unused parameters, and a compiler those from the first that has a default.
  const isWhole = fixed.length === code.length && fixed.some(({ name }) => isWritten(name));
  const firstOptional = described.findIndex(({ optional, rest }) => optional || rest);
  return isWhole && fixed.length < (firstOptional < 0 ? described.length : firstOptional);
}
