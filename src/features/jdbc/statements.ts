// Splits a script into its statements.
import { endOfNestedComment, SQL_LITERALS, type SqlDialect } from '../../aop/support/sql-literals.js';

export interface Statement {
  readonly sql: string;
  readonly offset: number;
}

type Failure = (offset: number, problem: string) => Error;

/** MySQL runs what is in a comment that starts with an exclamation mark. */
const COMMENT = /^(--|#|\/\*(?!M?!))/;
const ROUTINE = /^create\s+(or\s+replace\s+|temp\w*\s+|definer\s*=\s*\S+\s+)*(trigger|function|procedure|event)\b/i;
const BLOCK_WORD = /(?<![.\w])(begin|case|end(\s+(if|loop|while|repeat|case))?)\b/gi;
const WHOLE_LINE =
  /^\s*(insert\s+into|delete\s+from|update\s+\S+\s+set|(create|drop|alter)\s+(table|view|sequence|(unique\s+)?index))\b/i;

/** A text of the same length, with spaces for the comments and a filler for what is quoted. */
function codeOf(text: string, dialect: SqlDialect, failure: Failure): string {
  const literals = new RegExp(SQL_LITERALS[dialect]);
  let code = '';
  for (let found = literals.exec(text); found; found = literals.exec(text)) {
    if (found[0] === '/*') literals.lastIndex = endOfNestedComment(text, literals.lastIndex);
    const literal = text.slice(found.index, literals.lastIndex);
    const isComment = COMMENT.test(literal);
    if (isComment && literal.startsWith('/*') && !literal.endsWith('*/'))
      throw failure(found.index, 'The comment is never closed.');
    code +=
      text.slice(code.length, found.index) + (isComment ? literal.replace(/[^\n]/g, ' ') : '_'.repeat(literal.length));
  }
  return code + text.slice(code.length);
}

/** A separator that may also be a part of a name or a division, as GO or a slash, only counts at the end of a line. */
function patternFor(separator: string): RegExp {
  const escaped = separator.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
  if (/^\w+$/.test(separator)) return new RegExp(String.raw`\b${escaped}(?=\s*$)`, 'gim');
  return new RegExp(separator === '/' ? String.raw`/(?=\s*$)` : escaped, 'gm');
}

/** Whether the code stops between the BEGIN and the END of a trigger or a routine. */
function endsInBody(code: string): boolean {
  if (!ROUTINE.test(code)) return false;
  let depth = 0;
  for (const [word] of code.matchAll(BLOCK_WORD)) {
    if (/^(begin|case)$/i.test(word)) depth++;
    else if (/^end(\s+case)?$/i.test(word)) depth--;
  }
  return depth > 0;
}

function hasStatementOnEachLine(code: string): boolean {
  return !code.includes(';') && code.split('\n').every((line) => line.trim() === '' || WHOLE_LINE.test(line));
}

export function statementsOf(text: string, separator: string, dialect: SqlDialect, failure: Failure): Statement[] {
  const code = codeOf(text, dialect, failure);
  const statements: Statement[] = [];
  let ending = patternFor(separator === ';' && hasStatementOnEachLine(code) ? '\n' : separator);
  const [word, delimiter] = [/\S/g, /delimiter[ \t]+(\S+)/iy];
  for (let start = word.exec(code)?.index; start !== undefined; start = word.exec(code)?.index) {
    delimiter.lastIndex = ending.lastIndex = start;
    // MySQL's tools change the separator with such a line.
    const change = delimiter.exec(code);
    if (change) {
      ending = patternFor(change[1]!);
      word.lastIndex = delimiter.lastIndex;
      continue;
    }
    let end = ending.exec(code);
    while (end?.[0] === ';' && endsInBody(code.slice(start, end.index))) end = ending.exec(code);
    const sql = text.slice(start, end?.index).trimEnd();
    if (sql !== '') statements.push({ sql, offset: start });
    word.lastIndex = end ? ending.lastIndex : code.length;
  }
  return statements;
}
