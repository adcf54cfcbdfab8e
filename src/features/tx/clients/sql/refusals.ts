// Tells the database's own refusal of a statement from an error after which the statement may have run all the same.
import { isObject } from '../../../../aop/index.js';

type Fields = Readonly<Record<string, unknown>>;

/** Where libraries keep the error that they have wrapped. */
const WRAPPED = ['cause', 'driverError', 'original', 'meta', 'driverAdapterError'];
const MOST_WRAPPERS = 5;

/** Of PostgreSQL: a broken connection, a shutdown, a fault of the system, and "statement completion unknown". */
const LEAVES_DOUBT_ON_POSTGRES = /^(08|57P|58|XX|40003)/;
/** Of MySQL: a broken connection, and a statement or connection that was killed. */
const LEAVES_DOUBT_ON_MYSQL = /^(08|70)/;
const ER_ERROR_DURING_COMMIT = 1180;

/** Whether the error, or one that it wraps, passes the test. */
export function isOrWraps(error: unknown, test: (fields: Fields) => boolean, depth = 0): boolean {
  if (!isObject(error) || depth > MOST_WRAPPERS) return false;
  const fields = error as Fields;
  return test(fields) || WRAPPED.some((key) => isOrWraps(fields[key], test, depth + 1));
}

export function isRefusalOfPostgres({ severity, code }: Fields): boolean {
  if (typeof severity !== 'string' || typeof code !== 'string') return false;
  return severity !== 'FATAL' && severity !== 'PANIC' && !LEAVES_DOUBT_ON_POSTGRES.test(code);
}

export function isRefusalOfMysql({ sqlState, errno, fatal }: Fields): boolean {
  if (typeof sqlState !== 'string' || fatal === true) return false;
  return errno !== ER_ERROR_DURING_COMMIT && !LEAVES_DOUBT_ON_MYSQL.test(sqlState);
}

/** SQLite too can lie across a network, as with libsql's server. */
export function isRefusalOfSqlite({ code, originalCode }: Fields): boolean {
  return /^(ERR_)?SQLITE_/.test(String(originalCode ?? code));
}

/** For a client whose database is not known. */
export function isRefusalOfAny(error: unknown): boolean {
  return [isRefusalOfPostgres, isRefusalOfMysql, isRefusalOfSqlite].some((test) => isOrWraps(error, test));
}
