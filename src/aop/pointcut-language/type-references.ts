import { GAP, hasWildcard, type MethodPattern, type PointcutNode, type TypePattern } from './syntax.js';

/** The exact dotted names that an expression mentions, so that a loader can import them before it is compiled. */
export function typeNamesIn(node: PointcutNode | TypePattern): string[] {
  const names = namesIn(node).map((name) => name.replaceAll('[]', ''));
  return [...new Set(names.filter((name) => name.includes('.') && !hasWildcard(name)))];
}

function namesIn(node: PointcutNode | TypePattern): readonly string[] {
  switch (node.kind) {
    case 'and':
    case 'or':
      return node.operands.flatMap(namesIn);
    case 'not':
    case 'subtypes':
    case 'array':
      return namesIn(node.operand);
    case 'annotated':
      return [...node.annotations.map((each) => each.pattern), node.operand].flatMap(namesIn);
    case 'name':
      return [node.name];
    case 'execution':
      return typesIn(node.method).flatMap(namesIn);
    case 'within':
      return namesIn(node.type);
    case 'bean':
      return [];
    case 'args':
    case '@args':
      return node.arguments;
    case 'reference':
      return node.owner === undefined ? node.arguments : [node.owner, ...node.arguments];
    default:
      return [node.argument];
  }
}

function typesIn({ annotations, returns, declaringType, parameters, throws }: MethodPattern): TypePattern[] {
  return [
    ...annotations.map((each) => each.pattern),
    returns,
    ...(declaringType ? [declaringType] : []),
    ...parameters.flatMap((each) => (each === GAP ? [] : [each.type])),
    ...throws.map((each) => each.pattern),
  ];
}
