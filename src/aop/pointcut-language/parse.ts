import { closest, didYouMean, quoteAll } from '../../suggest.js';
import { UnicodePattern } from '../../unicode-pattern.js';
import { acceptOperator, closeChain, parseChain } from './parse-logic.js';
import { parseMethod } from './parse-method.js';
import { parseDottedName, parseType, skipGenericArguments } from './parse-type.js';
import { Scanner } from './scanner.js';
import {
  DESIGNATORS,
  GAP,
  hasWildcard,
  simpleName,
  type Argument,
  type PointcutNode,
  type Reference,
  type TypePattern,
} from './syntax.js';

const ASPECTJ_ONLY = new Set([
  ...['call', 'get', 'set', 'handler', 'cflow', 'cflowbelow', 'withincode', 'if', 'adviceexecution', 'lock', 'unlock'],
  ...['initialization', 'preinitialization', 'staticinitialization', '@this', '@withincode'],
]);

// '&name' is a FactoryBean itself.
const BEAN_NAME = new UnicodePattern(String.raw`&?[\p{ID_Continue}$*.#/:-]+`, 'y');
const LIST_OF_DESIGNATORS = `The designators are ${quoteAll(DESIGNATORS)}.`;

/** Throws `BW_POINTCUT_SYNTAX` or `BW_LIMIT`. It looks no name up. */
export function parsePointcut(text: string): PointcutNode {
  return parseUpTo(new Scanner(text, 'pointcut'), '');
}

/** A type pattern on its own, as in `types-matching` and scan filters. */
export function parseTypePattern(text: string): TypePattern {
  const scanner = new Scanner(text, 'type pattern');
  const type = parseType(scanner);
  closeChain(scanner, '');
  return type;
}

function parseUpTo(scanner: Scanner, closer: ')' | ''): PointcutNode {
  const node = parseChain<PointcutNode>(
    (symbol) => acceptOperator(scanner, symbol),
    () => parseOperand(scanner),
    (kind, operands) => ({ kind, operands }),
  );
  closeChain(scanner, closer);
  return node;
}

function parseOperand(scanner: Scanner): PointcutNode {
  if (acceptOperator(scanner, '!')) return { kind: 'not', operand: scanner.nested(() => parseOperand(scanner)) };
  if (scanner.accept('(')) return scanner.nested(() => parseUpTo(scanner, ')'));
  const start = scanner.position;
  const name = (scanner.accept('@') ? '@' : '') + parseDottedName(scanner, "a designator such as 'execution'");
  if (hasWildcard(name) || name === 'and' || name === 'or') {
    scanner.fail(`expected a designator such as 'execution', but found '${name}'`, start);
  }
  if (ASPECTJ_ONLY.has(name)) {
    const hint = name === 'call' ? "Use 'execution', which matches calls made through a proxy." : LIST_OF_DESIGNATORS;
    scanner.fail(`only full AspectJ has the designator '${name}'`, start, `\n${hint}`);
  }
  if (name.startsWith('@') && !DESIGNATORS.includes(name)) refuseDesignator(scanner, name, start);
  scanner.expect('(', `'(' after '${name}'`);
  return parseDesignator(scanner, name, start);
}

function parseDesignator(scanner: Scanner, kind: string, start: number): PointcutNode {
  const closed = (node: PointcutNode): PointcutNode => {
    closeChain(scanner, ')');
    return node;
  };
  switch (kind) {
    case 'execution':
      return closed({ kind, method: parseMethod(scanner) });
    case 'within':
      return closed({ kind, type: parseType(scanner) });
    case 'bean':
      return closed({ kind, name: scanner.read("a bean's name", BEAN_NAME) });
    case 'this':
    case 'target':
      return closed({ kind, argument: acceptStar(scanner) ?? parseArgument(scanner, kind) });
    case '@annotation':
    case '@within':
    case '@target':
      return closed({ kind, argument: parseArgument(scanner, kind) });
    case 'args':
    case '@args':
      return { kind, arguments: parseArguments(scanner, kind) };
    default:
      return parseReference(scanner, kind, start);
  }
}

function parseArguments(scanner: Scanner, designator: string): Argument[] {
  let gaps = 0;
  return scanner.list(() => {
    if (scanner.peek() !== GAP) return acceptStar(scanner) ?? parseArgument(scanner, designator);
    if (++gaps > 1) scanner.fail(`'${designator}' can have only one '..'`, scanner.position);
    return scanner.next();
  });
}

function acceptStar(scanner: Scanner): Argument | undefined {
  return scanner.peek() === '*' && !scanner.peekSecond().startsWith('.') ? scanner.next() : undefined;
}

function parseArgument(scanner: Scanner, designator: string): Argument {
  const start = scanner.position;
  const isAnnotation = designator.startsWith('@');
  const description = `${isAnnotation ? "an annotation's" : "a type's"} or a parameter's name`;
  let name = parseDottedName(scanner, description);
  if (hasWildcard(name)) {
    const hint = "\nOnly 'execution' and 'within' take type patterns.";
    scanner.fail(`'${designator}' takes ${description}, without wildcards`, start, hint);
  }
  if (isAnnotation) return name;
  skipGenericArguments(scanner);
  // These designators cover subtypes anyway.
  scanner.accept('+');
  while (scanner.accept('[')) {
    scanner.expect(']');
    name += '[]';
  }
  return name;
}

function parseReference(scanner: Scanner, qualified: string, start: number): Reference {
  const name = simpleName(qualified);
  const owner = qualified.slice(0, -name.length - 1) || undefined;
  try {
    const passed = scanner.list(() => acceptStar(scanner) ?? parseArgument(scanner, name));
    return { kind: 'reference', owner, name, arguments: passed };
  } catch (error) {
    // What a misspelt designator holds seldom reads as the arguments of a named pointcut.
    if (owner === undefined && closest(name, DESIGNATORS)) refuseDesignator(scanner, name, start);
    throw error;
  }
}

function refuseDesignator(scanner: Scanner, name: string, start: number): never {
  return scanner.fail(`'${name}' is not a designator`, start, didYouMean(name, DESIGNATORS, LIST_OF_DESIGNATORS));
}
