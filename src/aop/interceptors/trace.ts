import type { Invocation } from '../advice/advice.js';
import { declareKind } from '../advice/kinds.js';
import { declareRole } from '../engine/roles.js';
import { nameOfCall, proceedThen } from './calls.js';
import type { Options } from './configurable.js';
import { LoggingInterceptor, type LoggingProperty } from './logging.js';

/** Logs a line when a call starts, and another when it has settled. */
export class SimpleTraceInterceptor extends LoggingInterceptor {
  static {
    declareRole(this.prototype, 'observer');
    declareKind(this.prototype, 'bystander');
  }

  constructor(options?: Options<SimpleTraceInterceptor, LoggingProperty>) {
    super();
    this.configure(options);
  }

  invoke(invocation: Invocation): unknown {
    const write = this.writer();
    const tag = this.nextTag();
    write(`${tag}Entering ${this.describeCall(invocation)}`);
    return proceedThen(invocation, (outcome, failed) =>
      write(`${tag}Exiting ${nameOfCall(invocation)}: ${this.describeOutcome(outcome, failed)}`),
    );
  }

  /** What both lines of the next call start with. @internal */
  protected nextTag(): string {
    return '';
  }
}

/** Traces calls and numbers them, which pairs up the lines of calls that overlap. */
export class DebugInterceptor extends SimpleTraceInterceptor {
  /** The calls started so far. */
  count = 0;

  getCount(): number {
    return this.count;
  }

  resetCount(): void {
    this.count = 0;
  }

  /** @internal */
  protected override nextTag(): string {
    return `#${++this.count} `;
  }
}
