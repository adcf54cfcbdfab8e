// Advisors that come with a pointcut of their own, and take its properties.
import { types } from 'node:util';
import { AspectJExpressionPointcut } from '../pointcuts/expression-pointcut.js';
import { JdkRegexpMethodPointcut, NameMatchMethodPointcut } from '../pointcuts/name-pointcuts.js';
import { DefaultPointcutAdvisor } from './advisor.js';

/** Applies advice to methods by their names, in which `*` is any text. */
export class NameMatchMethodPointcutAdvisor extends DefaultPointcutAdvisor {
  /** Picks the methods that get the advice. */
  override readonly pointcut = new NameMatchMethodPointcut();

  constructor(advice?: object) {
    super(advice);
  }

  setMappedName(name: string): void {
    this.pointcut.setMappedName(name);
  }

  setMappedNames(...names: (string | readonly string[])[]): void {
    this.pointcut.setMappedNames(...names);
  }

  addMethodName(name: string): void {
    this.pointcut.addMethodName(name);
  }
}

/** Applies advice to the methods whose qualified names match a regular expression. */
export class RegexpMethodPointcutAdvisor extends DefaultPointcutAdvisor {
  /** Picks the methods that get the advice. */
  override readonly pointcut = new JdkRegexpMethodPointcut();

  constructor(advice?: object);
  constructor(patterns: string | RegExp | readonly (string | RegExp)[], advice: object);
  constructor(patterns?: object | string, advice?: object) {
    const hasPatterns = typeof patterns === 'string' || types.isRegExp(patterns) || Array.isArray(patterns);
    super(hasPatterns ? advice : (advice ?? patterns));
    if (hasPatterns) this.setPatterns(patterns);
  }

  setPattern(pattern: string | RegExp): void {
    this.pointcut.setPattern(pattern);
  }

  setPatterns(...patterns: (string | RegExp | readonly (string | RegExp)[])[]): void {
    this.pointcut.setPatterns(...patterns);
  }
}

/** Applies advice to the methods that a pointcut expression matches, such as `execution(* save*(..))`. */
export class AspectJExpressionPointcutAdvisor extends DefaultPointcutAdvisor {
  /** Picks the methods that get the advice. */
  override readonly pointcut = new AspectJExpressionPointcut();

  constructor(expression?: string, advice?: object) {
    super(advice);
    if (expression !== undefined) this.setExpression(expression);
  }

  setExpression(expression: string): void {
    this.pointcut.setExpression(expression);
  }
}
