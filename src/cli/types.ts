import { writeFileSync } from 'node:fs';
import { basename, dirname, isAbsolute, relative, resolve, sep } from 'node:path';
import type { ClassOrigin } from '../config/classes/class-loader.js';
import { toPath } from '../config/loading/options.js';
import { showPath } from '../problems.js';
import { BeanTypes, helpersFor, exportInLibrary, type TypeSource } from './bean-types.js';
import { inspectSound, withOut, type CommonOptions } from './load.js';
import { sourceOf } from './source-of.js';
import { quoted, typeAt } from './source-text.js';
import { print } from './terminal.js';

type Origins = ReadonlyMap<object, ClassOrigin & { readonly key?: string }>;

/** Reaches each value through a module that is imported as a type. */
class TypeImports implements TypeSource {
  /** From each module to the name that it is imported under. */
  readonly aliases = new Map<string, string>();

  /** Paths are made relative to `folder`, if there is one. */
  constructor(
    private readonly origins: Origins,
    private readonly folder: string | undefined,
  ) {}

  typeOf(value: object): string | undefined {
    const origin: (ClassOrigin & { readonly key?: string }) | undefined =
      exportInLibrary(value) ?? this.origins.get(value);
    if (!origin) return undefined;
    const steps = [...origin.exportName.split('.').filter(Boolean), ...(origin.key === undefined ? [] : [origin.key])];
    return typeAt(this.#alias(origin.module), steps);
  }

  #alias(loaded: string): string {
    const module = isAbsolute(loaded) ? sourceOf(loaded) : loaded;
    const near = isAbsolute(module) && this.folder !== undefined ? relative(this.folder, module) : module;
    const path = near.replaceAll(sep, '/').replace(/\.([cm]?)ts$/, '.$1js');
    const specifier = near !== module && !near.startsWith('..') ? `./${path}` : path;
    if (!this.aliases.has(specifier)) {
      const stem = /([A-Za-z]\w*)(\.\w+)?$/.exec(specifier.replaceAll('-', '_'))?.[1] ?? 'module';
      this.aliases.set(specifier, `${stem}${this.aliases.size + 1}`);
    }
    return this.aliases.get(specifier)!;
  }
}

/** Standard output is taken to be saved in the working directory, unless the config is elsewhere altogether. */
function folderFor(file: string, out: string | undefined): string | undefined {
  if (out !== undefined) return dirname(resolve(out));
  return isAbsolute(showPath(toPath(file))) ? undefined : process.cwd();
}

export async function types(file: string, options: CommonOptions & { readonly out?: string }): Promise<number> {
  const inspection = await inspectSound(file, { ...options, ignoresGenerated: true });
  if (!inspection) return 1;
  const { registry, diagnostics } = inspection.checked.blueprint;
  const origins = new Map([...inspection.checked.origins, ...inspection.registered]);
  const imports = new TypeImports(origins, folderFor(file, options.out));
  const members = new BeanTypes(registry, imports).members().filter(([name]) => diagnostics.redact(name) === name);
  const text = [
    `// Made by 'beanweave types' from ${basename(file)}. Make it again when the beans change.`,
    "import 'beanweave';",
    ...Array.from(
      imports.aliases,
      ([specifier, alias]) => `import type * as ${alias} from ${quoted(diagnostics.redact(specifier))};`,
    ),
    '',
    ...helpersFor(members.map(([, type]) => type)).flatMap((helper) => [helper, '']),
    "declare module 'beanweave' {",
    '  interface Beans {',
    ...members.map(([name, type]) => `    ${quoted(name)}: ${type};`),
    '  }',
    '}',
    '',
  ].join('\n');
  const { out } = options;
  if (out === undefined) print(text);
  else withOut(() => writeFileSync(out, text));
  return 0;
}
