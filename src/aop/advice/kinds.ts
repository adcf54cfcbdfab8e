// What the library knows of a piece of advice when it chooses, or judges, the order of a chain.

/** The key under which ready-made advice says what it is. */
export const KIND = Symbol('kind');

export type Kind =
  | 'metrics'
  | 'fallback'
  | 'retry'
  | 'breaker'
  | 'rate limit'
  | 'timeout'
  | 'throttle'
  /** Keeps or undoes the method's work, by whether the call fails. */
  | 'unit of work'
  | 'cache'
  /** Neither refuses a call nor changes its outcome. */
  | 'bystander'
  /** A user's, which may be a guard. */
  | 'own';

/** Subclasses inherit the kind. */
export function declareKind(prototype: object, kind: Kind): void {
  Object.defineProperty(prototype, KIND, { value: kind });
}
