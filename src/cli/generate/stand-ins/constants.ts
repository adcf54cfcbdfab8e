// Reads the value of an expression without running it. The only functions that it calls are beanweave's own.
import type TS from 'typescript';
import { isAnnotationType } from '../../../aop/types/annotations.js';
import type { AnyFunction } from '../../../aop/types/type.js';
import type { Reading } from '../compiler/project.js';
import { symbolAt } from '../compiler/symbols.js';

/** Only running the program would tell. */
export class Unreadable extends Error {}

export interface Scope {
  readonly reading: Reading;
  /** The stand-in of a class or a token. Undefined for anything else. */
  typeNamed(symbol: TS.Symbol): unknown;
  /** A function of the library that only makes a decorator or a token. */
  harmless(symbol: TS.Symbol): AnyFunction | undefined;
}

const DEEPEST = 50;

function literalOf({ ts, checker }: Reading, node: TS.Expression): { value: unknown } | undefined {
  const type = checker.getTypeAtLocation(node);
  if (type.isStringLiteral() || type.isNumberLiteral()) return { value: type.value };
  if (type.flags & ts.TypeFlags.BooleanLiteral) return { value: checker.typeToString(type) === 'true' };
  return node.getText() === 'undefined' ? { value: undefined } : undefined;
}

export class ConstantReader {
  #depth = 0;

  constructor(private readonly scope: Scope) {}

  /** Throws `Unreadable`, or what the library throws when it is misused. */
  read(node: TS.Expression): unknown {
    try {
      if (++this.#depth > DEEPEST) throw new Unreadable();
      return this.#read(node);
    } finally {
      this.#depth--;
    }
  }

  /** The function of the library that a call goes to, if it does. */
  calleeOf(call: TS.CallExpression): AnyFunction | undefined {
    const symbol = symbolAt(this.scope.reading, call.expression);
    return symbol && this.scope.harmless(symbol);
  }

  #read(node: TS.Expression): unknown {
    const { reading } = this.scope;
    const { ts } = reading;
    if (ts.isCallExpression(node)) return this.#call(node);
    // Working out the type of an object or an array is costly, and would only show that it is no literal.
    if (ts.isArrayLiteralExpression(node)) return node.elements.map((item) => this.read(item));
    if (ts.isObjectLiteralExpression(node)) return Object.fromEntries(node.properties.map((each) => this.#entry(each)));
    if (ts.isStringLiteralLike(node)) return node.text;
    const literal = literalOf(reading, node);
    if (literal) return literal.value;
    if (ts.isParenthesizedExpression(node) || ts.isAsExpression(node) || ts.isSatisfiesExpression(node))
      return this.read(node.expression);
    if (ts.isTemplateExpression(node))
      return (
        node.head.text + node.templateSpans.map((span) => this.#text(span.expression) + span.literal.text).join('')
      );
    if (ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.PlusToken)
      return this.#text(node.left) + this.#text(node.right);
    return this.#named(symbolAt(reading, node));
  }

  #text(node: TS.Expression): string {
    const value = this.read(node);
    if (typeof value !== 'string') throw new Unreadable();
    return value;
  }

  #entry(property: TS.ObjectLiteralElementLike): [string, unknown] {
    const { ts, checker } = this.scope.reading;
    if (ts.isShorthandPropertyAssignment(property))
      return [property.name.text, this.#named(checker.getShorthandAssignmentValueSymbol(property))];
    if (!ts.isPropertyAssignment(property) || ts.isComputedPropertyName(property.name)) throw new Unreadable();
    return [property.name.text, this.read(property.initializer)];
  }

  #named(symbol: TS.Symbol | undefined): unknown {
    const { ts } = this.scope.reading;
    const type = symbol && this.scope.typeNamed(symbol);
    if (type !== undefined) return type;
    const node = symbol?.valueDeclaration;
    if (!node) throw new Unreadable();
    const isConstant = ts.isVariableDeclaration(node) && (ts.getCombinedNodeFlags(node) & ts.NodeFlags.Const) !== 0;
    const initializer = isConstant || ts.isPropertyAssignment(node) ? node.initializer : undefined;
    if (!initializer) throw new Unreadable();
    return this.read(initializer);
  }

  #call(node: TS.CallExpression): unknown {
    const own = this.calleeOf(node);
    if (own) return own(...node.arguments.map((each) => this.read(each)));
    const annotation = this.read(node.expression);
    if (!isAnnotationType(annotation)) throw new Unreadable();
    try {
      return (annotation as unknown as AnyFunction)(...node.arguments.map((each) => this.read(each)));
    } catch (error) {
      if (!(error instanceof Unreadable)) throw error;
      // A pointcut only asks whether the annotation is there.
      return annotation();
    }
  }
}
