// Writes the function that makes further beans as one has been made. At each point where the life cycle looks at the
// instance, the function checks that this one is like its model, and hands it over if it is not.
import { types } from 'node:util';
import { evaluate } from '../../../aop/engine/evaluate.js';
import { isAccessor } from '../../../aop/shapes/members.js';
import { asPointcutsSee, plainFieldsOf, sameFieldsAs } from '../../../aop/shapes/own-fields.js';
import { hasMethod } from '../../../aop/shapes/roles.js';
import { prototypeOf } from '../../../aop/types/type.js';
import { gettersOf } from '../../definitions/accessors.js';
import { typeHeldBy } from '../../definitions/convert.js';
import type { BeanDefinition } from '../../definitions/definition.js';
import type { Rewrap } from '../contracts/extension-points.js';
import { FACTORY_BEAN_METHODS } from '../contracts/factory-bean.js';
import { LIVE } from '../contracts/stage.js';
import { callbackKeysOf } from '../creation/callbacks.js';
import type { Ingredients, PropertyIngredient } from '../flow/creation.js';
import { HandOver, handOver, type BegunBean, type Outcome } from '../flow/hand-over.js';
import { ScopedRecipeRun, type RecipeRun } from '../flow/recipe-run.js';

/** How a lookup is answered without a flow: with the bean, or by making one. */
export interface Shortcut {
  readonly bean: unknown;
  /** Whoever calls this catches a `HandOver`, and gives it to `takingOver`. */
  readonly make: (() => unknown) | undefined;
  /** What `make` makes. */
  readonly definition?: BeanDefinition;
  /** What `make` gives is no proxy, and always has fields of the same names. */
  readonly hasFixedFields?: boolean;
  /** How deep the calls of `make` go. */
  readonly depth: number;
}

export interface Recipe {
  readonly run: RecipeRun;
  readonly ingredients: Ingredients;
  /** For the arguments, and then for the properties. */
  readonly inputs: readonly Shortcut[];
  /** The model has no proxy, but an instance with other methods in its fields may be due one, now or in a reload. */
  readonly mayGainAdvice: boolean;
  readonly hasFixedFields: boolean;
  readonly finish: Rewrap | undefined;
  /** The bean's own code may end the recipe's edition, as by looking up a lazy advisor. */
  readonly edition: { readonly isOver: boolean };
}

/** How far the generated function has got. Arguments take less code than an object, and V8 inlines only small functions. */
type Progress = [
  /** Those that are not fetched yet are undefined. */
  values: readonly unknown[],
  bean: object | undefined,
  /** How many properties are set. Undefined until the new object has been found to be like the model. */
  set: number | undefined,
  /** What the last call of the user's code came to, if that is the reason to stop. */
  outcome: Outcome | undefined,
  early: BegunBean['early'],
];

function handingOver({ run, ingredients, inputs }: Recipe): (...progress: Progress) => HandOver {
  const { definition } = run;
  // The ingredients themselves would keep the model's own prototypes alive.
  const firstProperty = ingredients.args.length;
  const allProperties = ingredients.properties.map(({ property }) => property);
  return (values, bean, set, outcome, early) => {
    const inner = outcome && 'error' in outcome && outcome.error instanceof HandOver ? outcome.error : undefined;
    const ownOutcome = inner ? undefined : outcome;
    const properties = set === undefined ? undefined : allProperties.slice(set);
    const begun: BegunBean = bean
      ? { definition, construction: { value: bean }, properties, setting: properties && ownOutcome, early }
      : { definition, construction: ownOutcome };
    const isAskedForAgain = (at: number): boolean => at < firstProperty || at >= firstProperty + (set ?? 0);
    const finished = inputs.flatMap((input, at) =>
      input.definition && values[at] !== undefined && isAskedForAgain(at)
        ? [{ definition: input.definition, finished: { value: values[at] } }]
        : [],
    );
    return new HandOver([begun, ...finished, ...(inner?.beans ?? [])]);
  };
}

/** Only numbers go into the source: names and values reach it as data. */
class RecipeWriter {
  readonly constants: unknown[] = [];

  constructor(
    private readonly recipe: Recipe,
    private readonly model: object,
  ) {}

