import { expect, test, vi } from 'vitest';
import { Carrier } from '../src/shipping/carrier.js';
import { ctx, order, useService } from './service.js';

// A circuit that has opened stays open, so these tests have a context of their own.
useService();

const shipping = async () => (await order('tea', 1)).body.shippingCents;

test('a quote that fails once is asked for again', async () => {
  vi.spyOn(Carrier.prototype, 'quote').mockRejectedValueOnce(new Error('Unavailable'));
  expect(await shipping()).toBe(450);
});

test('in an outage the flat rate applies, and the breaker stops the calls', async () => {
  const quote = vi.spyOn(Carrier.prototype, 'quote').mockRejectedValue(new Error('Unavailable'));
  for (let count = 0; count < 4; count++) expect(await shipping()).toBe(900);
  expect(ctx.getBean('carrierBreaker').state).toBe('open');

  quote.mockClear();
  expect(await shipping()).toBe(900);
  expect(quote).not.toHaveBeenCalled();
});
