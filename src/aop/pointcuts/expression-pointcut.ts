import { BeanweaveError } from '../../errors.js';
import type { CompiledPointcut } from '../pointcut-language/compile.js';
import type { Condition } from '../pointcut-language/condition.js';
import { parsePointcut } from '../pointcut-language/parse.js';
import type { Site, Verdict } from '../types/site.js';
import type { TypeNames } from '../types/type-names.js';
import { compileObserved, UNOBSERVED, type ExpressionObserver } from './observed-expression.js';
import { SitePointcut } from './pointcut.js';

/** Matches by an expression such as `execution(* app.service..*(..))`. */
export class AspectJExpressionPointcut extends SitePointcut {
  #expression: string | undefined;
  #compiled = new WeakMap<TypeNames, CompiledPointcut>();
  #home: { readonly names: TypeNames; readonly observer: ExpressionObserver } | undefined;

  constructor(expression?: string) {
    super();
    if (expression !== undefined) this.setExpression(expression);
  }

  setExpression(expression: string): void {
    if (typeof expression !== 'string') throw new BeanweaveError('BW_POINTCUT_SYNTAX', 'An expression must be text.');
    parsePointcut(expression);
    this.#expression = expression;
    this.#compiled = new WeakMap();
  }

  getExpression(): string | undefined {
    return this.#expression;
  }

  /** Tells it the container that it was declared in. @internal */
  settleIn(names: TypeNames, observer: ExpressionObserver): void {
    this.#home = { names, observer };
  }

  /** @internal */
  override verify(): void {
    if (this.#home) this.#compiledFor(this.#home.names);
    else this.#requireExpression();
  }

  /** @internal */
  override verdictAt(site: Site): Verdict {
    return this.#compiledFor(site.names).match(site).verdict;
  }

  /** @internal */
  override explainAt(site: Site): string {
    return this.#compiledFor(site.names).explain(site);
  }

  /** What it has been compiled to in the container that it was declared in. @internal */
  declaredCondition(): Condition | undefined {
    return this.#home && this.#compiled.get(this.#home.names)?.condition;
  }

  #requireExpression(): string {
    if (this.#expression !== undefined) return this.#expression;
    throw new BeanweaveError('BW_PROXY_CONFIG', "The pointcut has no 'expression'.");
  }

  #compiledFor(names: TypeNames): CompiledPointcut {
    let compiled = this.#compiled.get(names);
    if (!compiled) {
      compiled = compileObserved(this.#requireExpression(), { names }, this.#home?.observer ?? UNOBSERVED);
      this.#compiled.set(names, compiled);
    }
    return compiled;
  }
}
