import type { ErrorCode } from '../../errors.js';
import { whereIn } from './where.js';

export type MakeError = (code: ErrorCode, message: string) => Error;

/** Throws a coded error for one spot in an expression. `problem` names kinds of values, and never shows a value. */
export type Fail = (problem: string, code?: ErrorCode) => never;

/** A stretch of an expression's text, such as `${port}`, that stands for a value from outside the configuration. */
export interface Supplied {
  readonly start: number;
  readonly end: number;
  readonly value: string;
}

/** The text of an expression, and the errors that point into it. */
export class Source {
  constructor(
    readonly text: string,
    readonly supplied: readonly Supplied[],
    private readonly makeError: MakeError,
  ) {}

  failAt(at: number, usualCode: ErrorCode = 'BW_INVALID_VALUE'): Fail {
    return (problem, code = usualCode) => {
      throw this.makeError(code, `${problem}\n${whereIn(this.text, at)}`);
    };
  }
}
