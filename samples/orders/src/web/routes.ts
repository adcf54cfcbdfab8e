import type { FastifyInstance } from 'fastify';
import type { Catalogue } from '../shop/catalogue.js';
import type { Basket, Checkout } from '../shop/checkout.js';
import type { Orders } from '../shop/orders.js';

const basketSchema = {
  type: 'object',
  required: ['email', 'sku', 'quantity'],
  properties: {
    email: { type: 'string', format: 'email' },
    sku: { type: 'string' },
    quantity: { type: 'integer', minimum: 1, maximum: 1000 },
  },
};

const priceSchema = {
  type: 'object',
  required: ['cents'],
  properties: { cents: { type: 'integer', minimum: 1, maximum: 1_000_000 } },
};

export class Routes {
  constructor(
    private readonly catalogue: Catalogue,
    private readonly checkout: Checkout,
    private readonly orders: Orders,
  ) {}

  addTo(app: FastifyInstance): void {
    app.get<{ Params: { sku: string } }>('/products/:sku', ({ params }) => this.catalogue.find(params.sku));

    app.put<{ Params: { sku: string }; Body: { cents: number } }>(
      '/products/:sku/price',
      { schema: { body: priceSchema } },
      ({ params, body }) => this.catalogue.setPrice(params.sku, body.cents),
    );

    app.post<{ Body: Basket }>('/orders', { schema: { body: basketSchema } }, ({ body }, reply) => {
      reply.code(201);
      return this.checkout.place(body);
    });

    app.get<{ Params: { id: string } }>('/orders/:id', ({ params }) => this.orders.find(params.id));

    app.post<{ Params: { id: string } }>('/orders/:id/payment', ({ params }) => this.orders.markPaid(params.id));
  }
}
