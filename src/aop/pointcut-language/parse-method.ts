import { acceptOperator, continuesName } from './parse-logic.js';
import { parseAnnotations, parseType, parseTypeOperand } from './parse-type.js';
import type { Scanner } from './scanner.js';
import {
  GAP,
  MODIFIERS,
  simpleName,
  type MethodPattern,
  type Negatable,
  type ParameterPattern,
  type TypePattern,
} from './syntax.js';

type QualifiedName = Pick<MethodPattern, 'declaringType' | 'name'>;

const SHAPE = '\nA method pattern has a return type, a name and parameters, as in execution(* app.Shop.find*(..)).';

/** Reads what stands between the parentheses of `execution`. */
export function parseMethod(scanner: Scanner): MethodPattern {
  const annotations = parseAnnotations(scanner);
  const modifiers = parseModifiers(scanner);
  if (scanner.at(')')) scanner.expected('a return type', SHAPE);
  const start = scanner.position;
  const returns = parseType(scanner);
  if (atParameters(scanner)) {
    const isConstructor = returns.kind === 'name' && simpleName(returns.name) === 'new';
    const problem = isConstructor
      ? 'constructors cannot be advised'
      : "the return type or the method's name is missing";
    scanner.fail(problem, start, SHAPE);
  }
  const { declaringType, name } = parseQualifiedName(scanner);
  if (!scanner.accept('(')) scanner.expected("'(' and the parameters", SHAPE);
  const parameters = scanner.list(() => (scanner.accept(GAP) ? GAP : parseParameter(scanner)));
  return { annotations, modifiers, returns, declaringType, name, parameters, throws: parseThrows(scanner) };
}

function parseModifiers(scanner: Scanner): Negatable<string>[] {
  const modifiers: Negatable<string>[] = [];
  for (;;) {
    const start = scanner.position;
    const negated = acceptOperator(scanner, '!');
    if (!MODIFIERS.includes(scanner.peek()) || continuesName(scanner.peekSecond())) {
      scanner.moveTo(start);
      return modifiers;
    }
    modifiers.push({ negated, pattern: scanner.next() });
  }
}

/** Tells a parameter list from a declaring type in parentheses, which a name follows. */
function atParameters(scanner: Scanner): boolean {
  if (!scanner.at('(')) return false;
  const start = scanner.position;
  let open = 0;
  do {
    const token = scanner.next();
    open += token === '(' ? 1 : token === ')' ? -1 : 0;
  } while (open > 0 && scanner.peek() !== '');
  const isLast = scanner.at(')') || scanner.peek() === 'throws';
  scanner.moveTo(start);
  return isLast;
}

function parseQualifiedName(scanner: Scanner): QualifiedName {
  if (scanner.at(')')) scanner.expected("a method's name", SHAPE);
  if (scanner.atWord() && scanner.peekSecond() === '(') return { declaringType: undefined, name: scanner.next() };
  const type = parseTypeOperand(scanner);
  if (scanner.accept('.')) return { declaringType: type, name: scanner.read("a method's name") };
  return splitOffName(type) ?? scanner.expected("'.' and a method's name", SHAPE);
}

/** `app.Shop.find` reads like a type until the `(` shows that its last word is the method. */
function splitOffName(type: TypePattern): QualifiedName | undefined {
  if (type.kind === 'annotated') {
    const inner = splitOffName(type.operand);
    return inner?.declaringType && { name: inner.name, declaringType: { ...type, operand: inner.declaringType } };
  }
  if (type.kind !== 'name') return undefined;
  const name = simpleName(type.name);
  const prefix = type.name.slice(0, -name.length);
  const owner = prefix.endsWith(GAP) ? prefix : prefix.slice(0, -1);
  return { name, declaringType: owner ? { kind: 'name', name: owner } : undefined };
}

function parseParameter(scanner: Scanner): ParameterPattern {
  const start = scanner.position;
  let annotations = parseAnnotations(scanner);
  if (!scanner.at('(')) {
    annotations = [];
    scanner.moveTo(start);
  }
  return { annotations, type: parseType(scanner), varargs: scanner.accept('...') };
}

function parseThrows(scanner: Scanner): Negatable<TypePattern>[] {
  const patterns: Negatable<TypePattern>[] = [];
  if (!scanner.accept('throws')) return patterns;
  do patterns.push({ negated: acceptOperator(scanner, '!'), pattern: parseType(scanner) });
  while (scanner.accept(','));
  return patterns;
}
