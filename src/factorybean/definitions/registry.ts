import type { Report } from '../../problems.js';
import { didYouMean, showChain } from '../../suggest.js';
import {
  NOTHING,
  shownName,
  subjectOf,
  type BeanDefinition,
  type ValueDefinition,
  type Written,
} from './definition.js';
import { inherit } from './inherit.js';

// Each suggestion looks at every name, and a file with thousands of mistakes must not take minutes.
const MOST_NAMES_SEARCHED = 2_000_000;

/** The definitions and aliases of one context, with aliases followed and parent definitions folded in. */
export class Registry {
  readonly #declared: ReadonlyMap<string, BeanDefinition>;
  readonly #definitions = new Map<string, BeanDefinition>();
  readonly #unlisted = new Map<string, BeanDefinition>();
  readonly #canonical = new Map<string, string>();
  readonly #aliases = new Map<string, string[]>();
  /** From a front's name to that of the bean behind it. */
  readonly #hidden = new Map<string, string>();
  #merged = new WeakMap<BeanDefinition, BeanDefinition>();
  #revisions: ReadonlyMap<BeanDefinition, BeanDefinition> = new Map();
  readonly #report: Report;
  #namesSearched = 0;

  /** `aliases` goes from each alias to the name that it was given for. */
  constructor(
    declared: ReadonlyMap<string, BeanDefinition>,
    aliases: ReadonlyMap<string, Written>,
    readonly parent: Registry | undefined,
    report: Report,
  ) {
    this.#declared = declared;
    this.#report = report;
    for (const alias of aliases.keys()) this.#followAlias(alias, aliases);
    for (const [name, declaration] of declared) {
      const definition = this.merged(declaration);
      this.#definitions.set(name, definition);
      if (definition.front !== undefined) this.#hidden.set(definition.front, name);
    }
  }

