// Has a pointcut that goes by names or regular expressions warned of if it matches nothing, as an expression is.
import type { PatternPointcut } from '../../aop/pointcuts/name-pointcuts.js';
import { quoteAll } from '../../suggest.js';
import { BuiltInContext } from '../container/contracts/built-in-context.js';

const PROPERTIES = ['mappedName', 'mappedNames', 'pattern', 'patterns'];

export function expectPatternMatch(pointcut: PatternPointcut, context = BuiltInContext.of(pointcut)): void {
  const { container, definition } = context;
  const { diagnostics } = container;
  const place = definition.properties.find(({ name }) => PROPERTIES.includes(name))?.value.place;
  let onMatch: (() => void) | undefined;
  pointcut.observe((isMatch) => {
    // A pointcut that is never asked is not in use, so the expectation only starts here.
    if (!onMatch) {
      const patterns = quoteAll(pointcut.writtenPatterns(), 'or') || '(it has no pattern)';
      const message = `This pointcut matches no method of any bean:\n${patterns}`;
      const warning = diagnostics.finding('BW_NOTHING_MATCHED', message, definition, place);
      onMatch = diagnostics.expectMatch(warning, { byPattern: pointcut });
    }
    if (isMatch) onMatch();
  });
}
