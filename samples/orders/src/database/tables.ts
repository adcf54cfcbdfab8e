import type { Kysely } from 'kysely';

export interface Tables {
  product: { sku: string; name: string; cents: number; stock: number };
  purchase: {
    id: string;
    email: string;
    sku: string;
    quantity: number;
    goodsCents: number;
    shippingCents: number;
    status: 'unpaid' | 'paid' | 'expired';
    /** An ISO time, which both databases keep and compare as text. */
    placedAt: string;
  };
}

export type Database = Kysely<Tables>;