  /** Has a bean be this very object. Its children still inherit what the file says. */
  override(definition: BeanDefinition, bean: unknown): void {
    const { name, front, place, primary, autowireCandidate, qualifiers } = definition;
    const replaced = { ...this.behind(definition), name };
    const emptied = { dependsOn: NOTHING, args: NOTHING, properties: NOTHING };
    this.#definitions.set(name, {
      name,
      front,
      place,
      className: replaced.className,
      primary,
      autowireCandidate,
      qualifiers,
      ...emptied,
      override: { bean, replaced },
    });
  }

  /** A registry like this one that has these definitions, some of which are those of the `running` one. */
  revised(
    definitions: ReadonlyMap<string, BeanDefinition>,
    running: Registry,
    revisions: ReadonlyMap<BeanDefinition, BeanDefinition>,
  ): Registry {
    const aliases = new Map(Array.from(this.#canonical, ([alias, text]) => [alias, { text, place: undefined }]));
    const revised = new Registry(definitions, aliases, this.parent, this.#report);
    revised.#merged = running.#merged;
    revised.#revisions = revisions;
    for (const each of running.unlisted()) revised.addUnlisted(each);
    return revised;
  }

  /**
   * A proxy bean keeps its definition through a reload, since that object identifies it. This gives a copy whose chain
   * properties are those of the last reload, to be read and not kept.
   */
  latest(definition: BeanDefinition): BeanDefinition {
    return this.#revisions.get(definition) ?? this.parent?.latest(definition) ?? definition;
  }

  /** Adds one that is only found by its name, unless that is there already. It gives the one that counts. */
  addUnlisted(definition: BeanDefinition): BeanDefinition {
    if (!this.#unlisted.has(definition.name)) this.#unlisted.set(definition.name, definition);
    return this.#unlisted.get(definition.name)!;
  }

  unlisted(): IterableIterator<BeanDefinition> {
    return this.#unlisted.values();
  }

  /** Puts a definition in the place of the one of its name. Its children still inherit what the file says. */
  replace(definition: BeanDefinition): void {
    this.#definitions.set(definition.name, definition);
  }

  /** In order of declaration. */
  definitions(): IterableIterator<BeanDefinition> {
    return this.#definitions.values();
  }

  /** The definitions that the files declare as beans and that can be asked for. */
  userBeans(): BeanDefinition[] {
    return [...this.definitions()].filter(
      ({ abstract, internal, front }) => !abstract && !internal && front === undefined,
    );
  }

  canonical(name: string): string {
    return this.#canonical.get(name) ?? name;
  }

  aliasesOf(name: string): readonly string[] {
    return this.#aliases.get(name) ?? NOTHING;
  }

  /** This context's own definition, by name or alias. */
  own(name: string): BeanDefinition | undefined {
    return this.#definitions.get(this.canonical(name)) ?? this.#unlisted.get(name);
  }

  /** The bean that is hidden behind this one, or else this one. */
  behind(definition: BeanDefinition): BeanDefinition {
    const hidden = this.#hidden.get(definition.name);
    return hidden === undefined ? definition : this.#definitions.get(hidden)!;
  }

  /** The definition that a reference, which may start with `&`, leads to here or in a parent context. */
  find(reference: string): BeanDefinition | undefined {
    const name = reference.startsWith('&') ? reference.slice(1) : reference;
    return this.own(name) ?? this.parent?.find(this.canonical(name));
  }

  /** The bean that a value refers to or holds, if it does either. */
  definitionIn(value: ValueDefinition | undefined): BeanDefinition | undefined {
    if (value?.kind === 'ref') return this.find(value.name);
    return value?.kind === 'bean' ? this.merged(value.definition) : undefined;
  }

  /** A line that suggests what an unknown name was meant to be. */
  suggest(name: string): string {
    if (this.#namesSearched > MOST_NAMES_SEARCHED) return '';
    const names = this.#names();
    this.#namesSearched += names.length;
    return didYouMean(name, names);
  }

  /** The definition with all that it inherits. It also takes inner beans. */
  merged(definition: BeanDefinition): BeanDefinition {
    if (!definition.parent) return definition;
    const lineage = new Set<BeanDefinition>();
    let base: BeanDefinition | undefined = definition;
    while (base?.parent && !this.#merged.has(base)) {
      lineage.add(base);
      base = this.#parentOf(base, base.parent, lineage);
    }
    let merged = base && (this.#merged.get(base) ?? base);
    for (const child of [...lineage].reverse()) {
      merged = merged
        ? inherit(this.latest(merged), child, this.#report)
        : { ...child, parent: undefined, damaged: true };
      this.#merged.set(child, merged);
    }
    return merged!;
  }

  #names(): string[] {
    const own = [...this.#declared.values()].filter(({ internal }) => !internal).map(({ name }) => name);
    return own.concat([...this.#canonical.keys()], this.parent ? this.parent.#names() : []);
  }

  #parentOf(child: BeanDefinition, { text, place }: Written, lineage: Set<BeanDefinition>): BeanDefinition | undefined {
    const name = this.canonical(text);
    const own = this.#declared.get(name);
    // A bean may extend the one of the same name in the parent context.
    const parent = own === child ? (this.parent?.find(name) ?? own) : (own ?? this.parent?.find(name));
    if (parent && !lineage.has(parent)) return parent;
    const bean = shownName(child);
    if (parent) {
      const path = [...lineage, parent].slice([...lineage].indexOf(parent)).map((each) => each.name);
      const message = `These beans are each other's parents: ${showChain(path)}.`;
      this.#report({ code: 'BW_CIRCULAR_DEPENDENCY', message, place, bean });
    } else {
      const message = `${subjectOf(child)} has the parent '${text}', but no bean has that name.${this.suggest(text)}`;
      this.#report({ code: 'BW_UNKNOWN_BEAN', message, place, bean });
    }
    return undefined;
  }

  #followAlias(alias: string, aliases: ReadonlyMap<string, Written>): void {
    const trail = new Set<string>();
    let name = alias;
    for (; aliases.has(name) && !this.#canonical.has(name) && !trail.has(name); name = aliases.get(name)!.text)
      trail.add(name);
    const last = [...trail].at(-1);
    if (last === undefined) return;
    const { place } = aliases.get(last)!;
    if (trail.has(name)) {
      const message = `These aliases stand for each other: ${showChain([...trail, name])}.`;
      this.#report({ code: 'BW_CIRCULAR_DEPENDENCY', message, place });
    } else if (!this.#canonical.has(name) && !this.#declared.has(name) && !this.parent?.find(name)) {
      const message = `The alias '${last}' stands for '${name}', but no bean has that name.${this.suggest(name)}`;
      this.#report({ code: 'BW_UNKNOWN_BEAN', message, place });
    }
    const target = this.canonical(name);
    if (!this.#aliases.has(target)) this.#aliases.set(target, []);
    for (const each of trail) {
      this.#canonical.set(each, target);
      this.#aliases.get(target)!.push(each);
    }
  }
}
