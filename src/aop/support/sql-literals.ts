// What each database takes for a comment, a string or a quoted name, in which a semicolon ends nothing.

/** `standard` is for a database that is not known. */
export type SqlDialect = 'postgres' | 'standard' | 'sqlite' | 'mysql';

const anyOf = (...patterns: RegExp[]): RegExp => new RegExp(patterns.map(({ source }) => source).join('|'), 'g');

const STRING = /'[^']*'/;
const QUOTED_NAME = /"[^"]*"/;
const BACKTICKED_NAME = /`[^`]*`/;
const FLAT_COMMENT = /\/\*[^]*?(?:\*\/|$)/;

const OF_POSTGRES = [
  /--[^\n\r]*/,
  /\/\*/,
  // Neither of these two begins in the middle of a name.
  /(?<![\w$\x80-\uffff])[eE]'[^'\\]*(?:(?:\\[^]|'')[^'\\]*)*'/,
  /(?<![\w$\x80-\uffff])(?<tag>\$(?:[A-Za-z_\x80-\uffff][\w\x80-\uffff]*)?\$)[^]*?\k<tag>/,
  STRING,
  QUOTED_NAME,
];

/** A bare opening mark is a comment that nests. */
export const SQL_LITERALS: Readonly<Record<SqlDialect, RegExp>> = {
  postgres: anyOf(...OF_POSTGRES),
  standard: anyOf(...OF_POSTGRES, BACKTICKED_NAME),
  sqlite: anyOf(/--[^\n]*/, FLAT_COMMENT, STRING, QUOTED_NAME, BACKTICKED_NAME, /\[[^\]]*\]/),
  mysql: anyOf(
    // Two dashes are a comment before a space or a control character.
    /(?:--(?![!-~\x80-\uffff])|#)[^\n]*/,
    // What is in a /*! comment is run, so only its marks go.
    /\/\*M?!\d*/,
    FLAT_COMMENT,
    /\*\/(?!\*)/,
    /'[^'\\]*(?:\\[^][^'\\]*)*'/,
    /"[^"\\]*(?:\\[^][^"\\]*)*"/,
    BACKTICKED_NAME,
  ),
};

export function endOfNestedComment(sql: string, from: number): number {
  const marks = /\/\*|\*\//g;
  marks.lastIndex = from;
  for (let depth = 1; depth > 0;) {
    const mark = marks.exec(sql);
    if (!mark) return sql.length;
    depth += mark[0] === '/*' ? 1 : -1;
  }
  return marks.lastIndex;
}
