// Finds the statements that would end a transaction behind its manager's back.
import { ISOLATIONS } from '../attributes/words.js';
import type { Control } from '../core/driver.js';
import { wrongState } from '../core/messages.js';

export interface Grammar {
  /** Comments, strings and quoted names, in which a semicolon ends nothing. */
  readonly literals: RegExp;
  /** Statements that commit the transaction by themselves. */
  readonly commitsImplicitly?: RegExp;
  /** Statements that run others, which may end the transaction. */
  readonly runsOthers?: RegExp;
}

export const STANDARD_GRAMMAR: Grammar = {
  literals: /--.*|\/\*[^]*?\*\/|\be'[^'\\]*(?:\\[^][^'\\]*)*'|'[^']*'|"[^"]*"|`[^`]*`|(\$(?:[a-z_]\w*)?\$)[^]*?\1/gi,
};

export const MYSQL_GRAMMAR: Grammar = {
  // What is in a /*! comment is run, so only its marks go.
  literals:
    /(?:--\s|#).*|\/\*M?!\d*|\/\*[^]*?\*\/|\*\/(?!\*)|'[^'\\]*(?:\\[^][^'\\]*)*'|"[^"\\]*(?:\\[^][^"\\]*)*"|`[^`]*`/g,
  commitsImplicitly:
    /^((create|drop)\b(?! (or replace )?temporary| prepare)|(alter|rename|truncate|grant|revoke|lock|flush|optimize|repair|install|uninstall)\b|(analyze|check) (\w+ )?table|set (password|.*\bautocommit))/,
  runsOthers: /^(call|execute|set statement|begin not atomic|if|case|for|loop|repeat|while)\b/,
};

const ORDINARY = /^\s*(select|insert|update|delete|with)\b/i;
const BEGIN = /^(begin\b(?! not atomic)|start transaction)/;
const COMMIT = /^(commit|end)( (work|transaction))?$/;
const ROLLBACK = /^(rollback|abort)( (work|transaction))?$/;
const ENDS_OTHERWISE = /^((commit|abort|xa)\b|rollback\b(?!.* to )|end (.* )?chain$|prepare transaction)/;
/** Such a statement has statements of its own between BEGIN and END. */
const HAS_BODY = /^(create\b.*\b(trigger|function|procedure)\b.*\bbegin\b|begin not atomic)/;

function isOrdinary(sql: string): boolean {
  return ORDINARY.test(sql) && !sql.includes(';');
}

function statementsIn(sql: string, { literals }: Grammar): string[] {
  const bare = sql.replace(literals, ' ').replace(/\s+/g, ' ').toLowerCase();
  return bare.split(';').flatMap((statement) => statement.trim() || []);
}

function controlIn(statement: string): Control | undefined {
  if (COMMIT.test(statement)) return { kind: 'commit' };
  if (ROLLBACK.test(statement)) return { kind: 'rollback' };
  if (!BEGIN.test(statement)) return undefined;
  const isolation = ISOLATIONS.find((level) => statement.includes(level.replace('_', ' ').toLowerCase()));
  return { kind: 'begin', isolation: isolation ?? 'DEFAULT', readOnly: statement.includes('read only') };
}

function refuse(statement: string, reason: string): never {
  const keyword = statement.split(' ')[0]!.toUpperCase();
  throw wrongState(`${keyword} was refused, since ${reason}.\nRun it outside the transaction.`);
}

/** What a lone BEGIN, COMMIT or ROLLBACK asks for. It throws for anything else that would end the transaction. */
export function controlOf(sql: string, grammar: Grammar): Control | undefined {
  if (isOrdinary(sql)) return undefined;
  const statements = statementsIn(sql, grammar);
  let isInBody = false;
  for (const statement of statements) {
    if (grammar.commitsImplicitly?.test(statement))
      refuse(statement, 'the database would commit the transaction first');
    if (isInBody) {
      isInBody = statement !== 'end';
      continue;
    }
    isInBody = HAS_BODY.test(statement);
    const control = controlIn(statement);
    if (control && statements.length === 1) return control;
    if (control || ENDS_OTHERWISE.test(statement)) refuse(statement, 'a managed transaction is open');
  }
  return undefined;
}

/** Whether it may end the transaction although its text does not show that. */
export function mayEndUnseen(sql: string, grammar: Grammar): boolean {
  const { runsOthers } = grammar;
  if (!runsOthers || isOrdinary(sql)) return false;
  return statementsIn(sql, grammar).some((statement) => runsOthers.test(statement));
}
