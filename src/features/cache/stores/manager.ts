import { Configurable, isType, type Class } from '../../../aop/index.js';
import { BeanweaveError } from '../../../errors.js';
import {
  BuiltInContext,
  emitWarning,
  environmentFor,
  FORGET,
  isUnknown,
  START,
  type Report,
  type Task,
} from '../../../seam/index.js';
import { RegionCache, type Cache } from '../core/cache.js';
import { Region } from '../core/region.js';
import type { CacheStore } from '../core/store.js';
import { Copying, type Codec } from '../values/codec.js';
import { listedCaches, warnOfMisspeltCaches } from './settings.js';

/**
 * Gives the caches by name. For a store of your own, extend it:
 *
 *     class DynamoCacheManager extends CacheManager {
 *       createStore(name) { return new DynamoStore(this.table, name); }
 *     }
 */
export abstract class CacheManager<IsAsync extends boolean = boolean> extends Configurable {
  /** The classes whose instances come back as such, where values are copied. They are known by their names. */
  classes: readonly Class[] = [];
  readonly #caches = new Map<string, RegionCache>();
  #warn: Report | undefined;

  /** Called once for each name. */
  protected abstract createStore(name: string): CacheStore;

  /** Throws if a setting makes no sense. */
  afterPropertiesSet(): void {
    this.copying();
  }

  /** The cache of that name, which is made on first use. */
  getCache(name: string): Cache<IsAsync> {
    if (typeof name !== 'string' || name.trim() === '')
      throw new BeanweaveError('BW_INVALID_ARGUMENT', "getCache() takes a cache's name.");
    const trimmed = name.trim();
    if (!this.#caches.has(trimmed)) {
      this.#caches.set(trimmed, this.createCache(trimmed));
      warnOfMisspeltCaches(this, [...this.#caches.keys()]);
    }
    return this.#caches.get(trimmed) as unknown as Cache<IsAsync>;
  }

  /** The names of the caches that advice or `getCache` has asked for. */
  getCacheNames(): string[] {
    return [...this.#caches.keys()];
  }

  /** Whether its settings name the cache, which shows that the name is meant. @internal */
  lists(name: string): boolean {
    return listedCaches(this).includes(name);
  }

  /** A rehearsal's stand-in for a user's manager is not. @internal */
  static isReal(value: unknown): value is CacheManager {
    return value instanceof CacheManager && #caches in value;
  }

  /** @internal */
  regionOf(name: string): Region {
    return RegionCache.regionOf(this.getCache(name) as Cache as RegionCache);
  }

  /** Has it warn through a context, unless it has one. @internal */
  adopt(warn: Report): void {
    this.#warn ??= warn;
  }

  /** @internal */
  // eslint-disable-next-line require-yield
  *[START](): Task<void> {
    if (!BuiltInContext.has(this)) return;
    const { container, definition } = BuiltInContext.of(this);
    this.adopt(environmentFor(container, definition).warn);
  }

  /** @internal */
  async [FORGET](): Promise<void> {
    await Promise.all(this.getCacheNames().map(async (name) => this.regionOf(name).store.clear()));
  }

  /** @internal */
  protected warn(finding: Parameters<Report>[0]): void {
    (this.#warn ?? emitWarning)(finding);
  }

  /** @internal */
  protected createCache(name: string): RegionCache {
    return this.cacheOn(name, this.copying(), false);
  }

  /** @internal */
  protected cacheOn(name: string, codec: Codec | undefined, isLocal: boolean): RegionCache {
    return new RegionCache(
      new Region(name, { store: this.createStore(name), codec, isLocal, warn: (finding) => this.warn(finding) }),
    );
  }

  /** Throws if `classes` will not do. @internal */
  protected copying(): Codec {
    const classes = isUnknown(this.classes) ? [] : this.classes;
    const areClasses = Array.isArray(classes) && classes.every((each) => typeof each === 'function' && isType(each));
    if (areClasses && new Set(classes.map(({ name }: Class) => name)).size === new Set(classes).size)
      return new Copying(classes);
    const message = `The 'classes' of a ${this.constructor.name} must be a list of classes whose names differ.`;
    throw new BeanweaveError('BW_INVALID_VALUE', message);
  }
}
