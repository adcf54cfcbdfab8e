import { Requires } from '../security/guard.js';
import type { Carrier } from '../shipping/carrier.js';
import type { Catalogue } from './catalogue.js';
import type { Order, Orders } from './orders.js';

export interface Basket {
  email: string;
  sku: string;
  quantity: number;
}

/** The checkout has no transaction of its own, so no connection is held while the carrier is asked. */
export class Checkout {
  constructor(
    private readonly catalogue: Catalogue,
    private readonly carrier: Carrier,
    private readonly orders: Orders,
  ) {}

  @Requires({ role: 'customer' })
  async place({ email, sku, quantity }: Basket): Promise<Order> {
    const product = await this.catalogue.find(sku);
    const shippingCents = await this.carrier.quote(quantity);
    return this.orders.add({ email, sku, quantity, goodsCents: product.cents * quantity, shippingCents });
  }
}
