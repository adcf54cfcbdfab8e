// Finds the statements that would end a transaction behind its manager's back.
import { endOfNestedComment } from '../../../../aop/support/sql-literals.js';
import { ISOLATIONS } from '../../attributes/words.js';
import type { Control, Reach, TransactionSettings } from '../../core/driver.js';
import { wrongState } from '../../core/messages.js';
import type { Grammar } from './grammars.js';

const ORDINARY = /^[\s(]*(select|insert|update|delete|with|replace|merge|values|show|savepoint|release)\b/i;
const HAS_SECOND_STATEMENT = /;\s*\S/;
const COMMENT = /^(--|#|\/\*|\*\/)/;
const BEGIN = /^(begin\b(?! not atomic)|start transaction)/;
const COMMIT = /^(commit|end)( (work|transaction))?$/;
const ROLLBACK = /^(rollback|abort)( (work|transaction))?$/;
const ROLLBACK_TO = /^rollback( work| transaction( \S+)?)? to /;
const SET_TRANSACTION = /^set transaction (isolation|read)\b/;
const ENDS_OTHERWISE = /^((commit|abort|xa|rollback)\b|end (transaction\b|(.* )?chain$)|prepare transaction \?)/;
/** Such a statement has statements of its own between BEGIN and END. */
const HAS_BODY = /^(create (.* )?(trigger|function|procedure) .*[ )]begin (?!(atomic )?end$)|begin not atomic)/;

function isOrdinary(sql: string): boolean {
  return ORDINARY.test(sql) && !HAS_SECOND_STATEMENT.test(sql);
}

/** A literal becomes a question mark. A name in backticks follows its mark, since MySQL lets `autocommit` be quoted. */
function markFor(literal: string): string {
  if (COMMENT.test(literal)) return ' ';
  return literal.startsWith('`') ? ` ?${literal.replace(/\W/g, '')} ` : ' ? ';
}

/** In lower case, with single spaces, and without comments and literals. */
function statementsIn(sql: string, { literals }: Grammar): string[] {
  let bare = '';
  let at = (literals.lastIndex = 0);
  for (let found = literals.exec(sql); found; found = literals.exec(sql)) {
    bare += sql.slice(at, found.index) + markFor(found[0]);
    if (found[0] === '/*') literals.lastIndex = endOfNestedComment(sql, literals.lastIndex);
    at = literals.lastIndex;
  }
  const statements = (bare + sql.slice(at)).replace(/\s+/g, ' ').toLowerCase().split(';');
  return statements.flatMap((statement) => statement.trim() || []);
}

function settingsIn(statement: string): TransactionSettings {
  const isolation = ISOLATIONS.find((level) => statement.includes(level.replace('_', ' ').toLowerCase()));
  return { isolation: isolation ?? 'DEFAULT', readOnly: statement.includes('read only') };
}

function controlIn(statement: string): Control | undefined {
  if (COMMIT.test(statement)) return { kind: 'commit' };
  if (ROLLBACK.test(statement)) return { kind: 'rollback' };
  if (!BEGIN.test(statement)) return undefined;
  return { kind: 'begin', ...settingsIn(statement), locksAtOnce: /^begin (immediate|exclusive)/.test(statement) };
}

function refuse(statement: string, reason: string): never {
  const keyword = statement.split(' ')[0]!.toUpperCase();
  throw wrongState(`${keyword} was refused, since ${reason}.\nRun it outside the transaction.`);
}

/** What a lone BEGIN, COMMIT, ROLLBACK or SET TRANSACTION asks for. It throws for all else that would end the transaction. */
export function controlOf(sql: string, grammar: Grammar): Control | undefined {
  if (isOrdinary(sql)) return undefined;
  const statements = statementsIn(sql, grammar);
  const isAlone = statements.length === 1;
  let isInBody = false;
  for (const statement of statements) {
    if (grammar.commitsImplicitly?.test(statement))
      refuse(statement, 'the database would commit the transaction first');
    if (isInBody) {
      isInBody = statement !== 'end';
      continue;
    }
    isInBody = HAS_BODY.test(statement);
    if (isAlone && SET_TRANSACTION.test(statement))
      return { kind: 'set', ...settingsIn(statement), isForNext: grammar.setsNext ?? false };
    const control = controlIn(statement);
    if (control && isAlone) return control;
    const ends = control !== undefined || (ENDS_OTHERWISE.test(statement) && !ROLLBACK_TO.test(statement));
    if (ends) refuse(statement, 'a managed transaction is open');
  }
  return undefined;
}

export function reachOf(sql: string, grammar: Grammar): Reach {
  if (isOrdinary(sql)) return 'ordinary';
  const statements = statementsIn(sql, grammar);
  if (statements.some((statement) => grammar.runsOthers?.test(statement))) return 'runs others';
  return statements.every((statement) => ORDINARY.test(statement) || ROLLBACK_TO.test(statement))
    ? 'ordinary'
    : 'unusual';
}
