// The imports of the generated module, and the expression for each value that they bring.
import { basename, extname } from 'node:path';
import { specifierOf } from '../compiler/specifiers.js';
import type { Sources } from '../stand-ins/sources.js';
import { isIdentifier, quoted, WIDTH } from '../../source-text.js';

interface Import {
  readonly names: Map<string, string>;
  namespace?: string;
}

const KEYWORDS =
  'any arguments await bigint boolean break case catch class const continue debugger default delete do else enum eval ' +
  'export extends false finally for function if implements import in instanceof interface let never new null number ' +
  'object package private protected public return static string super switch symbol this throw true try typeof ' +
  'undefined unknown var void while with yield';
const COMMONJS = 'exports module require';
const MODULES_OWN =
  'BigInt GeneratedBeans GeneratedClasses GeneratedConfig GeneratedFrom Implementation Infinity Made Map NaN Object Pooled Promise ' +
  'Given Record Result Awaited ReturnType Set Settled Takes classes config generatedClasses generatedConfig given globalThis';

export function memberOf(expression: string, key: string): string {
  return isIdentifier(key) ? `${expression}.${key}` : `${expression}[${quoted(key)}]`;
}

function namedImport(names: readonly string[], from: string): string {
  const line = `import { ${names.join(', ')} } from ${from};`;
  return line.length <= WIDTH ? line : `import {\n${names.map((name) => `  ${name},\n`).join('')}} from ${from};`;
}

export class Imports {
  readonly #byModule = new Map<string, Import>();
  readonly #taken = new Set([KEYWORDS, COMMONJS, MODULES_OWN].join(' ').split(' '));

  constructor(readonly sources: Sources) {}

  /** A name that nothing else in the module has, made of the letters and digits of `wish`. */
  freeName(wish: string): string {
    const camel = wish.replace(/[^A-Za-z\d$_]+(.?)/g, (_, next: string, at: number) =>
      at > 0 ? next.toUpperCase() : next,
    );
    const stem = isIdentifier(camel) ? camel : `_${camel.replace(/\W/g, '')}`;
    let name = stem;
    for (let count = 2; this.#taken.has(name); count++) name = stem + count;
    this.#taken.add(name);
    return name;
  }

  importsByName(module: string, [first]: readonly string[]): boolean {
    return first !== undefined && isIdentifier(first) && this.sources.isOwnSource(module);
  }

  namespaceOf(module: string): string {
    const stem = basename(module, /\.[cm]?[jt]sx?$/.test(module) ? extname(module) : '');
    return (this.#importOf(module).namespace ??= this.freeName(stem));
  }

  /** An imported name, and the steps from that to the value. `wish` names a default export. */
  reach(module: string, path: readonly string[], wish: string): [name: string, steps: readonly string[]] {
    if (!this.importsByName(module, path)) return [this.namespaceOf(module), path];
    const [first, ...rest] = path as [string, ...string[]];
    const { names } = this.#importOf(module);
    if (!names.has(first)) names.set(first, this.freeName(first === 'default' ? wish : first));
    return [names.get(first)!, rest];
  }

  specifierOf(module: string): string {
    return quoted(specifierOf(this.sources.project, module));
  }

  /** Packages come first. */
  lines(): string[] {
    const all = [...this.#byModule].map(([module, found]) => ({ module, from: this.specifierOf(module), ...found }));
    const rank = (from: string): string => `${Number(from.startsWith("'."))}${from}`;
    all.sort((a, b) => (rank(a.from) < rank(b.from) ? -1 : 1));
    return all.flatMap(({ module, from, names, namespace }) => {
      const listed = [...names].map(([name, local]) => (name === local ? name : `${name} as ${local}`)).sort();
      return [
        ...(this.sources.isTyped(module) ? [] : ['// @ts-ignore: it has no declarations.']),
        ...(namespace === undefined ? [] : [`import * as ${namespace} from ${from};`]),
        ...(listed.length === 0 ? [] : [namedImport(listed, from)]),
      ];
    });
  }

  #importOf(module: string): Import {
    if (!this.#byModule.has(module)) this.#byModule.set(module, { names: new Map() });
    return this.#byModule.get(module)!;
  }
}
