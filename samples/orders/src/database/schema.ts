import { Migrator, type Migration } from 'kysely';
import type { Database } from './tables.js';

const migrations: Record<string, Migration> = {
  '001-products-and-purchases': {
    async up(db) {
      await db.schema
        .createTable('product')
        .addColumn('sku', 'text', (column) => column.primaryKey())
        .addColumn('name', 'text', (column) => column.notNull())
        .addColumn('cents', 'integer', (column) => column.notNull())
        .addColumn('stock', 'integer', (column) => column.notNull())
        .execute();
      await db.schema
        .createTable('purchase')
        .addColumn('id', 'text', (column) => column.primaryKey())
        .addColumn('email', 'text', (column) => column.notNull())
        .addColumn('sku', 'text', (column) => column.notNull().references('product.sku'))
        .addColumn('quantity', 'integer', (column) => column.notNull())
        .addColumn('goodsCents', 'integer', (column) => column.notNull())
        .addColumn('shippingCents', 'integer', (column) => column.notNull())
        .addColumn('status', 'text', (column) => column.notNull())
        .addColumn('placedAt', 'text', (column) => column.notNull())
        .execute();
      await db
        .insertInto('product')
        .values([
          { sku: 'tea', name: 'Green tea', cents: 450, stock: 100 },
          { sku: 'pot', name: 'Iron teapot', cents: 3200, stock: 5 },
        ])
        .execute();
    },
  },
};

export class Schema {
  constructor(private readonly db: Database) {}

  async migrate(): Promise<void> {
    const migrator = new Migrator({ db: this.db, provider: { getMigrations: async () => migrations } });
    const { error } = await migrator.migrateToLatest();
    if (error) throw error;
  }
}
