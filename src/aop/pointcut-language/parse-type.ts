import { acceptOperator, closeChain, parseChain } from './parse-logic.js';
import type { Scanner } from './scanner.js';
import { GAP, MODIFIERS, type AnnotationPatterns, type Negatable, type TypePattern } from './syntax.js';

const RESERVED = new Set(['and', 'or', 'not', ...MODIFIERS]);

export function parseType(scanner: Scanner): TypePattern {
  return parseChain<TypePattern>(
    // In `execution(* or(..))` the word is a method's name.
    (symbol) => !scanner.at('and(') && !scanner.at('or(') && acceptOperator(scanner, symbol),
    () => parseTypeOperand(scanner),
    (kind, operands) => ({ kind, operands }),
  );
}

export function parseTypeOperand(scanner: Scanner): TypePattern {
  const annotations = parseAnnotations(scanner);
  const operand: TypePattern = acceptOperator(scanner, '!')
    ? { kind: 'not', operand: scanner.nested(() => parseTypeOperand(scanner)) }
    : parseSuffixes(scanner, scanner.at('(') ? parseGroup(scanner) : parseTypeName(scanner));
  return annotations.length > 0 ? { kind: 'annotated', annotations, operand } : operand;
}

export function parseAnnotations(scanner: Scanner): AnnotationPatterns {
  const annotations: Negatable<TypePattern>[] = [];
  for (;;) {
    const start = scanner.position;
    const negated = acceptOperator(scanner, '!');
    if (!scanner.accept('@')) {
      scanner.moveTo(start);
      return annotations;
    }
    const pattern: TypePattern = scanner.at('(')
      ? parseGroup(scanner)
      : { kind: 'name', name: parseDottedName(scanner, "an annotation's name") };
    annotations.push({ negated, pattern });
    refuseAnnotationValues(scanner);
  }
}

function refuseAnnotationValues(scanner: Scanner): void {
  const start = scanner.position;
  if (scanner.accept('(') && (scanner.at('"') || scanner.peekSecond() === '=')) {
    const hint = '\nBind the annotation with @annotation(name), and test its values in the advice.';
    scanner.fail("an annotation's values cannot be matched", start, hint);
  }
  scanner.moveTo(start);
}

/** White space may surround the dots, since long names get wrapped. */
export function parseDottedName(scanner: Scanner, description: string): string {
  let name = scanner.read(description);
  while (scanner.peek() === '.' || scanner.peek() === GAP) {
    const dots = scanner.next();
    name += dots + scanner.read(`a name or '*' after '${dots}'`);
  }
  return name;
}

function parseTypeName(scanner: Scanner): TypePattern {
  const start = scanner.position;
  const name = parseDottedName(scanner, 'a type');
  if (RESERVED.has(name)) scanner.fail(`expected a type, but found '${name}'`, start);
  skipGenericArguments(scanner);
  return { kind: 'name', name };
}

function parseGroup(scanner: Scanner): TypePattern {
  scanner.expect('(');
  const type = scanner.nested(() => parseType(scanner));
  closeChain(scanner, ')');
  return type;
}

function parseSuffixes(scanner: Scanner, operand: TypePattern): TypePattern {
  const start = scanner.position;
  if (scanner.accept('+')) {
    // It would add nothing but a walk over the supertypes for each supertype, at every level.
    if (includesSubtypes(operand)) scanner.fail("'+' follows a pattern that already has one", start);
    return parseSuffixes(scanner, { kind: 'subtypes', operand });
  }
  if (!scanner.accept('[')) return operand;
  scanner.expect(']');
  return scanner.nested(() => parseSuffixes(scanner, { kind: 'array', operand }));
}

function includesSubtypes(type: TypePattern): boolean {
  if (type.kind === 'name' || type.kind === 'subtypes') return type.kind === 'subtypes';
  return 'operands' in type ? type.operands.some(includesSubtypes) : includesSubtypes(type.operand);
}

export function skipGenericArguments(scanner: Scanner): void {
  if (!scanner.accept('<')) return;
  do {
    if (scanner.accept('?') && !scanner.accept('extends') && !scanner.accept('super')) continue;
    do scanner.nested(() => parseType(scanner));
    while (scanner.accept('&'));
  } while (scanner.accept(','));
  scanner.expect('>');
}
