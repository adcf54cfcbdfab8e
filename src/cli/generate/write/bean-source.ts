// How the generated module says what type a bean is.
import { simpleName } from '../../../aop/pointcut-language/syntax.js';
import { keyTextOf } from '../../../factorybean/definitions/declared-text.js';
import type { Argument, BeanDefinition, ValueDefinition } from '../../../factorybean/definitions/definition.js';
import { exportInLibrary, type BeanTypes, type TypeSource } from '../../bean-types.js';
import { isIdentifier, keyText, typeAt } from '../../source-text.js';
import type { Reading } from '../compiler/project.js';
import { writtenName } from '../compiler/symbols.js';
import type { Listed } from '../describe/listed.js';
import { memberOf, type Imports } from './imports.js';

/**
 * How a bean's type is written. A generic or overloaded factory's depends on its arguments, so it is taken from a call:
 * first with all that is known of them, then with less, and then from the declaration alone.
 */
export const FORMS = ['declared', 'exact call', 'loose call', 'no call', 'unknown'] as const;
export type Form = (typeof FORMS)[number];

export interface Knowledge {
  readonly reading: Reading;
  readonly listed: ReadonlyMap<unknown, Listed>;
  readonly forms: ReadonlyMap<BeanDefinition, Form>;
  readonly placed: ReadonlyMap<BeanDefinition, ReadonlyMap<number, Argument>>;
}

const ANYTHING = 'given()';

export class BeanSource implements TypeSource {
  /** From the text of each call to the name of the function that holds it. */
  readonly calls = new Map<string, string>();
  readonly #open = new Set<unknown>();

  constructor(
    private readonly imports: Imports,
    private readonly known: Knowledge,
  ) {}

  typeOf(value: unknown): string | undefined {
    const reached = this.#reach(value);
    return reached && typeAt(...reached);
  }

  instanceOf(type: object): string | undefined {
    const { symbol, access, declaredIn } = this.known.listed.get(type) ?? {};
    const { ts, checker } = this.known.reading;
    const isType = symbol && symbol.flags & (ts.SymbolFlags.Class | (access ? 0 : ts.SymbolFlags.Type));
    if (!isType) return undefined;
    const declared = checker.getDeclaredTypeOfSymbol(symbol);
    const count = (declared.isClassOrInterface() ? declared.typeParameters : declared.aliasTypeArguments)?.length ?? 0;
    const withArguments = (name: string): string =>
      count === 0 ? name : `${name}<${Array(count).fill('any').join(', ')}>`;
    if (!access) {
      if (!declaredIn?.path.every(isIdentifier)) return undefined;
      const name = [`import(${this.imports.specifierOf(declaredIn.module)})`, ...declaredIn.path].join('.');
      return withArguments(name);
    }
    const [name, steps] = this.#reach(type) ?? [];
    if (steps?.length !== 0 || !('path' in access)) return undefined;
    // A constant that holds a class is no type.
    const isClassItself = ['default', writtenName(this.known.reading, symbol)].includes(access.path[0]!);
    return isClassItself && ts.isClassDeclaration(symbol.valueDeclaration!) ? withArguments(name!) : undefined;
  }

  resultOf(definition: BeanDefinition, types: BeanTypes): string | undefined {
    const form = this.known.forms.get(definition);
    if (form === 'unknown' || this.#open.has(definition)) return 'unknown';
    if (form !== 'exact call' && form !== 'loose call') return undefined;
    this.#open.add(definition);
    const call = this.#call(definition, types, form === 'exact call');
    this.#open.delete(definition);
    if (call === undefined) return undefined;
    if (!this.calls.has(call)) this.calls.set(call, this.imports.freeName(`make ${definition.name}`));
    return `Result<typeof ${this.calls.get(call)}>`;
  }

  /** Nothing refers to them but types, so they are never called and a bundler drops them. */
  declarations(): string[] {
    const calls = Array.from(this.calls, ([call, name]) => `const ${name} = () => ${call};`);
    const given = calls.some((call) => call.includes('given')) ? ['declare function given<T = any>(): T;'] : [];
    if (calls.length === 0) return [];
    return [
      '// These are never called. They have the compiler work out what each factory returns.',
      ...given,
      ...calls,
    ];
  }

  #reach(value: unknown): [name: string, steps: readonly string[]] | undefined {
    const own = exportInLibrary(value);
    if (own) return this.imports.reach(own.module, [own.exportName], own.exportName);
    const { access, key } = this.known.listed.get(value) ?? {};
    if (!access || !('module' in access) || !this.imports.sources.isTyped(access.module)) return undefined;
    return this.imports.reach(access.module, access.path, simpleName(key!));
  }

  #call(definition: BeanDefinition, types: BeanTypes, isExact: boolean): string | undefined {
    const { className, factoryBean, factoryMethod } = definition;
    const maker = factoryBean && types.registry.find(factoryBean.text);
    const [name, steps = []] = maker ? [`given<${types.ofBean(maker)}>()`] : (this.#reach(className?.type) ?? []);
    if (name === undefined) return undefined;
    const callee = [...steps, ...(factoryMethod ? [factoryMethod.text] : [])].reduce(memberOf, name);
    const args: string[] = [];
    for (const [position, { value }] of this.known.placed.get(definition) ?? [])
      args[position] = isExact ? this.#argument(value, types, true) : ANYTHING;
    return `${callee}(${Array.from(args, (each) => each ?? 'undefined').join(', ')})`;
  }

  /** No value goes into the call, since it may be a supplied one. Only its type does. */
  #argument(value: ValueDefinition, types: BeanTypes, isOutermost = false): string {
    if (value.kind === 'text') return isOutermost ? 'given<string>()' : ANYTHING;
    if (value.kind === 'list') return `[${value.items.map((item) => this.#argument(item, types)).join(', ')}]`;
    if (value.kind === 'props') {
      const members = value.entries.flatMap(([key, held]) => {
        const name = keyTextOf(key);
        return name === undefined ? [] : `${keyText(name)}: ${this.#argument(held, types)}`;
      });
      return members.length > 0 ? `{ ${members.join(', ')} }` : '{}';
    }
    // A placeholder that has no value yet is most often a connection string.
    if (value.kind === 'refused' && isOutermost) return 'given<string>()';
    const bean = types.registry.definitionIn(value);
    if (!bean || this.#open.has(bean.collection)) return ANYTHING;
    if (!bean.collection) return types.ofBean(bean) === 'unknown' ? ANYTHING : `given<${types.ofBean(bean)}>()`;
    this.#open.add(bean.collection);
    const written = this.#argument(bean.collection, types);
    this.#open.delete(bean.collection);
    return written;
  }
}
