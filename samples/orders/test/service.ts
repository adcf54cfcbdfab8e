import { loadContext, type ApplicationContext } from 'beanweave';
import { beginTestTransaction } from 'beanweave/testing';
import { afterAll, beforeAll, beforeEach } from 'vitest';
import { config } from '../src/beans.js';
import type { Role } from '../src/security/caller.js';
import { Tokens } from '../src/security/tokens.js';

export let ctx: ApplicationContext;

/** Loads the real config once for a file of tests, and undoes each test's writes. No port is opened, and no job runs. */
export function useService(): void {
  beforeAll(async () => {
    ctx = await loadContext(config, {
      strict: true,
      autoStart: false,
      properties: { 'sqlite.file': ':memory:', 'log.level': 'silent', 'carrier.failure.rate': 0 },
      overrides: { tokens: new Tokens({ customer: 'customer', staff: 'staff' }) },
    });
  });
  afterAll(() => ctx.close());

  beforeEach(async () => {
    const transaction = await beginTestTransaction(ctx);
    return () => transaction.rollback();
  });
}

export async function ask(who: Role | 'stranger', method: 'GET' | 'POST' | 'PUT', url: string, payload?: object) {
  const headers = { authorization: `Bearer ${who}` };
  const response = await ctx.getBean('server').app.inject({ method, url, headers, payload });
  return { status: response.statusCode, body: response.json() };
}

export const order = (sku: string, quantity: number) =>
  ask('customer', 'POST', '/orders', { email: 'ann@example.com', sku, quantity });
