import type { Scanner } from './scanner.js';

/** What follows a word that is part of a name, and so neither an operator nor a modifier. */
export function continuesName(token: string): boolean {
  return token === '.' || token === '..' || token === '+';
}

export function acceptOperator(scanner: Scanner, symbol: '&&' | '||' | '!'): boolean {
  const word = symbol === '&&' ? 'and' : symbol === '||' ? 'or' : 'not';
  if (scanner.accept(symbol)) return true;
  return scanner.peek() === word && !continuesName(scanner.peekSecond()) && scanner.accept(word);
}

/** Reads operands joined by `&&` and `||`, of which `&&` binds tighter. */
export function parseChain<Node>(
  accept: (symbol: '&&' | '||') => boolean,
  operand: () => Node,
  join: (kind: 'and' | 'or', operands: Node[]) => Node,
): Node {
  const alternatives: Node[] = [];
  do {
    const operands = [operand()];
    while (accept('&&')) operands.push(operand());
    alternatives.push(operands.length === 1 ? operands[0]! : join('and', operands));
  } while (accept('||'));
  return alternatives.length === 1 ? alternatives[0]! : join('or', alternatives);
}

const OPERATOR_SLIPS = new Map([
  ['&', '&&'],
  ['|', '||'],
  ['AND', 'and'],
  ['OR', 'or'],
]);

/** Reads what must follow a chain: `)`, or '' for the end of the text. */
export function closeChain(scanner: Scanner, closer: ')' | ''): void {
  if (scanner.accept(closer)) return;
  if (scanner.at(')')) scanner.fail("this ')' closes nothing", scanner.position);
  const meant = OPERATOR_SLIPS.get(scanner.peek());
  scanner.expected(closer ? "')'" : "'&&', '||' or the end", meant && `\nDid you mean '${meant}'?`);
}
