import type { Database } from '../database/tables.js';
import { NotFound } from '../errors.js';
import { Requires } from '../security/guard.js';

/** The stock is left out, since it changes with every order and a product is cached. */
export interface Product {
  sku: string;
  name: string;
  cents: number;
}

export class Catalogue {
  constructor(private readonly db: Database) {}

  async find(sku: string): Promise<Product> {
    const product = await this.db
      .selectFrom('product')
      .select(['sku', 'name', 'cents'])
      .where('sku', '=', sku)
      .executeTakeFirst();
    if (!product) throw new NotFound(`There is no product '${sku}'.`);
    return product;
  }

  @Requires({ role: 'staff' })
  async setPrice(sku: string, cents: number): Promise<Product> {
    await this.db.updateTable('product').set({ cents }).where('sku', '=', sku).execute();
    // A call to `this` has no advice, so it reads the database and not the cache.
    return this.find(sku);
  }
}
