import { isAnythingDescribed, isDescribed } from '../../../aop/types/descriptions.js';
import { signatureOf } from '../../../aop/types/method.js';
import {
  adoptTypes,
  classOf,
  Interface,
  isInstance,
  isObject,
  isSubtype,
  isErased,
  isType,
  supertypesOf,
  typesOf,
  type Type,
} from '../../../aop/types/type.js';
import { BeanweaveError } from '../../../errors.js';
import { quoteAll } from '../../../suggest.js';
import { describedFunction } from '../../definitions/declared-parameters.js';
import { scopeOf, type BeanDefinition } from '../../definitions/definition.js';
import type { TypeLookup } from '../contracts/container.js';
import { PRODUCT_TYPES, type Producer } from '../contracts/extension-points.js';
import { isFactoryBean, isFactoryClass } from '../contracts/factory-bean.js';
import { isUnknown } from '../contracts/stage.js';
import { productKey } from '../flow/bean-store.js';
import type { Task } from '../flow/flow.js';
import type { BeanFactory } from './bean-factory.js';
import { adoptedByExport, productOf, returnedBy, type Factory } from './declared-results.js';
import { classOfInstance, madeByMethods } from './shown-classes.js';

const COLLECTION_CLASSES: Readonly<Record<string, Type>> = { list: Array, set: Set, map: Map, props: Object };
const LONGEST_FACTORY_CHAIN = 50;

/** Finds beans by class or interface, making as few of them as it can. */
export class TypeIndex implements TypeLookup {
  #positions: Map<BeanDefinition, number> | undefined;
  readonly #byType = new Map<Type, Set<BeanDefinition>>();
  readonly #types = new Map<BeanDefinition, readonly Type[]>();
  /** The beans whose types are not known yet. */
  readonly #untyped = new Set<BeanDefinition>();

  /** The FactoryBeans among them. */
  readonly #unasked = new Set<BeanDefinition>();
  /** Their classes may be narrower than their signatures say. */
  readonly #madeByFactories: BeanDefinition[] = [];
  readonly #primariesMadeByFactories: BeanDefinition[] = [];

  constructor(private readonly container: BeanFactory) {}

  classOf(definition: BeanDefinition, depth = 0): Type | undefined {
    const { override, collection, className, factoryMethod } = definition;
    if (override) return isObject(override.bean) ? classOf(override.bean) : undefined;
    if (definition.exported) return classOfInstance(definition.exported.found?.value);
    if (collection) return COLLECTION_CLASSES[collection.kind];
    if (!factoryMethod) return isType(className?.type) ? className.type : undefined;
    const known = definition.beanMethod && (madeByMethods.get(definition) ?? definition.beanMethod.type);
    const declared = returnedBy(this.#factoryOf(definition, depth), this.container.blueprint.names);
    // The class that a method is seen to make may not be described, and then does not show its interface.
    return isErased(declared) ? declared : (known ?? declared);
  }

  noteMade(definition: BeanDefinition, bean: object): void {
    const type = classOfInstance(bean);
    if (type) this.#assume(definition, type);
  }

  #assume(definition: BeanDefinition, type: Type): void {
    madeByMethods.set(definition, type);
    if (this.#untyped.has(definition) && !isFactoryClass(type)) this.#index(definition, supertypesOf(type));
  }

  /** A method's source has only the name of the class that it constructs, so that is known once it is asked for. */
  #recognise(type: Type): void {
    if (typeof type !== 'function') return;
    for (const each of this.#untyped) {
      if (each.beanMethod?.constructs !== type.name) continue;
      const declared = this.classOf(each);
      if (declared === undefined || declared === type) this.#assume(each, type);
    }
  }

