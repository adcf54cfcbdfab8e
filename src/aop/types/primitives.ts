export type Primitive = 'string' | 'number' | 'bigint' | 'boolean';

const PRIMITIVES = new Map<string, Primitive>([
  ...['String', 'string', 'CharSequence', 'char', 'Character'].map((name) => [name, 'string'] as const),
  ...['int', 'Integer', 'long', 'Long', 'short', 'Short', 'byte', 'Byte'].map((name) => [name, 'number'] as const),
  ...['double', 'Double', 'float', 'Float', 'number', 'Number'].map((name) => [name, 'number'] as const),
  ...['bigint', 'BigInt', 'java.math.BigInteger'].map((name) => [name, 'bigint'] as const),
  ...['boolean', 'Boolean'].map((name) => [name, 'boolean'] as const),
]);

export function withoutJavaLang(name: string): string {
  return name.startsWith('java.lang.') ? name.slice('java.lang.'.length) : name;
}

/** The JavaScript primitive that a Java or TypeScript type name stands for. */
export function primitiveNamed(name: string): Primitive | undefined {
  return PRIMITIVES.get(withoutJavaLang(name));
}
