// What the source of a Bean() method shows before it runs.
import type { AnyNode } from 'acorn';
import { mayBeAspectName } from '../../aop/aspects/aspect-decorators.js';
import { isNamed, lastName, nodesRunBy, syntaxOf } from '../../aop/types/syntax.js';
import type { AnyFunction } from '../../aop/types/type.js';
import type { BeanMethod } from '../../factorybean/definitions/definition.js';
import type { FeatureSet } from '../extension/feature-set.js';

export interface MethodSource extends Pick<BeanMethod, 'constructs' | 'likelyRole'> {
  /** The methods that it calls on `this` while it runs. */
  readonly calls: readonly string[];
}

function classConstructed(value: AnyNode | null | undefined, nodes: readonly AnyNode[]): string | undefined {
  if (value?.type === 'NewExpression') return lastName(value.callee);
  if (value?.type !== 'Identifier') return undefined;
  const sources = nodes.flatMap((node) => {
    if (node.type === 'VariableDeclarator' && isNamed(node.id, value.name)) return [node.init];
    return node.type === 'AssignmentExpression' && isNamed(node.left, value.name) ? [node.right] : [];
  });
  return sources.length === 1 && sources[0]?.type === 'NewExpression' ? lastName(sources[0].callee) : undefined;
}

function methodCalled(node: AnyNode): string[] {
  if (node.type !== 'CallExpression' || node.callee.type !== 'MemberExpression') return [];
  const name = node.callee.object.type === 'ThisExpression' ? lastName(node.callee) : undefined;
  return name === undefined ? [] : [name];
}

/** A guess by names, which only decides what is made first. What a bean is, is told from the bean itself. */
function likelyRoleOf(names: readonly string[], source: string, features: FeatureSet): BeanMethod['likelyRole'] {
  // A bean that only receives one, as a parameter or from `this`, has the word in lower case.
  const words = [...names, ...(source.match(/\b(?:[A-Z]|postProcess)[\w$]*|(?<=\bnew\s+)[\w$]+/g) ?? [])];
  if (words.some((word) => features.startsFirst(word))) return 'first';
  if (words.some((word) => /postProcess/i.test(word))) return 'processor';
  return words.some((word) => /(aspect|advisor)$/i.test(word) || mayBeAspectName(word)) ? 'advice' : undefined;
}

/** `names` are those of the method, its bean and its declared class. */
export function readMethodSource(names: readonly string[], fn: AnyFunction, features: FeatureSet): MethodSource {
  const syntax = syntaxOf(fn);
  const nodes = syntax ? nodesRunBy(syntax) : [];
  const returned = new Set(
    nodes.flatMap((node) => (node.type === 'ReturnStatement' ? [classConstructed(node.argument, nodes)] : [])),
  );
  return {
    constructs: returned.size === 1 ? [...returned][0] : undefined,
    likelyRole: likelyRoleOf(names, Function.prototype.toString.call(fn), features),
    calls: [...new Set(nodes.flatMap(methodCalled))],
  };
}
