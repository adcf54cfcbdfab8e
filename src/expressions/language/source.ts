import type { ErrorCode } from '../../errors.js';

export type MakeError = (code: ErrorCode, message: string) => Error;

/** Throws a coded error for one spot in an expression. `problem` names kinds of values, and never shows a value. */
export type Fail = (problem: string, code?: ErrorCode) => never;

/** A stretch of an expression's text, such as `${port}`, that stands for a value from outside the configuration. */
export interface Supplied {
  readonly start: number;
  readonly end: number;
  readonly value: string;
}

const EXCERPT_WIDTH = 100;

/** The text of an expression, and the errors that point into it. */
export class Source {
  constructor(
    readonly text: string,
    readonly supplied: readonly Supplied[],
    private readonly makeError: MakeError,
  ) {}

  failAt(at: number, usualCode: ErrorCode = 'BW_INVALID_VALUE'): Fail {
    return (problem, code = usualCode) => {
      throw this.makeError(code, `${problem}\n${this.whereIs(at)}`);
    };
  }

  /** The last line of a message. */
  whereIs(at: number): string {
    const { text } = this;
    const start = text.length > EXCERPT_WIDTH ? Math.max(0, at - EXCERPT_WIDTH / 2) : 0;
    const end = start + EXCERPT_WIDTH;
    const excerpt = `${start > 0 ? '…' : ''}${text.slice(start, end)}${end < text.length ? '…' : ''}`;
    return `This is at column ${at + 1} of the expression '${excerpt.replace(/\s/g, ' ')}'.`;
  }
}
