// Writes the TypeScript type of each bean.
import { isType } from '../aop/types/type.js';
import { ENTRY_POINTS } from '../entry-points.js';
import { declaredTargetOf, targetOfSource } from '../factorybean/advisors/proxy-target.js';
import { isFactoryClass } from '../factorybean/container/contracts/factory-bean.js';
import { builtInOf } from '../factorybean/definitions/built-in.js';
import { propertyOf, type BeanDefinition, type Exported } from '../factorybean/definitions/definition.js';
import type { Registry } from '../factorybean/definitions/registry.js';
import { PoolTargetSource } from '../factorybean/targets/pool-target-source.js';
import { quoted } from './source-text.js';

const COLLECTIONS: Readonly<Record<string, string>> = {
  list: 'unknown[]',
  set: 'Set<unknown>',
  map: 'Map<unknown, unknown>',
  props: 'Record<string, unknown>',
};
const COLLECTION_FACTORIES: Readonly<Record<string, string>> = {
  ListFactoryBean: 'list',
  SetFactoryBean: 'set',
  MapFactoryBean: 'map',
  PropertiesFactoryBean: 'props',
};
// Reversed, so that the main entry point wins where two have a value.
const EXPORTED = new Map<unknown, LibraryExport>(
  [...ENTRY_POINTS]
    .reverse()
    .flatMap(([module, all]) =>
      Object.entries(all).map(([exportName, value]) => [value, { module, exportName }] as const),
    ),
);
const LONGEST_CHAIN = 50;

/** The helper types that a bean's type may use. Each may use those before it. */
const HELPERS = new Map([
  ['Settled', 'type Settled<T> = T extends Promise<infer V> ? V : T;'],
  ['Result', 'type Result<F> = F extends (...args: never) => infer R ? Settled<R> : unknown;'],
  ['Made', 'type Made<F> = F extends abstract new (...args: never) => infer I ? I : Result<F>;'],
  [
    'Pooled',
    'type Pooled<T> = { [Key in keyof T]: T[Key] extends (...args: infer A) => infer R ? (...args: A) => Promise<Awaited<R>> : never };',
  ],
  [
    'Implementation',
    "type Implementation<T> = T extends import('beanweave').Interface<infer I> ? I : T extends { prototype: infer P } ? P : unknown;",
  ],
]);

export function helpersFor(types: readonly string[]): string[] {
  const used: string[] = [];
  for (const [name, helper] of [...HELPERS].reverse())
    if ([...types, ...used].some((text) => text.includes(`${name}<`))) used.unshift(helper);
  return used;
}

interface LibraryExport {
  readonly module: string;
  readonly exportName: string;
}

/** The entry point of beanweave that exports a value, and its name there. */
export function exportInLibrary(value: unknown): LibraryExport | undefined {
  return EXPORTED.get(value);
}

/** How a file of types reaches the classes and modules. Each answer is undefined where it has none. */
export interface TypeSource {
  /** As `typeof` gives it. */
  typeOf(value: object): string | undefined;
  /** For a class or an interface that can be named as a type. */
  instanceOf?(type: object): string | undefined;
  /** What a factory gives for the arguments that it is called with. */
  resultOf?(definition: BeanDefinition, types: BeanTypes): string | undefined;
}

/** Any other function is more often a factory than a constructor, and its `prototype` is declared as `any`. */
function isWrittenAsClass(value: object): boolean {
  return Object.getOwnPropertyDescriptor(value, 'prototype')?.writable === false;
}

function indexed(type: string, key: string): string {
  return /^typeof | & /.test(type) ? `(${type})[${quoted(key)}]` : `${type}[${quoted(key)}]`;
}

function wrapped(helper: string, type: string | undefined): string {
  return type === undefined ? 'unknown' : `${helper}<${type}>`;
}

export class BeanTypes {
  constructor(
    readonly registry: Registry,
    private readonly source: TypeSource,
  ) {}

  /** The type under each name that `getBean` takes. */
  members(): [name: string, type: string][] {
    return this.registry.userBeans().flatMap((definition) => {
      const names = [definition.name, ...this.registry.aliasesOf(definition.name)];
      const own = names.map((name): [string, string] => [name, this.ofBean(definition)]);
      if (!this.isFactory(definition)) return own;
      return own.flatMap((member): [string, string][] => [member, [`&${member[0]}`, this.ofInstance(definition)]]);
    });
  }

