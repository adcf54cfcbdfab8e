// Once a simple prototype or scoped bean has been made, generated code makes the next ones at a fraction of the cost.
import { canCompile } from '../../../aop/engine/evaluate.js';
import { stateOf } from '../../../aop/proxy/state.js';
import { isObject, prototypeOf, type Class } from '../../../aop/types/type.js';
import { scopeOf, type BeanDefinition } from '../../definitions/definition.js';
import { instanceFieldsOf } from '../../stand-ins/instance-fields.js';
import type { Repetition, Rewrap } from '../contracts/extension-points.js';
import { isFactoryBean } from '../contracts/factory-bean.js';
import { productKey } from '../flow/bean-store.js';
import type { Creation, Ingredient } from '../flow/creation.js';
import { runOrPromise } from '../flow/flow.js';
import { handOver, takingOver } from '../flow/hand-over.js';
import { RecipeRun, ScopedRecipeRun } from '../flow/recipe-run.js';
import type { BeanFactory } from './bean-factory.js';
import { compileRecipe, type Shortcut } from './compile-recipe.js';
import { givesFixedFields } from './fixed-fields.js';

/** It holds undefined for a bean that has been made once, which does not yet repay compiling. */
type RecipeBook = WeakMap<BeanDefinition, Shortcut | undefined>;

const DEEPEST = 50;

/** With no auto-proxy creator, an instance's own methods matter only to a later reload, which then has to refuse. */
function mayVaryInFields(type: Class): boolean {
  const { isOpen, fields } = instanceFieldsOf(type);
  return isOpen || [...fields.values()].some(({ isConditional }) => isConditional);
}

export class Recipes {
  /** The singletons that have been looked up, by name. V8 reads this faster than a Map or `Object.create(null)`. */
  readonly beans = Object.setPrototypeOf({}, null) as Record<string, unknown>;
  /** For the other lookups by name. */
  readonly byName = Object.setPrototypeOf({}, null) as Record<string, Shortcut>;
  readonly byType = new Map<unknown, Shortcut>();
  #recipes: RecipeBook = new WeakMap();
  #scoped: RecipeBook = new WeakMap();
  #edition = { isOver: false };

  constructor(private readonly container: BeanFactory) {}

  clear(): void {
    for (const name in this.beans) delete this.beans[name];
    for (const name in this.byName) delete this.byName[name];
    this.byType.clear();
    this.#recipes = new WeakMap();
    this.#scoped = new WeakMap();
    this.#edition.isOver = true;
    this.#edition = { isOver: false };
  }

  /** Has `getBean` take the shortcut when it is next given this name or type. */
  remember(key: unknown, shortcut: Shortcut): void {
    if (typeof key !== 'string') this.byType.set(key, shortcut);
    else if (shortcut.make) this.byName[key] = shortcut;
    else this.beans[key] = shortcut.bean;
  }

  /** How the bean that a name has just given can be had again, if there is a quick way. */
  shortcutTo(name: string, bean: unknown): Shortcut | undefined {
    const { container, definition } = this.container.locate(name) ?? {};
    // A parent context may close first.
    if (container !== this.container || !definition) return undefined;
    const { made, making, state } = container.singletons;
    if (making.size > 0 || state !== 'open') return undefined;
    const isKept =
      bean !== undefined && (made.get(definition.name) === bean || made.get(productKey(definition.name)) === bean);
    return isKept ? { bean, make: undefined, depth: 0 } : this.#recipes.get(definition);
  }

