// Gives the stand-in of a class the decorators that its source has, as far as they can be read.
import type TS from 'typescript';
import { annotate } from '../../../aop/types/annotations.js';
import type { AnyFunction, Class } from '../../../aop/types/type.js';
import { BeanweaveError } from '../../../errors.js';
import type { Reading } from '../compiler/project.js';
import { isAmbient, symbolAt } from '../compiler/symbols.js';
import { Unreadable, type ConstantReader } from './constants.js';

export class DecoratorReader {
  /** The places where the sources may tell the container something that could not be read. */
  readonly unreadable: TS.Node[] = [];
  readonly #files = new Set<TS.SourceFile>();

  constructor(
    private readonly reading: Reading,
    private readonly constants: ConstantReader,
  ) {}

  decorate(type: Class, node: TS.ClassLikeDeclaration): void {
    const { ts } = this.reading;
    for (const member of node.members) {
      const name = member.name && 'text' in member.name ? member.name.text : undefined;
      const [holder, key] = ts.isConstructorDeclaration(member) ? [type] : [type.prototype as object, name];
      if (holder !== type && key === undefined) continue;
      this.#apply(member, [holder, key]);
      const parameters = ts.isFunctionLike(member) ? member.parameters : [];
      parameters.forEach((parameter, position) => this.#apply(parameter, [holder, key, position]));
    }
    this.#apply(node, [type]);
    this.annotateFrom(node.getSourceFile());
  }

  /** Follows the calls of `annotate` at the top of a file. */
  annotateFrom(file: TS.SourceFile): void {
    const { ts } = this.reading;
    if (file.isDeclarationFile || this.#files.has(file)) return;
    this.#files.add(file);
    const visit = (node: TS.Node): void => {
      if (!ts.isCallExpression(node) || this.constants.calleeOf(node) !== annotate) return ts.forEachChild(node, visit);
      if (node.parent.parent === file) this.attempt(node, () => this.constants.read(node));
      else this.unreadable.push(node);
    };
    if (file.text.includes('annotate')) visit(file);
  }

  /** A misused decorator is reported when its module is imported. */
  attempt<T>(node: TS.Node, work: () => T): T | undefined {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof Unreadable || error instanceof BeanweaveError)) throw error;
      this.unreadable.push(node);
      return undefined;
    }
  }

  #apply(node: TS.Node, args: readonly unknown[]): void {
    const { ts } = this.reading;
    const decorators = ts.canHaveDecorators(node) ? (ts.getDecorators(node) ?? []) : [];
    for (const { expression } of decorators.toReversed()) {
      if (!this.#leadsToLibrary(expression)) continue;
      this.attempt(expression, () => {
        const decorator = this.constants.read(expression);
        if (typeof decorator !== 'function') throw new Unreadable();
        (decorator as AnyFunction)(...args);
      });
    }
  }

  /** A decorator that has nothing to do with beanweave, such as a validator's, says nothing to the container. */
  #leadsToLibrary(node: TS.Node, seen = new Set<TS.Symbol>()): boolean {
    const { ts, checker } = this.reading;
    if (ts.isCallExpression(node) && this.constants.calleeOf(node)) return true;
    if (ts.isTypeNode(node)) return false;
    if (!ts.isIdentifier(node)) return ts.forEachChild(node, (child) => this.#leadsToLibrary(child, seen)) === true;
    const symbol = symbolAt(this.reading, node);
    if (!symbol?.valueDeclaration || seen.has(symbol)) return false;
    seen.add(symbol);
    if (checker.getTypeOfSymbol(symbol).getProperty('annotationName')) return true;
    const mayBeDecorator = symbol.flags & (ts.SymbolFlags.Function | ts.SymbolFlags.BlockScopedVariable);
    return mayBeDecorator !== 0 && !isAmbient(symbol) && this.#leadsToLibrary(symbol.valueDeclaration, seen);
  }
}
