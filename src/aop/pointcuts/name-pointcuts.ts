import { types } from 'node:util';
import { BeanweaveError, messageOf } from '../../errors.js';
import { quoteAll } from '../../suggest.js';
import { matchesWildcard } from '../support/wildcard.js';
import { declaresMethod } from '../types/method.js';
import type { Site } from '../types/site.js';
import { SitePointcut } from './pointcut.js';

function checkedName(name: unknown): string {
  if (typeof name === 'string') return name;
  throw new BeanweaveError(
    'BW_POINTCUT_SYNTAX',
    "A method name must be text, such as 'find*'.\nFor a regular expression, use a JdkRegexpMethodPointcut.",
  );
}

/** The base of the pointcuts that have a list of patterns. */
export abstract class PatternPointcut extends SitePointcut {
  #observer: ((isMatch: boolean) => void) | undefined;

  /** As they were written. @internal */
  abstract writtenPatterns(): readonly string[];

  /** The verdict, of which the observer does not hear. @internal */
  abstract fits(site: Site): boolean;

  /** @internal */
  observe(observer: (isMatch: boolean) => void): void {
    this.#observer = observer;
  }

  /** @internal */
  override verdictAt(site: Site): boolean {
    const isMatch = this.fits(site);
    if (!site.supposing) this.#observer?.(isMatch);
    return isMatch;
  }
}

/** Matches methods by name, where `*` stands for any run of characters. */
export class NameMatchMethodPointcut extends PatternPointcut {
  #names: readonly string[];

  constructor(...names: (string | readonly string[])[]) {
    super();
    this.#names = names.flat().map(checkedName);
  }

  setMappedName(name: string): void {
    this.#names = [checkedName(name)];
  }

  setMappedNames(...names: (string | readonly string[])[]): void {
    this.#names = names.flat().map(checkedName);
  }

  addMethodName(name: string): this {
    this.#names = [...this.#names, checkedName(name)];
    return this;
  }

  /** @internal */
  override writtenPatterns(): readonly string[] {
    return this.#names;
  }

  /** @internal */
  override fits({ method }: Site): boolean {
    return this.#names.some((pattern) => matchesWildcard(pattern, method.name));
  }

  /** @internal */
  override explainAt({ method }: Site): string {
    const matching = this.#names.filter((pattern) => matchesWildcard(pattern, method.name));
    return `the name ${quoteAll(matching.length > 0 ? matching : this.#names, 'or') || '(none is set)'}`;
  }
}

export interface WholePattern {
  readonly source: string;
  readonly regexp: RegExp;
}

/** A regular expression that has to match the whole text, as Java's does. */
export function wholePattern(pattern: string | RegExp): WholePattern {
  if (typeof pattern !== 'string' && !types.isRegExp(pattern)) {
    throw new BeanweaveError('BW_POINTCUT_SYNTAX', 'A pattern must be text or a RegExp.');
  }
  const written = typeof pattern === 'string' ? pattern.trim() : pattern.source;
  // Java's way of setting flags.
  const [, inlineFlags = '', source = ''] = /^(?:\(\?([is]+)\))?(.*)$/s.exec(written)!;
  const flags = typeof pattern === 'string' ? inlineFlags : pattern.flags.replace(/[gy]/g, '');
  try {
    // JavaScript would read these as plain letters.
    const javaOnly = /(?<!\\)(?:\\\\)*(\\[AEGHQRVXZhpPz])/.exec(source)?.[1];
    if (javaOnly && typeof pattern === 'string') throw new Error(`JavaScript has no ${javaOnly}`);
    return { source: written, regexp: new RegExp(`^(?:${new RegExp(source, flags).source})$`, flags) };
  } catch (error) {
    throw new BeanweaveError('BW_POINTCUT_SYNTAX', `'${written}' is not a regular expression. ${messageOf(error)}.`);
  }
}

type Patterns = (string | RegExp | readonly (string | RegExp)[])[];

/** Matches regular expressions against the whole of `qualified.ClassName.method`. */
export class JdkRegexpMethodPointcut extends PatternPointcut {
  #patterns: readonly WholePattern[];
  #excluded: readonly WholePattern[] = [];

  constructor(...patterns: Patterns) {
    super();
    this.#patterns = patterns.flat().map(wholePattern);
  }

  setPattern(pattern: string | RegExp): void {
    this.setPatterns(pattern);
  }

  setPatterns(...patterns: Patterns): void {
    this.#patterns = patterns.flat().map(wholePattern);
  }

  setExcludedPattern(pattern: string | RegExp): void {
    this.setExcludedPatterns(pattern);
  }

  setExcludedPatterns(...patterns: Patterns): void {
    this.#excluded = patterns.flat().map(wholePattern);
  }

  /** @internal */
  override writtenPatterns(): readonly string[] {
    return this.#patterns.map(({ source }) => source);
  }

  /** @internal */
  override fits(site: Site): boolean {
    return fullNames(site).some((name) => firstMatch(this.#patterns, name) && !firstMatch(this.#excluded, name));
  }

  /** @internal */
  override explainAt(site: Site): string {
    const matched = fullNames(site).filter((name) => firstMatch(this.#patterns, name));
    const kept = matched.find((name) => !firstMatch(this.#excluded, name));
    if (kept !== undefined) return `the pattern '${firstMatch(this.#patterns, kept)!.source}'`;
    if (matched[0] !== undefined) return `the excluded pattern '${firstMatch(this.#excluded, matched[0])!.source}'`;
    return `the pattern ${quoteAll(this.writtenPatterns(), 'or') || '(none is set)'} against '${fullNames(site)[0]}'`;
  }
}

function firstMatch(patterns: readonly WholePattern[], name: string): WholePattern | undefined {
  return patterns.find(({ regexp }) => regexp.test(name));
}

/** The method under the target's class, under the class that defines it, and under an interface proxy's interfaces. */
function fullNames({ method, targetClass, proxyTypes, names }: Site): string[] {
  const interfaces = proxyTypes.includes(targetClass)
    ? []
    : proxyTypes.filter((type) => declaresMethod(type, method.name));
  const owners = new Set([targetClass, method.declaringClass, ...interfaces]);
  return [...owners].flatMap((owner) => names.namesOf(owner).map((name) => `${name}.${method.name}`));
}
