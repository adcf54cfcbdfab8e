import { basename, dirname, extname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { counterpartOf } from '../../aop/pointcut-language/java-names.js';
import { simpleName } from '../../aop/pointcut-language/syntax.js';
import { isAnnotationType } from '../../aop/types/annotations.js';
import type { Nameable, TypeNames } from '../../aop/types/type-names.js';
import { isConstructor, type Class } from '../../aop/types/type.js';
import { BeanweaveError } from '../../errors.js';
import type { BuiltInCatalogue } from '../../factorybean/definitions/built-in-catalogue.js';
import { builtInFor } from '../../factorybean/definitions/built-in.js';
import { withWhere, type ClassName, type Written } from '../../factorybean/definitions/definition.js';
import { CodeSource, showPath, type Place, type Report, type SourceFile } from '../../problems.js';
import { findingIn } from '../document/wording.js';
import type { PackageRoots } from '../source/packages.js';
import { chooseExport, type Export } from './choose-export.js';
import { runnableAt, runnableWithExtension } from './find-file.js';
import {
  findPackage,
  importSpecifier,
  isPath,
  packageOfFile,
  packageOfSpecifier,
  pathOf,
  type Imported,
  type Importer,
} from './modules.js';
import {
  isModuleForm,
  isNameable,
  isScannable,
  listedUnder,
  splitExport,
  stepsUnder,
  type Steps,
} from './name-forms.js';
import { classNotFound, ERASED_HINT } from './not-found.js';
import { isProgram } from './program.js';
import { twinNamesOf } from './twins.js';

/** Where a class can be imported from: a file's path, or a package's specifier. */
export interface ClassOrigin {
  readonly module: string;
  readonly exportName: string;
}

export interface Request {
  /** An interface may have been erased by TypeScript. Nothing is reported for a class that is optional. */
  readonly wanted?: 'class' | 'interface' | 'optional';
  readonly factoryMethod?: string | undefined;
  readonly bean?: string | undefined;
}

/** Where a name is written. `root` is the class path of a file that belongs to another package. */
interface Site {
  readonly folder: string;
  readonly root: string | undefined;
}

type Outcome = { readonly type: object; readonly builtIn: ClassName['builtIn'] } | { readonly error: BeanweaveError };

/** What a Java collection's name means as a bean's class. `new Array(list)` would not do what ArrayList does. */
const CONSTRUCTIBLE = new Set<unknown>([Map, Set, Date, Object]);

export function outcomeOf(type: object): Outcome {
  return { type, builtIn: isConstructor(type) ? builtInFor(type) : undefined };
}

/** Loads the classes that a configuration names, and gives them their qualified names. */
export class ClassLoader {
  readonly origins = new Map<object, ClassOrigin>();
  /** What each name and each scan has led to, for `beanweave generate`. */
  readonly resolved: { readonly name: Written; readonly factoryMethod: string | undefined; readonly found: object }[] =
    [];
  readonly scanned: { readonly base: Written; readonly classes: ReadonlyMap<Class, string> }[] = [];
  readonly #modules = new Map<string, Imported>();
  readonly #packages = new Map<object, { readonly steps: Steps; readonly ownSteps: Steps | undefined }>();
  readonly #outcomes = new Map<SourceFile | undefined, Map<string, Outcome>>();

  constructor(
    readonly names: TypeNames,
    private readonly builtIns: BuiltInCatalogue,
    protected readonly classes: ReadonlyMap<string, object>,
    private readonly classPath: readonly string[],
    readonly packageRoots: PackageRoots,
    readonly report: Report,
    private readonly redact: (text: string) => string,
    private readonly importer: Importer,
  ) {
    for (const [name, type] of classes) if (isNameable(type) && !isModuleForm(name)) this.#register(name, type);
  }

  async builtInNamed(name: string): Promise<Class | undefined> {
    return (await this.builtIns.find(name))?.type;
  }

  /** Lets pointcuts and other texts find the classes that an object holds. */
  nameClassesIn(file: SourceFile): void {
    for (const { names, type } of file instanceof CodeSource ? file.classes.values() : [])
      if (isNameable(type)) names.forEach((name) => this.names.add(name, type));
  }

  /** Fills in the name's `type`. There is only a promise the first time that a name is met. */
  load(className: ClassName, request: Request = {}): Promise<void> | undefined {
    const { text, place } = className;
    const given = place?.file instanceof CodeSource ? place.file.classes.get(place.offset!) : undefined;
    if (given) return void Object.assign(className, outcomeOf(given.type));
    if (!this.#outcomes.has(place?.file)) this.#outcomes.set(place?.file, new Map());
    const outcomes = this.#outcomes.get(place?.file)!;
    const key =
      request.factoryMethod === undefined && request.wanted === 'class'
        ? text
        : `${text}\0${request.factoryMethod}\0${request.wanted}`;
    const outcome = outcomes.get(key);
    if (!outcome) {
      return this.#attempt(text, this.#siteOf(place), request).then((found) => {
        outcomes.set(key, found);
        if ('type' in found)
          this.resolved.push({ name: className, factoryMethod: request.factoryMethod, found: found.type });
        return this.load(className, request);
      });
    }
    if ('type' in outcome) {
      className.type = outcome.type;
      className.builtIn = outcome.builtIn;
    } else if (request.wanted !== 'optional') {
      const { code, message, cause } = outcome.error;
      const named = message.includes(text) ? message : `'${text}' cannot be loaded. ${message}`;
      this.report({ ...findingIn(request.bean, code, withWhere(named, className), place!), cause });
    }
    return undefined;
  }

  /** For a name that is met when nothing can be imported any more. */
  alreadyLoaded(name: string): object | undefined {
    return this.classes.get(name) ?? this.names.find(name) ?? counterpartOf(name);
  }

  /** Loads a type that a pointcut or an expression mentions, if it is on the class path. */
  async loadMentioned(name: string): Promise<void> {
    if (this.names.find(name) || isModuleForm(name)) return;
    for (const root of [undefined, ...this.packageRoots.all()]) {
      if (!this.#fileOf(name, root) && !this.#fileOf(`src.${name}`, root)) continue;
      return void (await this.#attempt(name, { folder: this.classPath[0]!, root }, { wanted: 'optional' }));
    }
  }

  /** Puts a class that has no name yet in the package of something that has been loaded. */
  nameBeside(loaded: object, type: Class): void {
    const { steps, ownSteps } = this.#packages.get(loaded) ?? {};
    const isNamed = this.names.namesOf(type).some((name) => this.names.find(name) === type);
    if (steps && !isNamed) this.#qualify({ value: type, name: type.name }, steps, ownSteps, '');
  }

  /** The classes that some modules export and those that `classes` lists under a base package, with their names. */
  async classesIn(base: Written, findPaths: () => readonly string[]): Promise<Map<Class, string>> {
    const found = listedUnder(base.text, this.classes);
    this.scanned.push({ base, classes: found });
    const { root } = this.#siteOf(base.place);
    // An index module re-exports what others define, and must not be the one to name them.
    const isIndex = (path: string): number => Number(basename(path, extname(path)) === 'index');
    for (const path of findPaths().toSorted((a, b) => isIndex(a) - isIndex(b))) {
      const file = runnableAt(path) ?? path;
      // The program's entry is waiting for this load, so importing it would never end.
      if (isProgram(file)) continue;
      try {
        const exports = Object.entries(await this.importer(pathToFileURL(file).href, file, true));
        const [steps, ownSteps] = [packageOfFile(path, this.classPath), stepsUnder(root, path)];
        for (const [name, value] of exports.sort(([a], [b]) => Number(a === 'default') - Number(b === 'default'))) {
          if (!isNameable(value) || found.has(value as Class)) continue;
          const qualified = this.#name({ value, name }, steps, ownSteps, file);
          if (isScannable(value)) found.set(value, qualified);
        }
      } catch (error) {
        if (!(error instanceof BeanweaveError)) throw error;
        this.report({ code: error.code, message: error.message, place: base.place, cause: error.cause });
      }
    }
    return found;
  }

  #siteOf(place: Place | undefined): Site {
    if (!place) return { folder: this.classPath[0]!, root: undefined };
    return { folder: dirname(place.file.path), root: this.packageRoots.of(place.file.path) };
  }

  async #attempt(text: string, site: Site, request: Request): Promise<Outcome> {
    try {
      const type = await (isModuleForm(text)
        ? this.#fromModule(text, site, request)
        : this.#fromName(text, site, request));
      return outcomeOf(type);
    } catch (error) {
      if (!(error instanceof BeanweaveError)) throw error;
      if (request.wanted !== 'interface' || error.code !== 'BW_CLASS_NOT_FOUND') return { error };
      return { error: new BeanweaveError(error.code, `${error.message}\n${ERASED_HINT}`) };
    }
  }

  async #fromModule(text: string, { folder, root }: Site, { factoryMethod }: Request): Promise<object> {
    const [specifier, name] = splitExport(text);
    const isBareFile =
      !isPath(specifier) &&
      /\.[cm]?[jt]s$/.test(specifier) &&
      runnableWithExtension(join(folder, specifier.replace(/\.\w+$/, ''))) !== undefined;
    const path =
      isPath(specifier) || isBareFile
        ? pathOf(specifier, folder)
        : await this.importer.aliasedFile?.(specifier, folder);
    const steps = path ? packageOfFile(path, this.classPath) : packageOfSpecifier(specifier);
    const ownSteps = path ? stepsUnder(root, path) : undefined;
    // A bundle has no files to import, so `classes` may list a class under the very text that names it, or its name.
    const listed =
      this.classes.get(text) ?? (name === undefined ? undefined : this.#listed([...steps, name].join('.')));
    if (listed) {
      this.#qualify({ value: listed, name: name ?? 'default' }, steps, ownSteps, specifier);
      return listed;
    }
    const key = path ?? `${folder}\0${specifier}`;
    if (!this.#modules.has(key)) this.#modules.set(key, await importSpecifier(specifier, path, folder, this.importer));
    const { module, exports } = this.#modules.get(key)!;
    const chosen = chooseExport(exports, specifier, { name, factoryMethod });
    this.#name(chosen, steps, ownSteps, module, name);
    return chosen.value;
  }

  async #fromName(text: string, site: Site, request: Request): Promise<object> {
    // As in Spring, `Outer.Inner` may stand for `Outer$Inner`.
    const listed = this.classes.get(text) ?? this.classes.get(text.replace(/\.(?=[^.]+$)/, '$'));
    if (listed) return listed;
    const file = this.#fileOf(text, site.root);
    if (file) return this.#fromFile(text, file, site, request);
    const java = text.startsWith('java.') ? counterpartOf(text) : undefined;
    const known =
      (await this.builtIns.find(text))?.type ??
      this.names.find(text) ??
      (request.wanted === 'interface' || CONSTRUCTIBLE.has(java) ? java : undefined);
    if (known) return known;
    if (/^[a-z][a-z\d._-]*$/.test(text) && (await findPackage(text, site.folder)))
      return this.#fromModule(text, site, request);
    const inSources = this.#fileOf(`src.${text}`, site.root);
    if (inSources) return this.#fromFile(text, inSources, site, request);
    throw classNotFound(text, this.redact(text) !== text, this.classPath, this.names, this.builtIns.names());
  }

  async #fromFile(text: string, file: string, site: Site, request: Request): Promise<object> {
    const choice = {
      name: simpleName(text),
      isSuggestion: !text.includes('$'),
      factoryMethod: request.factoryMethod,
    };
    const { value, name } = chooseExport(await this.importer(pathToFileURL(file).href, file), showPath(file), choice);
    const ownSteps = stepsUnder(site.root, file);
    if (ownSteps) this.#qualify({ value, name: simpleName(text) }, packageOfFile(file, this.classPath), ownSteps, file);
    else if (isNameable(value)) this.#register(text, value);
    this.origins.set(value, { module: file, exportName: name });
    return value;
  }

  /** `Outer$Inner` may have a file of its own, or be in Outer's. */
  #fileOf(name: string, ownRoot: string | undefined): string | undefined {
    const stems = [...new Set([name, name.replace(/\$[^.]*$/, '')])].map((each) => each.replaceAll('.', '/'));
    for (const root of ownRoot === undefined ? this.classPath : [ownRoot, ...this.classPath]) {
      for (const stem of stems) {
        const file = runnableWithExtension(join(root, stem));
        if (file) return file;
      }
    }
    return undefined;
  }

  #listed(name: string): object | undefined {
    return [name, ...twinNamesOf(name)].map((each) => this.classes.get(each)).find((type) => type !== undefined);
  }

  #register(name: string, type: Nameable): void {
    this.names.add(name, type);
    for (const twin of twinNamesOf(name)) this.names.addAlias(twin, type);
  }

  #qualified({ value, name }: Export, steps: readonly string[], module: string): string {
    const own = isAnnotationType(value) ? value.annotationName : (Reflect.get(value, 'name') as string);
    const fallback = own && own !== 'default' ? simpleName(own) : basename(module, extname(module));
    return [...steps, name === 'default' ? fallback : name].join('.');
  }

  /** Gives a class its names, and returns the first. With `ownSteps`, that is the one that it has in its own package. */
  #qualify(chosen: Export, steps: Steps, ownSteps: Steps | undefined, module: string): string {
    const { value } = chosen;
    this.#packages.set(value, { steps, ownSteps });
    if (!isNameable(value)) return '';
    const own = ownSteps && this.#qualified(chosen, ownSteps, module);
    // As an alias, it takes nothing from a class of the program's that has the same name.
    for (const name of own === undefined ? [] : [own, ...twinNamesOf(own)]) this.names.addAlias(name, value);
    const qualified = this.#qualified(chosen, steps, module);
    this.#register(qualified, value);
    return own ?? qualified;
  }

  /** `written` is the export's name as the configuration has it, which may be that of the default export's class. */
  #name(chosen: Export, steps: Steps, ownSteps: Steps | undefined, module: string, written = chosen.name): string {
    if (!this.origins.has(chosen.value)) this.origins.set(chosen.value, { module, exportName: chosen.name });
    return this.#qualify({ ...chosen, name: written }, steps, ownSteps, module);
  }
}
