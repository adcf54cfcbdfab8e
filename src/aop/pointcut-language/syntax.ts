/** `..`: any number of parameters, arguments or folders. */
export const GAP = '..';

export const MODIFIERS: readonly string[] = [
  ...['public', 'protected', 'private', 'static', 'final', 'abstract'],
  ...['synchronized', 'native', 'strictfp', 'transient', 'volatile'],
];

export const DESIGNATORS: readonly string[] = [
  ...['execution', 'within', 'this', 'target', 'args', 'bean'],
  ...['@annotation', '@within', '@target', '@args'],
];

export interface Negatable<T> {
  readonly negated: boolean;
  readonly pattern: T;
}

export type TypePattern =
  /** Dotted, perhaps with `*` and `..`. Only a declaring type can end in `..`. */
  | { readonly kind: 'name'; readonly name: string }
  | { readonly kind: 'subtypes' | 'array'; readonly operand: TypePattern }
  | { readonly kind: 'annotated'; readonly annotations: AnnotationPatterns; readonly operand: TypePattern }
  | { readonly kind: 'and' | 'or'; readonly operands: readonly TypePattern[] }
  | { readonly kind: 'not'; readonly operand: TypePattern };

/** `@A !@B`: all of them must hold. */
export type AnnotationPatterns = readonly Negatable<TypePattern>[];

export interface ParameterPattern {
  /** Those of the parameter itself, as in `@A (*)`, rather than of its type. */
  readonly annotations: AnnotationPatterns;
  readonly type: TypePattern;
  readonly varargs: boolean;
}

export interface MethodPattern {
  readonly annotations: AnnotationPatterns;
  readonly modifiers: readonly Negatable<string>[];
  readonly returns: TypePattern;
  readonly declaringType: TypePattern | undefined;
  readonly name: string;
  readonly parameters: readonly (ParameterPattern | typeof GAP)[];
  readonly throws: readonly Negatable<TypePattern>[];
}

/** An exact type name (perhaps with `[]`) or a parameter's name; where the designator allows them, `*` or `..`. */
export type Argument = string;

export interface Reference {
  readonly kind: 'reference';
  readonly owner: string | undefined;
  readonly name: string;
  readonly arguments: readonly Argument[];
}

export type Designator =
  | { readonly kind: 'execution'; readonly method: MethodPattern }
  | { readonly kind: 'within'; readonly type: TypePattern }
  | { readonly kind: 'bean'; readonly name: string }
  | { readonly kind: 'this' | 'target' | '@annotation' | '@within' | '@target'; readonly argument: Argument }
  | { readonly kind: 'args' | '@args'; readonly arguments: readonly Argument[] };

/** A chain of `&&` or `||` is one flat list, so that its length is not depth. */
export type PointcutNode =
  | Designator
  | Reference
  | { readonly kind: 'and' | 'or'; readonly operands: readonly PointcutNode[] }
  | { readonly kind: 'not'; readonly operand: PointcutNode };

export function hasWildcard(name: string): boolean {
  return name.includes('*') || name.includes(GAP);
}

export function simpleName(name: string): string {
  return name.slice(name.lastIndexOf('.') + 1);
}

/** A pointcut calls Java's `Outer$Inner` `Outer.Inner`. */
export function unnested(name: string): string {
  return name.replaceAll('$', '.');
}
