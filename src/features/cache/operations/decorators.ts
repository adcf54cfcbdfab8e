import {
  allMarks,
  defineCheckedAnnotation,
  findAnnotation,
  placesOfAnnotations,
  supertypesOf,
  type AnnotationType,
  type Method,
  type Type,
} from '../../../aop/index.js';
import { BeanweaveError } from '../../../errors.js';
import { parseExpression } from '../../../expressions/index.js';
import { checkOptions, isFlag, isName } from '../../../seam/index.js';
import type { Operation } from './operation.js';

type Names = string | readonly string[];

/** The options of `CacheConfig`. */
export interface CacheConfigOptions {
  /** One name, or several. */
  readonly cacheNames?: Names;
  /** The name of the manager's bean, where it is not the usual one. */
  readonly cacheManager?: string;
}

interface KeyedOptions extends CacheConfigOptions {
  /** An expression such as `'#book.isbn'`, or a function of the arguments. By default the key is all of the arguments. */
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- so that `(book) => book.isbn` needs no annotation
  readonly key?: string | ((...args: any[]) => unknown);
  /** An expression. Where it is false, the operation does nothing. */
  readonly condition?: string;
}

/** The options of `CachePut`. */
export interface CachePutOptions extends KeyedOptions {
  /** An expression, which sees `#result`. Where it is true, the result is not stored. */
  readonly unless?: string;
}

/** The options of `Cacheable`. */
export interface CacheableOptions extends CachePutOptions {
  /** Spring's. Concurrent misses share one load whatever it says. */
  readonly sync?: boolean;
}

/** The options of `CacheEvict`. */
export interface CacheEvictOptions extends KeyedOptions {
  /** Clears the caches, and takes no key. */
  readonly allEntries?: boolean;
  /** Evicts before the method runs, and so also if that fails. */
  readonly beforeInvocation?: boolean;
}

type AnyOptions = CacheableOptions & CacheEvictOptions;

const areNames = (value: unknown): boolean => [value].flat().length > 0 && [value].flat().every(isName);
const CONFIG = { cacheNames: areNames, cacheManager: isName };
const KEYED = { ...CONFIG, key: (key: unknown) => isName(key) || typeof key === 'function', condition: isName };

function optionsOf(given: unknown): AnyOptions {
  return typeof given === 'string' || Array.isArray(given) ? { cacheNames: given } : (given as AnyOptions);
}

function define<Options>(name: string, checks: Parameters<typeof checkOptions>[2]): AnnotationType<Names | Options> {
  return defineCheckedAnnotation(`org.springframework.cache.annotation.${name}`, (given) => {
    const options = optionsOf(given);
    checkOptions(name, options, checks, "'books'");
    for (const text of [options.key, options.condition, options.unless])
      if (typeof text === 'string') parseExpression(text);
    if (options.allEntries && options.key !== undefined)
      throw new BeanweaveError('BW_INVALID_ARGUMENT', `'${name}' takes 'allEntries' or a 'key', and not both.`);
  });
}

/**
 * Answers from a cache, and runs the method only on a miss. `EnableCaching()` turns it on.
 *
 *     @Cacheable('books')
 *     async find(isbn: string) {}
 */
export const Cacheable = define<CacheableOptions>('Cacheable', { ...KEYED, unless: isName, sync: isFlag });

/**
 * Runs the method, and stores its result.
 *
 *     @CachePut({ cacheNames: 'books', key: '#book.isbn' })
 *     async save(book: Book) {}
 */
export const CachePut = define<CachePutOptions>('CachePut', { ...KEYED, unless: isName });

/**
 * Runs the method, and then removes an entry, or all of them.
 *
 *     @CacheEvict({ cacheNames: 'books', key: (book) => book.isbn })
 *     async remove(book: Book) {}
 */
export const CacheEvict = define<CacheEvictOptions>('CacheEvict', {
  ...KEYED,
  allEntries: isFlag,
  beforeInvocation: isFlag,
});

/** On a class: the caches and the manager for the decorators of its methods that name none. */
export const CacheConfig = define<CacheConfigOptions>('CacheConfig', CONFIG);

const KINDS: readonly (readonly [Operation['kind'], AnnotationType<Names | AnyOptions>])[] = [
  ['cacheable', Cacheable],
  ['cachePut', CachePut],
  ['cacheEvict', CacheEvict],
];

/** Those of the nearest method that has any, among this one and those that it overrides, or else those of its class. */
export function decoratedOperations(method: Method, targetClass: Type): Operation[] {
  if (findAnnotation(CacheConfig, method.declaringClass, method.name))
    throw new BeanweaveError('BW_INVALID_ARGUMENT', `'CacheConfig' only goes on a class, and not on '${method.name}'.`);
  for (const { type, member } of placesOfAnnotations(method, targetClass)) {
    const marks = KINDS.flatMap(([kind, annotation]) =>
      allMarks(annotation, type, member).map((given) => ({ kind, options: optionsOf(given) })),
    );
    if (marks.length > 0) return marks.map(({ kind, options }) => operationOf(kind, options, targetClass));
  }
  return [];
}

function operationOf(kind: Operation['kind'], options: AnyOptions, targetClass: Type): Operation {
  const configs = supertypesOf(targetClass).map((type) => findAnnotation(CacheConfig, type));
  const defaults = optionsOf(configs.find(Boolean) ?? {});
  const { cacheNames = defaults.cacheNames ?? [], cacheManager = defaults.cacheManager } = options;
  return { ...options, kind, cacheManager, cacheNames: [cacheNames].flat().map((name) => name.trim()) };
}
