import type { CST, ParsedNode, YAMLError } from 'yaml';
import lazy from '../../lazy-modules.cjs';
import type { Report, SourceFile } from '../../problems.js';
import { MOST_LEVELS, Refusal, tooDeep } from '../document/limits.js';
import { Positions } from '../document/positions.js';
import { brief } from '../document/wording.js';
import { DataBuilder } from './data-builder.js';

const OPTIONS = {
  schema: 'core',
  resolveKnownTags: false,
  stringKeys: true,
  intAsBigInt: true,
  // DataBuilder does both; the library's search for repeated keys is quadratic.
  merge: false,
  uniqueKeys: false,
} as const;

/** The file's plain data, with no schema applied. An empty file gives null. */
export function readYamlData(source: SourceFile, report: Report): { data: unknown; positions: Positions } | undefined {
  const positions = new Positions(source);
  try {
    return { data: new DataBuilder(positions, report).build(parse(source), 0), positions };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    report(error.finding);
    return undefined;
  }
}

function parse(file: SourceFile): ParsedNode | null {
  const { Composer } = lazy.yaml();
  const [document, second] = new Composer(OPTIONS).compose(tokensOf(file), true, file.text.length);
  // Only the first: after one slip in indentation, the rest are echoes of it.
  const [error] = [...document!.errors, ...document!.warnings.filter(({ code }) => code === 'TAG_RESOLVE_FAILED')].sort(
    (a, b) => a.pos[0] - b.pos[0],
  );
  if (error) throw refusalFor(error, file);
  if (second) {
    const message =
      "A second YAML document starts here, but a file holds only one.\nRemove the '---', or move what follows it to another file.";
    throw new Refusal({ code: 'BW_UNSUPPORTED', message, place: { file, offset: second.range[0] } });
  }
  return document!.contents;
}

/** Feeds the parser by hand, to stop at deep nesting before it fills the heap or the stack. */
function tokensOf(file: SourceFile): CST.Token[] {
  const { Lexer, Parser } = lazy.yaml();
  const parser = new Parser();
  const tokens: CST.Token[] = [];
  for (const lexeme of new Lexer().lex(file.text)) {
    for (const token of parser.next(lexeme)) tokens.push(token);
    // Besides the collections, the stack holds the document and a scalar.
    if (parser.stack.length > MOST_LEVELS + 2) throw tooDeep({ file, offset: parser.stack[MOST_LEVELS + 1]!.offset });
    if (tokens.at(-1)?.type === 'error') break;
  }
  return [...tokens, ...parser.end()];
}

function refusalFor({ code, message, pos: [offset, end] }: YAMLError, file: SourceFile): Refusal {
  const place = { file, offset };
  if (code === 'TAG_RESOLVE_FAILED') {
    const message = `The YAML tag '${brief(file.text.slice(offset, end))}' is not supported, or does not fit its value.\nIf it is meant as text, put it in quotes.`;
    return new Refusal({ code: 'BW_UNSUPPORTED', message, place });
  }
  const problem = code === 'NON_STRING_KEY' ? 'A key must be text, not a list, a mapping or an alias' : brief(message);
  return new Refusal({
    code: 'BW_SYNTAX',
    message: `The YAML is not well-formed. ${problem}.${hintFor(code, file.locate(offset).lineText)}`,
    place,
  });
}

function hintFor(code: YAMLError['code'], line: string): string {
  if (code === 'TAB_AS_INDENT') return '\nIndent with spaces.';
  if (line.includes('${')) return "\nInside [ ] or { }, put a placeholder in quotes: '${key}'.";
  if (code === 'BAD_SCALAR_START') return '\nPut the text in quotes.';
  if (code === 'BLOCK_AS_IMPLICIT_KEY')
    return "\nCheck the indentation of this line and the next, and put text that holds ': ' in quotes.";
  return '';
}