  /** What `getBean(name)` gives. */
  ofBean(definition: BeanDefinition, depth = 0): string {
    if (depth > LONGEST_CHAIN) return 'unknown';
    if (!this.isFactory(definition)) return this.ofInstance(definition, depth);
    const collection = COLLECTION_FACTORIES[builtInOf(definition)?.name ?? ''];
    if (collection) return COLLECTIONS[collection]!;
    if (builtInOf(definition)) return this.#ofProxy(definition, depth + 1);
    const factory = this.ofInstance(definition, depth);
    return factory === 'unknown' ? factory : `Result<${indexed(factory, 'getObject')}>`;
  }

  isFactory({ className, factoryMethod }: BeanDefinition): boolean {
    return !factoryMethod && isType(className?.type) && isFactoryClass(className.type);
  }

  /** What the definition makes, which may be a FactoryBean. */
  ofInstance(definition: BeanDefinition, depth = 0): string {
    const { collection, exported, className, factoryMethod } = definition;
    if (collection) return COLLECTIONS[collection.kind] ?? 'unknown';
    if (className?.type === PoolTargetSource)
      return "Record<'getActiveCount' | 'getIdleCount' | 'getMaxSize', () => number>";
    const known = this.source.resultOf?.(definition, this);
    if (known !== undefined) return known;
    if (exported) return this.#ofExport(exported.found);
    const callee = (): string | undefined => this.ofCallee(definition, depth);
    if (factoryMethod) return wrapped('Result', callee());
    if (!className?.type) return 'unknown';
    if (!isWrittenAsClass(className.type)) return wrapped('Made', callee());
    const type = this.source.instanceOf?.(className.type);
    return type ?? (callee() === undefined ? 'unknown' : indexed(callee()!, 'prototype'));
  }

  /** The type of the constructor or the factory method. */
  ofCallee({ className, factoryBean, factoryMethod }: BeanDefinition, depth = 0): string | undefined {
    const owner = factoryBean ? this.#ofName(factoryBean.text, depth + 1) : this.#typeOf(className?.type);
    if (owner === undefined || owner === 'unknown') return undefined;
    return factoryMethod ? indexed(owner, factoryMethod.text) : owner;
  }

  #ofExport(found: Exported | undefined): string {
    const root = this.#typeOf(found?.root);
    return root === undefined ? 'unknown' : `Settled<${found!.steps.reduce(indexed, root)}>`;
  }

  #typeOf(value: object | undefined): string | undefined {
    const isGlobal = isType(value) && Reflect.get(globalThis, value.name) === value;
    return isGlobal ? `typeof globalThis.${value.name}` : value && this.source.typeOf(value);
  }

  #ofInterface(token: object | undefined): string | undefined {
    const named = token && this.source.instanceOf?.(token);
    const type = named === undefined ? this.#typeOf(token) : undefined;
    return type === undefined ? named : `Implementation<${type}>`;
  }

  #ofName(name: string, depth: number): string {
    const definition = this.registry.find(name);
    return definition ? this.ofBean(definition, depth) : 'unknown';
  }

  #ofProxy(definition: BeanDefinition, depth: number): string {
    const declared = declaredTargetOf(definition, this);
    if (declared && !declared.isSource) return this.ofBean(declared.bean, depth);
    if (declared && builtInOf(declared.bean)) return this.#ofSupplied(declared.bean, depth + 1);
    const interfaces = (propertyOf(definition, 'proxyInterfaces') ?? propertyOf(definition, 'interfaces'))?.value;
    const tokens = (interfaces && 'items' in interfaces ? interfaces.items : []).flatMap(
      (item) => (item.kind === 'class' && this.#ofInterface(item.className.type)) || [],
    );
    return tokens.join(' & ') || 'unknown';
  }

  /** The type of a proxy that gets its targets from one of the library's sources. */
  #ofSupplied(source: BeanDefinition, depth: number): string {
    const target = targetOfSource(source, this.registry);
    const type = target ? this.ofBean(target, depth) : 'unknown';
    return source.className?.type === PoolTargetSource ? `Pooled<${type}>` : type;
  }
}