  #factoryOf({ className, factoryBean, factoryMethod }: BeanDefinition, depth = 0): Factory {
    const name = factoryMethod!.text;
    const own = isType(className?.type) ? className.type : undefined;
    const maker =
      factoryBean && depth < LONGEST_FACTORY_CHAIN ? this.container.registry.find(factoryBean.text) : undefined;
    const home = factoryBean ? maker && this.classOf(maker, depth + 1) : own;
    const signature = home && signatureOf(home, name);
    if (signature && !isDescribed(signature)) return { home, signature };
    return { home, signature: factoryBean ? signature : describedFunction(className?.type, name) };
  }

  /** Whether its class, or else the singleton that has been made, shows it to be a FactoryBean. */
  isFactory(definition: BeanDefinition): boolean {
    return (
      isFactoryClass(this.classOf(definition)) || isFactoryBean(this.container.singletons.made.get(definition.name))
    );
  }

  /** Takes note of what a singleton, or its product, has turned out to be. */
  learn(definition: BeanDefinition, bean: unknown): void {
    if (!this.#positions || isUnknown(bean)) return;
    const product = isAnythingDescribed()
      ? productOf(this.classOf(definition), this.container.blueprint.names)
      : undefined;
    if (product && isObject(bean) && !isFactoryBean(bean)) adoptTypes(bean, [product]);
    if (isFactoryBean(bean) && !definition.override)
      this.#index(
        definition,
        this.container.blueprint.wrappedTypes.get(definition) ?? (product && supertypesOf(product)),
      );
    else this.#index(definition, isObject(bean) ? typesOf(bean) : []);
  }

  /** The beans of a type, in order of declaration, and then those of the parent contexts. */
  *definitionsOf(type: Type, mayStartLazy: boolean): Task<BeanDefinition[]> {
    const { parent, registry } = this.container;
    const positions = this.#positions ?? this.#build();
    this.#recognise(type);
    for (const each of [...this.#unasked]) if (mayStartLazy || !each.lazyInit) yield* this.#askFactoryBean(each);
    const own = [...(this.#byType.get(type) ?? [])];
    const inherited = parent ? yield* parent.types.definitionsOf(type, mayStartLazy) : [];
    return own
      .sort((a, b) => positions.get(a)! - positions.get(b)!)
      .concat(inherited.filter(({ name }) => !registry.own(name)));
  }

  knownToBe(type: Type): Iterable<BeanDefinition> {
    if (!this.#positions) this.#build();
    this.#recognise(type);
    return this.#byType.get(type) ?? [];
  }

  /** The name of the one bean of a type, for `getBean`. */
  *nameOf(type: Type): Task<string> {
    const found = yield* this.definitionsOf(type, false);
    const chosen = this.choose(type, found.length > 0 ? found : yield* this.definitionsOf(type, true));
    if (chosen) return chosen.name;
    throw new BeanweaveError('BW_UNKNOWN_BEAN', this.whyNone(type));
  }

  *search(type: Type, accepts: (definition: BeanDefinition) => boolean): Task<BeanDefinition[] | undefined> {
    const { showsProducts } = this.container.stage;
    let found = (yield* this.definitionsOf(type, false)).filter(accepts);
    const mayChange = found.length === 0 ? this.#madeByFactories : this.#primariesMadeByFactories;
    const unmade = mayChange.filter((each) => !each.lazyInit && this.#canMake(each));
    // They would be made at the start anyway, and only then do they show their class.
    if (showsProducts) for (const each of unmade) yield this.container.instance(each);
    if (found.length === 0 || unmade.length > 0)
      found = (yield* this.definitionsOf(type, found.length === 0)).filter(accepts);
    if (showsProducts) return found;
    const mayMissAll = found.length === 0 && this.#mayHaveOthers;
    const mayMissPrimary = found.length > 1 && this.#primariesMadeByFactories.length > 0;
    return mayMissAll || mayMissPrimary ? undefined : found;
  }

  *all(type: Type): Task<BeanDefinition[]> {
    const positions = this.#positions ?? this.#build();
    for (const each of this.container.stage.showsProducts ? this.#madeByFactories : [])
      if (!each.lazyInit && this.#canMake(each)) yield this.container.instance(each);
    const found = new Set(yield* this.definitionsOf(type, true));
    const isOfClass = (each: BeanDefinition): boolean =>
      isSubtype(this.classOf(each) ?? Object, type) && !this.isFactory(each);
    const own = [...positions.keys()].filter((each) => found.has(each) || isOfClass(each));
    return [...new Set([...own, ...found])];
  }

  /** No bean can still turn out to be of a type that it is not known to have. */
  get isSettled(): boolean {
    return this.#untyped.size === 0;
  }

  /** A bean may only show that it is not of its class once it has been made and proxied. */
  fits(bean: unknown, name: string, type: Type): boolean {
    const { stage, registry } = this.container;
    const declared = registry.find(name)?.beanMethod?.type;
    if (declared instanceof Interface && isSubtype(declared, type)) return true;
    return isInstance(bean, type) || stage.mayHaveMore(bean) || registry.find(name)?.override !== undefined;
  }

  checked(bean: unknown, name: string, type: Type): unknown {
    if (this.fits(bean, name, type)) return bean;
    throw new BeanweaveError('BW_UNKNOWN_BEAN', this.#hiddenBehindProxy(name, type));
  }

  get #mayHaveOthers(): boolean {
    const { parent } = this.container;
    return (
      this.#untyped.size > 0 ||
      this.#madeByFactories.length > 0 ||
      (parent !== undefined && parent.types.#mayHaveOthers)
    );
  }

  #canMake(definition: BeanDefinition): boolean {
    return scopeOf(definition) === 'singleton' && !this.container.needsUnfinished(definition);
  }

  choose(type: Type, found: readonly BeanDefinition[], preferredName?: string): BeanDefinition | undefined {
    if (found.length <= 1) return found[0];
    const candidates = found.filter((each) => each.autowireCandidate !== false);
    const primaries = candidates.filter((each) => each.primary);
    const local = primaries.filter((each) => this.#positions!.has(each));
    const named = candidates.filter(
      (each) =>
        primaries.length === 0 && preferredName !== undefined && each === this.container.registry.find(preferredName),
    );
    const only = [candidates, primaries, local, named].find((group) => group.length === 1);
    if (only) return only[0];
    const rivals = (primaries.length > 1 ? primaries : found).map(({ name }) => name);
    throw new BeanweaveError(
      'BW_AMBIGUOUS_BEAN',
      `${rivals.length} beans are of the type '${this.#show(type)}': ${quoteAll(rivals.slice(0, 10))}.\nMark just one of them primary, or use a name.`,
    );
  }

  #show(type: Type): string {
    return this.container.blueprint.names.nameOf(type);
  }

  #hiddenBehindProxy(name: string, type: Type): string {
    return `Bean '${name}' is wrapped in something that is not a '${this.#show(type)}'.\nAsk for one of its interfaces, or set proxy-target-class.`;
  }

  whyNone(type: Type): string {
    const hidden = [...this.#positions!.keys()].find(
      (each) => !this.#byType.get(type)?.has(each) && isSubtype(this.classOf(each) ?? Object, type),
    );
    if (hidden && !isFactoryClass(this.classOf(hidden))) return this.#hiddenBehindProxy(hidden.name, type);
    const namesake = [...this.#positions!.keys()].find(
      (each) => this.classOf(each) !== type && this.classOf(each)?.name === type.name,
    );
    if (namesake) {
      return `No bean is of the type '${this.#show(type)}', but '${namesake.name}' is of another class of that name.\nIts module may have been loaded twice, as under Vitest. Pass the class in the 'classes' option.`;
    }
    const untyped = [...this.#untyped].slice(0, 10).map(({ name }) => name);
    const caveat = `\nThe type of ${quoteAll(untyped)} is not known before it is made: give its factory method a signature with 'returns', or Bean() a 'type'.`;
    return `No bean is of the type '${this.#show(type)}'.${untyped.length > 0 ? caveat : ''}`;
  }

  #build(): Map<BeanDefinition, number> {
    const { registry, singletons, blueprint } = this.container;
    const listed = registry.userBeans();
    this.#positions = new Map(listed.map((definition, at) => [definition, at]));
    for (const definition of listed) {
      const type = this.classOf(definition);
      const known = [type && supertypesOf(type), adoptedByExport(definition)].filter((each) => each !== undefined);
      const own = known.length === 0 || isFactoryClass(type) ? undefined : known.flat();
      const rehearsed = blueprint.wrappedTypes.get(definition);
      this.#index(definition, own ? [...own, ...(rehearsed ?? [])] : rehearsed);
      // TypeScript would not let a parameter count on more than the declared result.
      const mayBeNarrower = definition.factoryMethod && !(type && isDescribed(this.#factoryOf(definition).signature));
      if (mayBeNarrower) this.#madeByFactories.push(definition);
      if (mayBeNarrower && definition.primary) this.#primariesMadeByFactories.push(definition);
      for (const key of [definition.name, productKey(definition.name)]) {
        if (singletons.made.has(key)) this.learn(definition, singletons.made.get(key));
      }
    }
    return this.#positions;
  }

  *#askFactoryBean(definition: BeanDefinition): Task<void> {
    const { container } = this;
    if (!this.#canMake(definition)) return;
    const bean = yield container.instance(definition);
    if (!isFactoryBean(bean)) return;
    const all =
      (bean as Partial<Producer>)[PRODUCT_TYPES]?.() ??
      [container.stage.call(bean, 'getObjectType', [])].filter(isType);
    if (all.length > 0 && this.#untyped.has(definition)) this.#index(definition, all.flatMap(supertypesOf));
  }

  #index(definition: BeanDefinition, types: readonly Type[] | undefined): void {
    if (!this.#positions?.has(definition)) return;
    const declared = definition.beanMethod?.type;
    if (types && declared instanceof Interface) types = [...types, ...supertypesOf(declared)];
    // A test's fake answers for the class that it replaces.
    const replaced = definition.override && definition.className?.type;
    if (isType(replaced) && !isFactoryClass(replaced)) types = [...(types ?? []), ...supertypesOf(replaced)];
    for (const type of this.#types.get(definition) ?? []) this.#byType.get(type)!.delete(definition);
    this.#types.set(definition, types ?? []);
    if (types) this.#untyped.delete(definition);
    else this.#untyped.add(definition);
    if (!types && this.isFactory(definition)) this.#unasked.add(definition);
    else this.#unasked.delete(definition);
    for (const type of types ?? []) this.#byType.set(type, (this.#byType.get(type) ?? new Set()).add(definition));
  }
}
