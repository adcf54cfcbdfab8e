import { expect, test, vi } from 'vitest';
import { Mailer } from '../src/shop/mailer.js';
import { ask, ctx, order, useService } from './service.js';

useService();

async function stockOf(sku: string): Promise<number> {
  const product = await ctx
    .getBean('db')
    .selectFrom('product')
    .select('stock')
    .where('sku', '=', sku)
    .executeTakeFirstOrThrow();
  return product.stock;
}

// There are five teapots, so the second run passes only because the first was rolled back.
test.each(['first', 'second'])('an order takes its goods, and is confirmed: %s run', async () => {
  const confirm = vi.spyOn(Mailer.prototype, 'confirm');
  const { status, body } = await order('pot', 4);
  expect(status).toBe(201);
  expect(body).toMatchObject({ goodsCents: 12_800, shippingCents: 600, status: 'unpaid' });
  expect(await stockOf('pot')).toBe(1);
  expect(confirm).toHaveBeenCalledExactlyOnceWith({ order: body });
});

test('an order for too much leaves nothing behind, and is not confirmed', async () => {
  const confirm = vi.spyOn(Mailer.prototype, 'confirm');
  expect(await order('pot', 6)).toMatchObject({ status: 409, body: { message: "Only 5 of 'pot' are left." } });
  expect(await stockOf('pot')).toBe(5);
  expect(await ctx.getBean('db').selectFrom('purchase').selectAll().execute()).toEqual([]);
  expect(confirm).not.toHaveBeenCalled();
});

test('only staff may record a payment', async () => {
  const { id } = (await order('tea', 1)).body;
  expect((await ask('stranger', 'GET', `/orders/${id}`)).status).toBe(403);
  expect((await ask('customer', 'POST', `/orders/${id}/payment`)).status).toBe(403);
  expect((await ask('staff', 'POST', `/orders/${id}/payment`)).body.status).toBe('paid');
});

test('the nightly job gives back the goods of orders that have been unpaid for a day', async () => {
  const [unpaid, paid] = [(await order('pot', 2)).body, (await order('pot', 1)).body];
  await ask('staff', 'POST', `/orders/${paid.id}/payment`);
  await ctx.getBean('db').updateTable('purchase').set({ placedAt: '2020-01-01T00:00:00.000Z' }).execute();
  await order('pot', 1);

  await ctx.getBean('orders').expireUnpaid();
  expect(await stockOf('pot')).toBe(3);
  expect((await ask('staff', 'POST', `/orders/${unpaid.id}/payment`)).status).toBe(409);
});

test('a product is cached until staff change its price', async () => {
  const price = async () => (await ask('stranger', 'GET', '/products/tea')).body.cents;
  expect(await price()).toBe(450);
  await ctx.getBean('db').updateTable('product').set({ cents: 1 }).execute();
  expect(await price()).toBe(450);

  expect((await ask('customer', 'PUT', '/products/tea/price', { cents: 500 })).status).toBe(403);
  expect((await ask('staff', 'PUT', '/products/tea/price', { cents: 500 })).status).toBe(200);
  expect(await price()).toBe(500);
});

test('a service that has not been started is not ready', async () => {
  expect(await ask('stranger', 'GET', '/ready')).toEqual({ status: 503, body: { state: 'stopped' } });
});
