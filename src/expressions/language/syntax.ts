// The tree that an expression is read into.

export type Arithmetic = '+' | '-' | '*' | '/' | '%' | '^';
export type Comparison = '==' | '!=' | '<' | '<=' | '>' | '>=' | 'matches' | 'instanceof';
/** The right side of these is not always evaluated. */
export type ShortCircuit = 'and' | 'or' | '?:';

interface Located {
  /** The offset in the expression's text that a message points to. */
  readonly at: number;
}

export interface Literal extends Located {
  readonly kind: 'literal';
  readonly value: string | number | bigint | boolean | null | undefined;
  /** Written as `2`, and not as `2.0`. */
  readonly isWhole?: boolean;
  /** Some of the value was supplied from outside. */
  readonly isSupplied?: boolean;
}

/** What only the user of the language can give a meaning: `name`, `#name`, `@name`, `T(name)` and `beansOf(...)`. */
export interface Reference extends Located {
  readonly kind: 'name' | 'variable' | 'bean' | 'type' | 'beansOfType' | 'beansOfQualifier';
  readonly name: string;
}

/** `holder.name`, or with arguments `holder.name(...)`. */
export interface Member extends Located {
  readonly kind: 'member';
  readonly holder: Node;
  readonly name: string;
  readonly args: readonly Node[] | undefined;
  /** Written with `?.`. */
  readonly isSafe: boolean;
  /** The text from the start of the holder to the end of the name, for messages. */
  readonly path: string;
}

export interface Binary extends Located {
  readonly kind: 'binary';
  readonly operator: Arithmetic | Comparison | ShortCircuit;
  readonly left: Node;
  readonly right: Node;
}

export type Node =
  | Literal
  | Reference
  | Member
  | Binary
  | (Located & { readonly kind: 'index'; readonly holder: Node; readonly key: Node })
  | (Located & { readonly kind: 'unary'; readonly operator: '+' | '-' | 'not'; readonly operand: Node })
  | (Located & { readonly kind: 'choice'; readonly test: Node; readonly ifTrue: Node; readonly ifFalse: Node })
  | (Located & { readonly kind: 'list'; readonly items: readonly Node[] })
  | (Located & { readonly kind: 'map'; readonly entries: readonly (readonly [key: Node, value: Node])[] });

export function isReference(node: Node): node is Reference {
  return 'name' in node && node.kind !== 'member';
}

/** In the order of evaluation. */
export function childrenOf(node: Node): readonly Node[] {
  switch (node.kind) {
    case 'member':
      return [node.holder, ...(node.args ?? [])];
    case 'index':
      return [node.holder, node.key];
    case 'unary':
      return [node.operand];
    case 'binary':
      return [node.left, node.right];
    case 'choice':
      return [node.test, node.ifTrue, node.ifFalse];
    case 'list':
      return node.items;
    case 'map':
      return node.entries.flat();
    default:
      return [];
  }
}

/** A node and all that lie under it, from left to right. */
export function nodesIn(node: Node, children = childrenOf): Node[] {
  return [node, ...children(node).flatMap((child) => nodesIn(child, children))];
}
