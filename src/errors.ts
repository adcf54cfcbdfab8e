/** The codes that the core raises or warns with. docs/reference/errors.md is checked against these and the features' own. */
export const CATALOGUE = {
  BW_INVALID_CONFIG: 'A configuration has several problems; `problems` lists them, each with its own code.',
  BW_INVALID_ARGUMENT: 'A function of the library was called with something that it cannot use.',

  BW_FILE_UNREADABLE: 'A configuration or properties file is missing or cannot be read.',
  BW_UNKNOWN_FORMAT: 'A file is neither XML nor YAML.',
  BW_ENCODING: 'The bytes of a file do not fit its encoding, or the encoding is unknown.',
  BW_SYNTAX:
    'A file or expression is malformed. As a warning: a line of a properties file is not read as it was meant.',
  BW_SCHEMA: 'An element, attribute or key is unknown, missing, repeated or has the wrong kind of value.',
  BW_UNSUPPORTED: 'The configuration uses a feature of Spring or XML that beanweave does not have.',
  BW_LIMIT: 'A size or nesting limit was passed.',
  BW_IMPORT_CYCLE: 'Files import each other.',
  BW_UNRESOLVED_PLACEHOLDER: 'A placeholder has no value and no default.',
  BW_PLACEHOLDER_CYCLE: 'Placeholders refer to each other, or properties turn off the scanned class that imports them.',

  BW_CLASS_NOT_FOUND: 'A class, interface, module or export cannot be found.',
  BW_CLASS_LOAD_FAILED: 'A module threw while it was imported.',
  BW_DUPLICATE_BEAN: 'A bean name or alias is used twice.',
  BW_UNKNOWN_BEAN: 'No bean has the name or type asked for.',
  BW_AMBIGUOUS_BEAN: 'Several beans have the type asked for, and none is the one primary.',
  BW_ABSTRACT_BEAN: 'An abstract bean was asked for.',
  BW_INVALID_DEFINITION: 'A bean definition is incomplete or contradicts itself.',
  BW_UNKNOWN_PROPERTY: 'A built-in has no such property. As a warning: a property nearly matches a real member.',
  BW_UNKNOWN_METHOD: 'A method that the configuration or a call names does not exist.',
  BW_UNKNOWN_VARIABLE: 'An expression uses a variable or a parameter that there is not.',
  BW_INVALID_VALUE: 'A value does not fit the property or argument that it is given to.',
  BW_CONSTRUCTOR_ARGUMENTS:
    'Constructor arguments do not fit the parameters. As a warning: one is left out, or lacks its `ref`.',
  BW_TYPE_MISMATCH: '`generate` found a reference or a value that does not fit its TypeScript type.',
  BW_UNRESOLVED_TYPE: '`generate` could not resolve a type in the sources, and so knows nothing of it.',
  BW_STALE_MODULE: 'A generated module no longer fits the code, or was made by a later version.',
  BW_TYPES_LEFT_OUT: "A file needs the types of a package's method, and the generated module has left them out.",
  BW_NO_COMPILER: '`generate` found no TypeScript compiler whose checker it can use.',
  BW_AUTOWIRE: 'Autowiring cannot tell what to inject.',
  BW_CIRCULAR_DEPENDENCY: 'Beans depend on each other in a way that cannot be resolved.',
  BW_NOT_A_FACTORY_BEAN: '`&name` was used on a bean that is not a FactoryBean.',
  BW_BEAN_CREATION: 'A constructor, setter, factory, init or start method or post-processor threw; see `cause`.',
  BW_ASYNC_BEAN: '`getBean` was asked for a bean that needs waiting for.',
  BW_THENABLE_BEAN: '`getBeanAsync` was asked for a bean that has a `then` method.',
  BW_UNKNOWN_SCOPE: 'A scope is neither built in nor registered.',
  BW_SCOPE_NOT_ACTIVE: 'A scoped bean was used outside `runInScope`.',
  BW_SCOPE_MISMATCH: 'A bean has a scope that does not suit the way it is used.',
  BW_RESTART_NEEDED: 'A reload found a change that cannot be made to a running context.',
  BW_CONTEXT_CLOSED: 'The context was used after `close()`.',
  BW_DESTROY_FAILED: 'Stop or destroy steps failed; `errors` holds what they threw.',

  BW_UNKNOWN_ADVICE: 'An object used as advice is of no known kind.',
  BW_PROXY_CONFIG: 'A proxy lacks a target or an interface, or its settings contradict each other.',
  BW_FROZEN: 'The advice of a frozen proxy cannot be changed.',
  BW_NO_TARGET: 'A call or a field access found no target to go to.',
  BW_NOT_EXPOSED: 'The current proxy or invocation was asked for where none is exposed.',
  BW_ASYNC_ADVICE:
    'Advice has to wait, but the method is synchronous. As a warning: async advice applies to such a method.',
  BW_POINTCUT_SYNTAX: 'A pointcut expression or pattern is malformed, or uses a designator that only AspectJ has.',
  BW_POINTCUT_REFERENCE: 'A pointcut names a type, annotation or named pointcut that does not exist.',
  BW_ADVICE_BINDING: "An advice method's parameters do not fit what its pointcut binds.",
  BW_INVALID_ASPECT: 'An aspect or its decorators are used in a way that cannot work.',
  BW_RAW_BEAN_INJECTED: 'A bean in a cycle was injected as it was, and then wrapped.',
  BW_POOL_EXHAUSTED: 'No pooled target became free in time.',
  BW_POOL_VALIDATION: "New targets keep failing a pool's `validateMethod`.",
  BW_THROTTLED: 'A concurrency limit refused a call.',
  BW_CIRCUIT_OPEN: 'A circuit breaker refused a call; `retryAfter` says for how long it will.',
  BW_RATE_LIMITED: 'A rate limit refused a call; `retryAfter` says when there are new permits.',
  BW_TIMEOUT: 'A call took longer than a `TimeoutInterceptor` allows.',

  BW_PLACEHOLDER_DOUBT: 'Warning: a placeholder probably does not give the value that was meant.',
  BW_GLOBAL_UNMATCHED: 'Warning: a `prefix*` in `interceptorNames` matches no advisor or interceptor.',
  BW_GLOBAL_SKIPPED: 'Warning: a `prefix*` skips a bean that is bare advice.',
  BW_NOTHING_MATCHED: 'Warning: a pointcut, name pattern, import pattern or component scan matches nothing.',
  BW_POINTCUT_WIDENED: 'Warning: a pointcut matches more than it says, because a type cannot be known.',
  BW_DECORATOR_IDLE: 'Warning: a decorator has no effect, because the configuration does not turn it on.',
  BW_HOOK_NOT_CALLED: 'Warning: a bean has a method that Spring would call, and beanweave does not.',
  BW_ADVICE_MISSED: 'Warning: advice does not reach a bean or a method that it would apply to.',
  BW_CUT_SHORT: 'Warning: something still in use was ended, by `close()` or to make room.',
  BW_STILL_CLOSING: 'Warning: the grace period is over, and `close()` is still waiting for a destroy step.',
  BW_LISTENER_FAILED: 'Warning: a listener of an event failed where its publisher cannot be told; see `cause`.',
  BW_ADVICE_ORDER: 'Warning: the order of advice defeats a fallback, a breaker or a rate limit, or hides a refusal.',
  BW_RATE_LIMIT_LOCAL: 'Warning: a rate limit is not shared, since Redis is away or the method cannot wait for it.',
  BW_ADVICE_REPEATED: 'Warning: one call runs the same advice twice.',
  BW_SUBCLASS_ONLY: 'Warning: a pointcut only matches if a factory returns a subclass of the class that it declares.',
  BW_STALE_CLASS: "Warning: under Vite's dev server, Node has imported a class, which an edit will not change.",
  BW_SEVERAL_VERSIONS: 'Warning: the process has loaded different versions of beanweave, which share nothing.',
  BW_ADVICE_REJECTED: 'Warning: after advice, a hook, a listener or leftover work failed, and no caller can be told.',
} as const;

