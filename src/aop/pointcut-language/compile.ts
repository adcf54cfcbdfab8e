import { BeanweaveError } from '../../errors.js';
import type { Binding, Site, Verdict } from '../types/site.js';
import type { TypeNames } from '../types/type-names.js';
import type { Class, Type, TypeReference } from '../types/type.js';
import { bindingAt, compileSides } from './bind-either.js';
import { decidingPart, evaluate, type Condition } from './condition.js';
import { Frame, type Findings } from './frame.js';
import { compileDesignator } from './match-designator.js';
import { compileType } from './match-type.js';
import { enterReference, leaveReference } from './named-reference.js';
import { parsePointcut, parseTypePattern } from './parse.js';
import { printPointcut } from './print.js';
import { resolveReference, suggestType } from './resolve-type.js';
import { MAX_DEPTH } from './scanner.js';
import type { PointcutNode } from './syntax.js';
import { testFor } from './value-type.js';

export interface PointcutScope {
  readonly names: TypeNames;
  /** Where unqualified named pointcuts, and simple names in its package, are looked up. */
  readonly aspect?: Class;
  /** The advice's parameters that the expression may bind. */
  readonly parameters?: readonly { readonly name: string; readonly type?: TypeReference }[];
}

export interface PointcutMatch {
  readonly verdict: Verdict;
  readonly bindings: ReadonlyMap<string, Binding>;
  /** It matched, by a wildcard, only because a type could not be known. */
  readonly widened: boolean;
}

export interface CompiledPointcut {
  readonly text: string;
  readonly condition: Condition;
  /** The parameters that it binds. */
  readonly bound: ReadonlySet<string>;
  readonly warnings: readonly string[];
  /** A warning for each class that it names and that does not exist. */
  readonly unknownClasses: readonly string[];
  match(site: Site): PointcutMatch;
  /** The clause that failed, or else the clauses that matched. */
  explain(site: Site): string;
}

const NO_MATCH: PointcutMatch = { verdict: false, bindings: new Map(), widened: false };

/** Resolves all that can be resolved, so that a mistake is refused here and not when a method is matched. */
export function compilePointcut(text: string, { names, aspect, parameters = [] }: PointcutScope): CompiledPointcut {
  const findings: Findings = {
    binders: [],
    warnings: new Set(),
    unknownClasses: new Set(),
    length: text.length,
  };
  const frame = new Frame({ text, scope: { names, home: aspect }, aspect, parameters }, findings);
  const condition = compileNode(parsePointcut(text), frame, true, 0);
  return {
    text,
    condition,
    bound: frame.bound,
    warnings: [...findings.warnings],
    unknownClasses: [...findings.unknownClasses],
    match(site) {
      const verdict = evaluate(condition, site, 'widest');
      if (verdict === false) return NO_MATCH;
      const bindings = new Map<string, Binding>();
      for (const name of frame.bound) {
        const binders = findings.binders.filter(({ receiver }) => receiver === name);
        if (binders.length > 0) bindings.set(name, bindingAt(binders, site));
      }
      const certain = evaluate(condition, site, 'narrowest');
      return { verdict, bindings, widened: certain === false || (verdict === true && certain !== true) };
    },
    explain: (site) => printPointcut(decidingPart(condition, site)),
  };
}

function compileNode(node: PointcutNode, frame: Frame, mayBind: boolean, depth: number): Condition {
  switch (node.kind) {
    case 'and':
      return { kind: 'and', operands: node.operands.map((each) => compileNode(each, frame, mayBind, depth + 1)) };
    case 'or': {
      const sides = node.operands.map((each) => () => compileNode(each, frame, mayBind, depth + 1));
      return { kind: 'or', operands: compileSides(sides, frame) };
    }
    case 'not':
      return { kind: 'not', operand: compileNode(node.operand, frame, false, depth + 1) };
    case 'reference': {
      if (depth > MAX_DEPTH) frame.refuse('BW_LIMIT', `Named pointcuts are nested more than ${MAX_DEPTH} levels deep`);
      const inner = enterReference(node, frame, mayBind);
      const condition = compileNode(parsePointcut(inner.source.text), inner, true, depth + 1);
      leaveReference(inner);
      return condition;
    }
    default:
      return { kind: 'designator', node, test: compileDesignator(node, frame, mayBind) };
  }
}

/** A test of classes, for `types-matching` and scan filters. It matches as `within` does. */
export function compileTypePattern(text: string, names: TypeNames): (type: Type) => boolean {
  const test = compileType(parseTypePattern(text), { names }, 'owner');
  return (type) => test(type, names, false);
}

/** What `args(type)` asks of one value. */
export function valueTest(type: TypeReference, names: TypeNames): (value: unknown) => boolean {
  const wanted = resolveReference(type, { names });
  if (wanted) return testFor(wanted);
  const name = type as string;
  throw new BeanweaveError('BW_POINTCUT_REFERENCE', `No type is named '${name}'.${suggestType(name, { names })}`);
}
