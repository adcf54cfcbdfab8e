import { isObject, isType, type Type } from '../../../aop/index.js';
import { BeanweaveError } from '../../../errors.js';
import { didYouMean, quoteAll } from '../../../seam/index.js';
import { ISOLATIONS, PROPAGATIONS, type Isolation, type Propagation } from './words.js';

/** A class of errors, or its simple or qualified name. */
export type ErrorClass = Type | string;

/** How a method or a function takes part in a transaction. */
export interface TransactionOptions {
  /** Whether the call joins its caller's transaction or begins one. The default, `REQUIRED`, joins if it can. */
  readonly propagation?: Propagation;
  /** The default is the database's own. */
  readonly isolation?: Isolation;
  /** The database refuses writes. */
  readonly readOnly?: boolean;
  /** In seconds. -1, the default, is none. */
  readonly timeout?: number;
  /** Errors that roll back although `noRollbackFor` has a class further up. By default every error rolls back. */
  readonly rollbackFor?: ErrorClass | readonly ErrorClass[];
  /** Errors after which the transaction still commits. */
  readonly noRollbackFor?: ErrorClass | readonly ErrorClass[];
}

/** Options that have been checked, with their defaults. */
export interface Attributes {
  readonly propagation: Propagation;
  readonly isolation: Isolation;
  readonly readOnly: boolean;
  readonly timeout: number | undefined;
  readonly rollbackFor: readonly ErrorClass[];
  readonly noRollbackFor: readonly ErrorClass[];
}

const OPTIONS = ['propagation', 'isolation', 'readOnly', 'timeout', 'rollbackFor', 'noRollbackFor'];
const NO_TIMEOUT = -1;
// Node fires a timer at once if it is set for longer.
const LONGEST_TIMEOUT = 2_147_483;

export function refuseAttribute(reason: string): never {
  throw new BeanweaveError('BW_INVALID_VALUE', reason);
}

function oneOf<T extends string>(option: string, value: unknown, allowed: readonly T[]): T {
  const found = allowed.find((each) => each === value);
  if (found) return found;
  const hint = didYouMean(String(value).toUpperCase(), allowed, `It is one of ${quoteAll(allowed, 'or')}.`);
  return refuseAttribute(`'${String(value)}' is not a transaction's ${option}.${hint}`);
}

function secondsOf(timeout: unknown): number | undefined {
  if (timeout === NO_TIMEOUT) return undefined;
  if (typeof timeout === 'number' && timeout > 0 && timeout <= LONGEST_TIMEOUT) return timeout;
  return refuseAttribute(
    `A transaction's timeout is in seconds, above 0 and up to ${LONGEST_TIMEOUT}, or -1 for none.`,
  );
}

function errorClassesOf(option: string, given: unknown): ErrorClass[] {
  const isErrorClass = (each: unknown): each is ErrorClass => isType(each) || (typeof each === 'string' && each !== '');
  const classes: unknown[] = [given].flat();
  return classes.every(isErrorClass) ? classes : refuseAttribute(`'${option}' takes error classes, or their names.`);
}

export function attributesOf(options: TransactionOptions): Attributes {
  if (!isObject(options)) refuseAttribute(`A transaction's options are an object, with ${quoteAll(OPTIONS, 'or')}.`);
  for (const key of Object.keys(options).filter((each) => !OPTIONS.includes(each))) {
    refuseAttribute(`A transaction has no option '${key}'.${didYouMean(key, OPTIONS, `It has ${quoteAll(OPTIONS)}.`)}`);
  }
  const { propagation = 'REQUIRED', isolation = 'DEFAULT', readOnly = false, timeout = NO_TIMEOUT } = options;
  if (typeof readOnly !== 'boolean') refuseAttribute("A transaction's 'readOnly' is true or false.");
  return {
    propagation: oneOf('propagation', propagation, PROPAGATIONS),
    isolation: oneOf('isolation', isolation, ISOLATIONS),
    readOnly,
    timeout: secondsOf(timeout),
    rollbackFor: errorClassesOf('rollbackFor', options.rollbackFor ?? []),
    noRollbackFor: errorClassesOf('noRollbackFor', options.noRollbackFor ?? []),
  };
}
