import { randomUUID } from 'node:crypto';
import type { ApplicationEventPublisher } from 'beanweave/events';
import type { Database, Tables } from '../database/tables.js';
import { Conflict, NotFound } from '../errors.js';
import { Requires } from '../security/guard.js';

const HOUR = 3_600_000;

export type Order = Tables['purchase'];

export class OrderPlaced {
  constructor(readonly order: Order) {}
}

/** Each method is one transaction, which `db` joins by itself. */
export class Orders {
  constructor(
    private readonly db: Database,
    private readonly events: ApplicationEventPublisher,
    private readonly holdHours: number,
  ) {}

  async add(details: Omit<Order, 'id' | 'status' | 'placedAt'>): Promise<Order> {
    const order: Order = { ...details, id: randomUUID(), status: 'unpaid', placedAt: new Date().toISOString() };
    await this.db.insertInto('purchase').values(order).execute();
    await this.events.publishEvent(new OrderPlaced(order));

    // The product's row stays locked until the commit, so it is written last.
    const stock = await this.#changeStock(order.sku, -order.quantity);
    if (stock < 0) throw new Conflict(`Only ${stock + order.quantity} of '${order.sku}' are left.`);
    return order;
  }

  @Requires({ role: 'customer' })
  async find(id: string): Promise<Order> {
    const order = await this.db.selectFrom('purchase').selectAll().where('id', '=', id).executeTakeFirst();
    if (!order) throw new NotFound(`There is no order '${id}'.`);
    return order;
  }

  @Requires({ role: 'staff' })
  async markPaid(id: string): Promise<Order> {
    await this.db
      .updateTable('purchase')
      .set({ status: 'paid' })
      .where('id', '=', id)
      .where('status', '=', 'unpaid')
      .execute();
    const order = await this.find(id);
    if (order.status === 'expired') throw new Conflict(`The order '${id}' has expired.`);
    return order;
  }

  /** The nightly job: an order that was not paid in time gives its goods back. */
  async expireUnpaid(): Promise<void> {
    const expired = await this.db
      .updateTable('purchase')
      .set({ status: 'expired' })
      .where('status', '=', 'unpaid')
      .where('placedAt', '<=', new Date(Date.now() - this.holdHours * HOUR).toISOString())
      .returning(['sku', 'quantity'])
      .execute();
    for (const { sku, quantity } of expired) await this.#changeStock(sku, quantity);
  }

  async #changeStock(sku: string, change: number): Promise<number> {
    const { stock } = await this.db
      .updateTable('product')
      .set((column) => ({ stock: column('stock', '+', change) }))
      .where('sku', '=', sku)
      .returning('stock')
      .executeTakeFirstOrThrow();
    return stock;
  }
}
