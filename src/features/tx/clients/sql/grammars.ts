// What each database takes for a comment, a string or a quoted name, and which of its statements can end a transaction.

export interface Grammar {
  /** Comments, strings and quoted names, in which a semicolon ends nothing. A bare opening mark is a comment that nests. */
  readonly literals: RegExp;
  /** Statements that commit the transaction by themselves. */
  readonly commitsImplicitly?: RegExp;
  /** Statements that run others, which may end the transaction. */
  readonly runsOthers?: RegExp;
  /** SET TRANSACTION is for the next transaction, and not the open one. */
  readonly setsNext?: boolean;
}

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

export const POSTGRES_GRAMMAR: Grammar = { literals: anyOf(...OF_POSTGRES) };

/** For a database that is not known. */
export const STANDARD_GRAMMAR: Grammar = { literals: anyOf(...OF_POSTGRES, BACKTICKED_NAME) };

export const SQLITE_GRAMMAR: Grammar = {
  literals: anyOf(/--[^\n]*/, FLAT_COMMENT, STRING, QUOTED_NAME, BACKTICKED_NAME, /\[[^\]]*\]/),
};

export const MYSQL_GRAMMAR: Grammar = {
  literals: anyOf(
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
  commitsImplicitly:
    /^(create\b(?! (or replace )?temporary table)|drop\b(?! temporary| prepare)|(alter|rename|truncate|grant|revoke|lock|flush|optimize|repair|install|uninstall)\b|(analyze|check) (\w+ )?table|set (password|.*\bautocommit))/,
  runsOthers: /^(call|execute|set statement|begin not atomic|if|case|for|loop|repeat|while)\b/,
  setsNext: true,
};
