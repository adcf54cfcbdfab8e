import type { BeanDefinition, ClassName, Written } from '../../factorybean/definitions/definition.js';
import { SCOPED_TARGET, withScopedProxy } from '../../factorybean/proxies/scoped-proxy.js';
import { showPlace, type Finding } from '../../problems.js';
import type { BlockReader } from '../blocks/block-reader.js';
import type { Bean } from '../document/document.js';

export type ExtendBean = (reader: BlockReader, bean: Bean, definition: BeanDefinition) => BeanDefinition;

/** The names that the files have given so far. A later block or file replaces an earlier one's. */
export class Declarations {
  readonly definitions = new Map<string, BeanDefinition>();
  readonly aliases = new Map<string, Written>();
  /** By bean, its placeholders that have no value. They only count if nothing replaces the bean. */
  readonly unresolved = new Map<string, readonly Finding[]>();
  /** Classes that have to be loaded, though no definition's value names them. */
  readonly classNames: ClassName[] = [];
  /** Types that pointcuts mention, which are loaded if they are on the class path. */
  readonly mentionedTypes: string[] = [];
  /** The `Autowired` decorator takes effect. */
  annotationConfig = false;
  readonly #lastSteps: (() => void)[] = [];
  readonly #uses = new Map<string, { readonly reader: BlockReader; readonly name: Written }>();
  readonly #counts = new Map<string, number>();

  constructor(readonly extendBean: ExtendBean) {}

  /** `base#0`, then `base#1`, as Spring names the beans that have no id. */
  generateName(base: string): string {
    const count = this.#counts.get(base) ?? 0;
    this.#counts.set(base, count + 1);
    return this.definitions.has(`${base}#${count}`) ? this.generateName(base) : `${base}#${count}`;
  }

  /** False, once it has been reported, if the same block has used the name already. */
  claim(reader: BlockReader, name: Written): boolean {
    const earlier = this.#uses.get(name.text);
    if (name.text.startsWith('&') || name.text === '') {
      reader.refuse(
        'BW_INVALID_DEFINITION',
        `'${name.text}' cannot be a name: '&' asks for a FactoryBean itself, and a name cannot be empty.`,
        name.place,
      );
    } else if (earlier?.reader === reader && earlier.name.place?.offset !== name.place?.offset) {
      reader.refuse(
        'BW_DUPLICATE_BEAN',
        `The name '${name.text}' is used twice. It is first used at ${showPlace(earlier.name.place!)}.`,
        name.place,
      );
    } else {
      this.#uses.set(name.text, { reader, name });
      return true;
    }
    return false;
  }

  add(definition: BeanDefinition): void {
    const { name } = definition;
    this.aliases.delete(name);
    this.unresolved.delete(name);
    if (this.definitions.has(name)) this.definitions.delete(SCOPED_TARGET + name);
    // The name decides, since a file may also spell a scoped proxy out as two beans.
    const isHidden = name.startsWith(SCOPED_TARGET);
    this.definitions.set(name, isHidden ? { ...definition, front: name.slice(SCOPED_TARGET.length) } : definition);
  }

  addScoped(definition: BeanDefinition, proxyTargetClass: boolean): void {
    for (const each of withScopedProxy(definition, proxyTargetClass)) this.add(each);
  }

  /** Runs once all that the files say has been declared. */
  atEnd(work: () => void): void {
    this.#lastSteps.push(work);
  }

  finish(): void {
    for (const work of this.#lastSteps.splice(0)) work();
  }

  addAlias(reader: BlockReader, alias: Written, name: Written): void {
    if (alias.text === name.text || this.aliases.get(alias.text)?.text === name.text || !this.claim(reader, alias))
      return;
    this.definitions.delete(alias.text);
    this.aliases.set(alias.text, name);
  }
}