/** The list of features adds their codes to this. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type
export interface FeatureCodes {}

/** The code of an error or a warning. The manual lists them in docs/reference/errors.md. */
export type ErrorCode = keyof typeof CATALOGUE | FeatureCodes[keyof FeatureCodes];

/** One thing that is wrong with a configuration, or one warning. Lines and columns count from 1. */
export interface Problem {
  /** The kind of problem. */
  readonly code: ErrorCode;
  /** What is wrong, and then what to do, on a line of its own. */
  readonly message: string;
  /** The path of the file that has the problem. */
  readonly file?: string;
  /** The line in that file. */
  readonly line?: number;
  /** The column in that line. */
  readonly column?: number;
  /** In place of those three, where in an object or a class it is: `beans.users.class`, or `AppConfig.users()`. */
  readonly path?: string;
  /** The name of the bean that has the problem. */
  readonly bean?: string;
}

/**
 * Every error that the library raises. Tell them apart by `code`.
 *
 * @example
 * if (error instanceof BeanweaveError && error.code === 'BW_TIMEOUT') return cachedAnswer;
 */
export class BeanweaveError extends Error {
  /** What went wrong. A code keeps its meaning in later releases, where a message may change. */
  readonly code: ErrorCode;
  /** Present on configuration errors. Not enumerable, since the message already says all of it. */
  declare readonly problems?: readonly Problem[];
  /** Present on `BW_DESTROY_FAILED`. */
  declare readonly errors?: readonly unknown[];
  /** Present on `BW_CIRCUIT_OPEN` and `BW_RATE_LIMITED`: the milliseconds after which to try again. */
  declare readonly retryAfter?: number;

  constructor(code: ErrorCode, message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
  }

  static {
    this.prototype.name = 'BeanweaveError';
  }
}

/** What was thrown, as text for a message. */
export function messageOf(thrown: unknown): string {
  if (typeof thrown !== 'object' || thrown === null) return String(thrown);
  return 'message' in thrown ? String(thrown.message) : 'an object that is not an Error';
}