  source(): string {
    const { ingredients, inputs, finish, edition } = this.recipe;
    const run = this.#name(this.recipe.run);
    const mayBeGivenEarly = this.recipe.run instanceof ScopedRecipeRun;
    const { type, args, properties, isWiredAlike } = ingredients;
    const values = inputs.map((_, at) => `value${at}`);
    const fetches = inputs.map(({ make, bean }, at) =>
      make ? `value${at} = ${this.#name(make)}();` : `value${at} = ${this.#name(bean)};`,
    );
    const listed: string[] = [];
    args.forEach(({ position }, at) => (listed[position] = values[at]!));
    const steps = [
      ...fetches.slice(0, args.length),
      `bean = new ${this.#name(type)}(${Array.from(listed, (each) => each ?? 'undefined').join(', ')});`,
      mayBeGivenEarly ? `${run}.raw = bean;` : '',
      `if (${this.#isOfOtherKind()}) break attempt;`,
      isWiredAlike ? `if (!${this.#name(isWiredAlike)}(bean)) break attempt;` : '',
      'set = 0;',
      ...fetches.slice(args.length),
      ...properties.map((property, at) => `${this.#setting(property, values[args.length + at]!)} set = ${at + 1};`),
      `if (${[...this.#finalDifferences(), `${this.#name(edition)}.isOver`].join(' || ')}) break attempt;`,
      mayBeGivenEarly ? `if (${run}.early !== undefined) break attempt;` : '',
      finish
        ? `if ((result = ${this.#name(finish)}(bean, ${this.recipe.hasFixedFields})) === undefined) break attempt;`
        : 'result = bean;',
    ];
    return `${this.constants.map((_, at) => `const constant${at} = constants[${at}];`).join(' ')}
return function make() {
  let ${['bean', 'set', 'result', 'outcome', 'early', ...values].join(', ')};
  if (!${run}.begin()) handOver([]);
  attempt: try {
    ${steps.join('\n    ')}
    ${run}.end();
    return result;
  } catch (error) { outcome = { error }; }
  ${mayBeGivenEarly ? `early = ${run}.early;` : ''}
  ${run}.end();
  throw handingOver([${values.join(', ')}], bean, set, outcome, early);
};`;
  }

  #name(constant: unknown): string {
    return `constant${this.constants.push(constant) - 1}`;
  }

  /** True where the instance has a method at the key and the model had none, or the other way round. */
  #differsAt(key: string | symbol, hadMethod = hasMethod(this.model, key)): string {
    const name = this.#name(key);
    if (hadMethod) return `typeof bean[${name}] !== 'function'`;
    return key in this.model ? `typeof bean[${name}] === 'function'` : `${name} in bean`;
  }

  /** The key comes first, since V8 then knows the object's layout and need not fetch its prototype. */
  #isOfOtherKind(): string {
    const prototype = this.#name(prototypeOf(this.model));
    return `${this.#differsAt(FACTORY_BEAN_METHODS[0])} || Object.getPrototypeOf(bean) !== ${prototype}`;
  }

  #setting({ key, setter, isCall, heldType }: PropertyIngredient, value: string): string {
    const differences = [this.#differsAt(setter, isCall)];
    if (heldType) differences.push(`${this.#name(typeHeldBy)}(${this.#reading(key)}) !== ${this.#name(heldType)}`);
    const check = `if (${differences.join(' || ')}) break attempt;`;
    if (!isCall) return `${check} bean[${this.#name(key)}] = ${value};`;
    const isPending = `result !== undefined && result !== bean && ${this.#name(types.isPromise)}(result)`;
    return `${check} result = bean[${this.#name(setter)}](${value});
    if (${isPending}) { outcome = { value: result }; break attempt; }`;
  }

  /** What a property holds, as the stage reads it. */
  #reading(key: string): string {
    const { model } = this;
    const hasGetter = isAccessor(model, key) || gettersOf(key).some((name) => name in model);
    return hasGetter ? `${this.#name(LIVE)}.read(bean, ${this.#name(key)})` : `bean[${this.#name(key)}]`;
  }

  #finalDifferences(): string[] {
    const { run, mayGainAdvice } = this.recipe;
    const keys = [...callbackKeysOf(run.definition), ...FACTORY_BEAN_METHODS];
    const differences = keys.map((key) => this.#differsAt(key));
    return mayGainAdvice ? [...differences, this.#hasOtherMethods()] : differences;
  }

  /** Reading descriptors is slow, so it is left for an instance that has other fields than the model, or a function in one. */
  #hasOtherMethods(): string {
    const thorough = `!${this.#name(sameFieldsAs(this.model, asPointcutsSee))}(bean)`;
    const fields = plainFieldsOf(this.model)?.map((field) => this.#name(field));
    if (!fields) return thorough;
    const otherNames = [
      `(result = Object.getOwnPropertyNames(bean)).length !== ${fields.length}`,
      ...fields.map((field, at) => `result[${at}] !== ${field}`),
    ];
    const signs = [
      ...(this.recipe.hasFixedFields ? [] : otherNames),
      ...fields.map((field) => `typeof bean[${field}] === 'function'`),
    ];
    return `((${signs.join(' || ') || 'false'}) && ${thorough})`;
  }
}

/** `model` is the bean that the recipe is learnt from, before any wrapping. The function does not keep it. */
export function compileRecipe(recipe: Recipe, model: object): () => unknown {
  const writer = new RecipeWriter(recipe, model);
  const source = writer.source();
  return evaluate('recipe', source, { constants: writer.constants, handOver, handingOver: handingOver(recipe) });
}
