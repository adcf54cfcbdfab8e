// The code is generated from schemas/beanweave.schema.json by scripts/build.js.
export function validate(data: unknown): boolean;
