import type { Logger } from 'pino';

/** Answers for the carrier when the retries have run out, or its circuit is open. */
export class FlatRate {
  constructor(
    private readonly log: Logger,
    private readonly cents: number,
  ) {}

  quote(quantity: number, error: unknown): number {
    this.log.warn({ quantity, reason: String(error) }, 'shipping at the flat rate');
    return this.cents;
  }
}
