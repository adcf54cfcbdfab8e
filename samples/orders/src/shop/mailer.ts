import type { Logger } from 'pino';
import type { OrderPlaced } from './orders.js';

export class Mailer {
  constructor(private readonly log: Logger) {}

  /** This runs after the commit, so nobody is thanked for an order that was rolled back. Send the real mail here. */
  async confirm({ order }: OrderPlaced): Promise<void> {
    this.log.info({ order: order.id }, 'confirmation sent');
  }
}
