// The code is generated from schemas/beanweave.schema.json by scripts/build.js.
import type { SchemaError } from './schema-messages.js';

export const validate: { (data: unknown): boolean; errors: SchemaError[] | null };
