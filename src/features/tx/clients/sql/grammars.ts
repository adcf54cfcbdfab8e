// What each database takes for a comment, a string or a quoted name, and which of its statements can end a transaction.
import { SQL_LITERALS } from '../../../../aop/support/sql-literals.js';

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

export const POSTGRES_GRAMMAR: Grammar = { literals: SQL_LITERALS.postgres };

/** For a database that is not known. */
export const STANDARD_GRAMMAR: Grammar = { literals: SQL_LITERALS.standard };

export const SQLITE_GRAMMAR: Grammar = {
  literals: SQL_LITERALS.sqlite,
};

export const MYSQL_GRAMMAR: Grammar = {
  literals: SQL_LITERALS.mysql,
  commitsImplicitly:
    /^(create\b(?! (or replace )?temporary table)|drop\b(?! temporary| prepare)|(alter|rename|truncate|grant|revoke|lock|flush|optimize|repair|install|uninstall)\b|(analyze|check) (\w+ )?table|set (password|.*\bautocommit))/,
  runsOthers: /^(call|execute|set statement|begin not atomic|if|case|for|loop|repeat|while)\b/,
  setsNext: true,
};