  /** For a prototype that has just been made. */
  learn(creation: Creation, bean: unknown): void {
    const { definition } = creation;
    if (!this.#isDue(this.#recipes, creation, bean)) return;
    this.#recipes.set(definition, this.#compile(creation, new RecipeRun(definition), creation.rewrap));
  }

  /** For a bean that has just been made in a scope such as `request`. */
  learnScoped(creation: Creation, bean: unknown): void {
    const { container } = this;
    const { definition, disposals = [], raw, rewrap } = creation;
    if (!this.#isDue(this.#scoped, creation, bean)) return;
    // The scope has to hear of a scoped proxy, so as to destroy the bean behind it after this one.
    const holdsScoped = [...container.dependenciesOf(definition)].some(
      (each) => container.registry.behind(each) !== each,
    );
    if (holdsScoped || disposals.some((each) => each.bean !== raw)) return;
    const steps = disposals.map(({ beanName, method }) => ({ beanName, method }));
    const [name, scope] = [definition.name, scopeOf(definition)];
    const keep = (made: object, hasFixedFields: boolean): unknown => {
      const store = container.scopes.active(scope);
      const wrapped = rewrap ? rewrap(made, hasFixedFields) : made;
      if (!store || wrapped === undefined) return undefined;
      if (steps.length > 0)
        store.addDisposals(
          name,
          steps.map((step) => ({ ...step, bean: made })),
        );
      store.made.set(name, wrapped);
      return wrapped;
    };
    const run = new ScopedRecipeRun(definition, () => container.scopes.active(scope));
    this.#scoped.set(definition, this.#compile(creation, run, keep));
  }

  /** Makes a bean that the open scope lacks, and has the scope keep it. Undefined if there is no quick way. */
  makeInScope(definition: BeanDefinition): unknown {
    const recipe = this.#scoped.get(definition);
    const store = recipe && this.container.scopes.active(scopeOf(definition));
    if (store?.making.size !== 0 || store.made.has(definition.name)) return undefined;
    try {
      return recipe!.make!();
    } catch (thrown) {
      return runOrPromise(takingOver(thrown, this.container.bean(definition.name)));
    }
  }

  /** For a singleton factory whose unshared product no processor has replaced. */
  learnProduct(definition: BeanDefinition, repetition: Repetition, product: object): void {
    const { container } = this;
    const { processors, singletons, registry } = container;
    if (processors.hasUserCode || singletons.made.get(definition.name) === undefined) return;
    // What an auto-proxy creator makes of a field's function may differ from one product to the next.
    if (!processors.isEmpty && stateOf(product)!.shape.members.some(({ declared }) => !declared)) return;
    const target = registry.own(repetition.targetName);
    const input = target && this.shortcutTo(target.name, singletons.made.get(container.exposedKey(target)));
    if (!input || input.depth >= DEEPEST) return;
    const edition = this.#edition;
    const run = new RecipeRun(definition);
    const make = (): unknown => {
      if (!repetition.isCurrent()) {
        this.clear();
        return handOver([]);
      }
      if (!run.begin()) return handOver([]);
      let value: unknown;
      try {
        value = input.make ? input.make() : input.bean;
      } finally {
        run.end();
      }
      const proxy = edition.isOver ? undefined : repetition.wrap(value as object, input.hasFixedFields === true);
      if (proxy !== undefined) return proxy;
      return handOver(input.definition ? [{ definition: input.definition, finished: { value } }] : []);
    };
    this.#recipes.set(definition, { bean: undefined, make, definition, depth: input.depth + 1 });
  }

  #isDue(known: RecipeBook, { definition, ingredients, raw, rewrap }: Creation, bean: unknown): boolean {
    const isRepeatable = ingredients !== undefined && (bean === raw || rewrap !== undefined);
    if (!isRepeatable || definition.dependsOn.length > 0 || known.get(definition)) return false;
    if (known.has(definition)) return true;
    known.set(definition, undefined);
    return false;
  }

  #compile(
    { definition, ingredients, raw, rewrap }: Creation,
    run: RecipeRun,
    finish: Rewrap | undefined,
  ): Shortcut | undefined {
    const { processors, singletons } = this.container;
    const { type, args, properties } = ingredients!;
    const runsUserCode = processors.hasUserCode || processors.canSupply;
    const isPlain = prototypeOf(raw as object) === type.prototype && !isFactoryBean(raw) && !runsUserCode;
    if (!isPlain || singletons.making.size > 0 || singletons.state !== 'open' || !canCompile()) return undefined;
    const inputs = [...args, ...properties].map((given) => this.#inputFor(given));
    if (!inputs.every((input) => input !== undefined)) return undefined;
    const depth = 1 + inputs.reduce((deepest, input) => Math.max(deepest, input.depth), 0);
    if (depth > DEEPEST) return undefined;
    // A wrapper that can wrap again checks the instance itself.
    const mayGainAdvice = !rewrap && (!processors.isEmpty || mayVaryInFields(type));
    const hasFixedFields = givesFixedFields(ingredients!);
    const recipe = {
      run,
      ingredients: ingredients!,
      inputs,
      mayGainAdvice,
      hasFixedFields,
      finish,
      edition: this.#edition,
    };
    const make = compileRecipe(recipe, raw as object);
    return { bean: undefined, make, definition, hasFixedFields: hasFixedFields && !finish, depth };
  }

  #inputFor({ source, value }: Ingredient): Shortcut | undefined {
    if (typeof value === 'symbol') return undefined;
    if (source.kind === 'ref') return source.inParent ? undefined : this.shortcutTo(source.name, value);
    const isConstant =
      source.kind === 'literal' ||
      source.kind === 'class' ||
      (['text', 'idref'].includes(source.kind) && !isObject(value));
    return isConstant ? { bean: value, make: undefined, depth: 0 } : undefined;
  }
}
