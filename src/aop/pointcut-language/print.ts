import {
  GAP,
  type AnnotationPatterns,
  type MethodPattern,
  type Negatable,
  type ParameterPattern,
  type PointcutNode,
  type TypePattern,
} from './syntax.js';

type Kind = (PointcutNode | TypePattern)['kind'];

const OPERATORS = { and: ' && ', or: ' || ' };

/** What needs parentheses as an operand of each operator. `atom` is a place where only a plain type can stand. */
const LOOSER: Record<'or' | 'and' | 'not' | 'atom', readonly Kind[]> = {
  or: ['or', 'annotated'],
  and: ['or', 'and', 'annotated'],
  not: ['or', 'and', 'annotated'],
  atom: ['or', 'and', 'annotated', 'not'],
};

/** The expression in its usual spelling. Parsing it gives the same tree. */
export function printPointcut(node: PointcutNode): string {
  const operand = (each: PointcutNode, place: keyof typeof LOOSER): string =>
    LOOSER[place].includes(each.kind) ? `(${printPointcut(each)})` : printPointcut(each);
  switch (node.kind) {
    case 'and':
    case 'or':
      return node.operands.map((each) => operand(each, node.kind)).join(OPERATORS[node.kind]);
    case 'not':
      return `!${operand(node.operand, 'not')}`;
    case 'execution':
      return `execution(${printMethod(node.method)})`;
    case 'within':
      return `within(${printType(node.type)})`;
    case 'bean':
      return `bean(${node.name})`;
    case 'args':
    case '@args':
      return `${node.kind}(${node.arguments.join(', ')})`;
    case 'reference':
      return `${node.owner === undefined ? '' : `${node.owner}.`}${node.name}(${node.arguments.join(', ')})`;
    default:
      return `${node.kind}(${node.argument})`;
  }
}

function printType(type: TypePattern): string {
  switch (type.kind) {
    case 'name':
      return type.name;
    case 'subtypes':
      return `${printTypeIn('atom', type.operand)}+`;
    case 'array':
      return `${printTypeIn('atom', type.operand)}[]`;
    case 'annotated':
      return printAnnotations(type.annotations) + printTypeIn('not', type.operand);
    case 'not':
      return `!${printTypeIn('not', type.operand)}`;
    default:
      return type.operands.map((each) => printTypeIn(type.kind, each)).join(OPERATORS[type.kind]);
  }
}

function printTypeIn(place: keyof typeof LOOSER, type: TypePattern): string {
  return LOOSER[place].includes(type.kind) ? `(${printType(type)})` : printType(type);
}

const sign = ({ negated }: Negatable<unknown>): string => (negated ? '!' : '');

function printAnnotations(annotations: AnnotationPatterns): string {
  const body = (type: TypePattern): string => (type.kind === 'name' ? type.name : `(${printType(type)})`);
  return annotations.map((each) => `${sign(each)}@${body(each.pattern)} `).join('');
}

function printMethod(method: MethodPattern): string {
  const modifiers = method.modifiers.map((each) => `${sign(each)}${each.pattern} `).join('');
  const head = printAnnotations(method.annotations) + modifiers + printTypeIn('not', method.returns);
  const owner = method.declaringType ? printOwner(method.declaringType) : '';
  const parameters = method.parameters.map((each) => (each === GAP ? GAP : printParameter(each))).join(', ');
  const thrown = method.throws.map((each) => sign(each) + printTypeIn('atom', each.pattern)).join(', ');
  return `${head} ${owner}${method.name}(${parameters})${thrown && ` throws ${thrown}`}`;
}

function printOwner(type: TypePattern): string {
  const bare = printType(type);
  return bare.endsWith(GAP) ? bare : `${printTypeIn('atom', type)}.`;
}

function printParameter({ annotations, type, varargs }: ParameterPattern): string {
  const dots = varargs ? '...' : '';
  if (annotations.length > 0) return `${printAnnotations(annotations)}(${printType(type)})${dots}`;
  // Bare, `@A (B || C)` would read as an annotation on the parameter.
  const isBare = !varargs && (type.kind !== 'annotated' || type.operand.kind === 'name');
  return isBare ? printType(type) : printTypeIn('atom', type) + dots;
}
