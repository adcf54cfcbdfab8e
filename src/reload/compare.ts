// Tells whether two loads say the same of a bean, wherever in the files they say it.
import { isDeepStrictEqual, types } from 'node:util';
import { isObject, prototypeOf } from '../aop/types/type.js';
import { BeanweaveError } from '../errors.js';
import type { BeanExpression } from '../expressions/index.js';
import type { Blueprint } from '../factorybean/container/contracts/blueprint.js';
import type { Located } from '../factorybean/container/contracts/container.js';
import { builtInOf, type BuiltIn } from '../factorybean/definitions/built-in.js';
import { NOTHING, scopeOf, type BeanDefinition, type Property } from '../factorybean/definitions/definition.js';
import type { Registry } from '../factorybean/definitions/registry.js';
import { textsReadFor } from '../factorybean/autowiring/text-values.js';
import type { Place } from '../problems.js';

/** A proxy bean or an adjustable built-in, as it runs and as the files now have it. */
export interface ProxyBeanPair {
  readonly running: BeanDefinition;
  readonly next: BeanDefinition;
  /** A copy of `running` with the chain properties that are to hold from now on. */
  readonly revised: BeanDefinition;
  /** A chain property other than the list of names differs. */
  readonly hasNewOwnAdvice: boolean;
}

/** What it takes to bring a running definition up to date. */
export interface Match {
  readonly places: [running: Place, next: Place][];
  readonly proxyBeans: ProxyBeanPair[];
}

const NAMES = 'interceptorNames';
const NUMBERED = /#\d+$/;

/** Beans that have no id are numbered, and one more before them changes the number. */
export function stemOf(name: string): string {
  return name.replace(NUMBERED, '');
}

/** An inner bean or a prototype cannot be found again, and so cannot be adjusted. */
export function adjustableOf(definition: BeanDefinition): BuiltIn['adjustable'] {
  const isReachable = definition.owner === undefined && scopeOf(definition) === 'singleton';
  return isReachable ? builtInOf(definition)?.adjustable : undefined;
}

function isPlainData(value: object): boolean {
  return Array.isArray(value) || prototypeOf(value) === Object.prototype;
}

class Comparison implements Match {
  readonly places: [Place, Place][] = [];
  readonly proxyBeans: ProxyBeanPair[] = [];

  constructor(
    private readonly running: Registry,
    private readonly next: Registry,
    private readonly nextBlueprint: Pick<Blueprint, 'readText' | 'settings'>,
  ) {}

  definitions(running: BeanDefinition, next: BeanDefinition): boolean {
    const changeable = builtInOf(next)?.chainProperties ?? adjustableOf(next)?.properties ?? NOTHING;
    const isChangeable = ({ name }: Property): boolean => changeable.includes(name);
    const fixedPart = (definition: BeanDefinition): BeanDefinition => ({
      ...definition,
      name: stemOf(definition.name),
      owner: definition.owner && stemOf(definition.owner),
      properties: definition.properties.filter((each) => !isChangeable(each)),
    });
    if (!this.#same(fixedPart(running), fixedPart(next))) return false;
    if (!this.#hasSameTexts(running, next)) return false;
    if (changeable.length === 0) return true;
    const ownAdviceOf = ({ properties }: BeanDefinition): Property[] =>
      properties.filter((each) => isChangeable(each) && each.name !== NAMES);
    const [before, after] = [ownAdviceOf(this.running.latest(running)), ownAdviceOf(next)];
    const hasNewOwnAdvice = !this.#same(before, after);
    const names = next.properties.filter(({ name }) => name === NAMES);
    const properties = [...fixedPart(running).properties, ...names, ...(hasNewOwnAdvice ? after : before)];
    this.proxyBeans.push({ running, next, revised: { ...running, properties }, hasNewOwnAdvice });
    return true;
  }

  /** Whether its Value decorators would give what they gave. The targets of a custom source are made from a copy. */
  #hasSameTexts(running: BeanDefinition, next: BeanDefinition): boolean {
    const copies = [...this.running.unlisted()].filter(({ copyOf }) => copyOf === running.name);
    try {
      return [running, ...copies]
        .flatMap(textsReadFor)
        .every(({ text, type, value }) => this.#same(value, this.nextBlueprint.readText(text, next.place!, type)));
    } catch (error) {
      if (error instanceof BeanweaveError) return false;
      throw error;
    }
  }

  #same(running: unknown, next: unknown): boolean {
    if (Object.is(running, next)) return true;
    if (typeof running !== 'object' || typeof next !== 'object' || !running || !next) return false;
    if (types.isRegExp(running)) return isDeepStrictEqual(running, next);
    if (!isPlainData(running) || !isPlainData(next) || Array.isArray(running) !== Array.isArray(next)) return false;
    const [before, after] = [running as Record<string, unknown>, next as Record<string, unknown>];
    if (before.kind === 'bean' && after.kind === 'bean') {
      const inner = [
        this.running.merged(before.definition as BeanDefinition),
        this.next.merged(after.definition as BeanDefinition),
      ] as const;
      return this.#sameAt('place', before, after) && this.definitions(...inner);
    }
    if (before.kind === 'ref' && !this.#sameBean(before.name, after.name)) return false;
    return [...new Set([...Object.keys(before), ...Object.keys(after)])].every((key) =>
      this.#sameAt(key, before, after),
    );
  }

  #sameAt(key: string, running: Record<string, unknown>, next: Record<string, unknown>): boolean {
    const [before, after] = [running[key], next[key]];
    // Only what the placeholders gave counts, and not how it was written.
    if ((key === 'written' || key === 'wasQuoted') && running.kind === 'text') return true;
    if (key === 'where' && 'place' in running) return true;
    if (key === 'expression' && running.kind === 'expression' && next.kind === 'expression')
      return (before as BeanExpression).isSameAs(after as BeanExpression, this.nextBlueprint.settings);
    if (key !== 'place' || !isObject(before) || !isObject(after) || !('file' in before))
      return this.#same(before, after);
    this.places.push([before as Place, after as Place]);
    return true;
  }

  #sameBean(running: unknown, next: unknown): boolean {
    return this.running.canonical(String(running)) === this.next.canonical(String(next));
  }
}

/** Undefined if the bean has changed. What decides the chain of a proxy bean in it does not count. */
export function compare(running: Located, next: Located): Match | undefined {
  const [before, after] = [running.container.registry, next.container.registry];
  const hasSameAliases = isDeepStrictEqual(
    new Set(before.aliasesOf(running.definition.name)),
    new Set(after.aliasesOf(next.definition.name)),
  );
  const comparison = new Comparison(before, after, next.container.blueprint);
  return hasSameAliases && comparison.definitions(running.definition, next.definition) ? comparison : undefined;
}
