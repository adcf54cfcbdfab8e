// Has the loader read a configuration in each of its variants, with stand-ins in place of the user's modules.
import { forgetTokens } from '../../../aop/types/tokens.js';
import { isTypeScript } from '../../../config/classes/find-file.js';
import { findPackage, importModule, type Importer } from '../../../config/classes/modules.js';
import { forgetErasedTypes } from '../../../config/generated/descriptions.js';
import { draftBlueprint, type Draft } from '../../../config/loading/load-blueprint.js';
import type { Settings } from '../../../config/loading/options.js';
import { BeanweaveError } from '../../../errors.js';
import { showPath, type Finding } from '../../../problems.js';
import type { Project } from '../compiler/project.js';
import { importsGenerated } from '../describe/type-table.js';
import { Sources } from '../stand-ins/sources.js';
import { isOfLeftOutBlock, LeftOutBlocks } from './left-out-blocks.js';
import { RecordedFiles } from './recorded-files.js';
import { Variants, type Variant } from './variants.js';

/** One load of one variant, as far as its definitions and their classes. */
export interface Run extends Draft {
  readonly variant: Variant;
  readonly files: RecordedFiles;
  readonly warnings: Finding[];
}

export class Survey {
  /** A scanned package's classes were really imported, so they are not those that the sources' types speak of. */
  hasScannedPackage = false;
  readonly leftOutBlocks = new LeftOutBlocks();
  readonly #wanted = new Set<string>();
  readonly #readings: Sources[] = [];

  constructor(
    private readonly project: Project,
    private readonly settings: Settings,
    private readonly onRead: (path: string) => void,
  ) {}

  get sources(): Sources {
    return this.#readings.at(-1)!;
  }

  /** The checker can only be given its files all at once, so this goes round until no further module is asked for. */
  async runAll(given: Variant | undefined): Promise<Run[]> {
    let runs = await this.#findVariants(given);
    do {
      this.#readings.push(new Sources(this.project, this.#wanted));
      runs = await this.runAgain(runs, {});
    } while (![...this.#wanted].every((module) => this.sources.has(module)));
    const chosen = runs.find(({ variant }) => variant === given && variant.profiles.length > 0);
    while (chosen && this.leftOutBlocks.addFrom(runs, chosen)) runs = await this.runAgain(runs, {});
    return runs;
  }

  async runAgain(runs: readonly Run[], changes: Partial<Settings>): Promise<Run[]> {
    const again: Run[] = [];
    for (const { variant } of runs) again.push(await this.#run(variant, changes));
    return again;
  }

  /** Leaves no token behind that a later survey could take for one of its own. */
  close(): void {
    forgetErasedTypes();
    forgetTokens((token) => this.#readings.some(({ standIns }) => standIns.originals.has(token)));
  }

  async #findVariants(given: Variant | undefined): Promise<Run[]> {
    const variants = new Variants(this.settings.classPath);
    const runs: Run[] = [];
    for (const variant of variants.all) {
      const run = await this.#run(variant, {});
      // A file that only happens to fit a location may be anything.
      const isCircle = run.problems.some(({ code }) => code === 'BW_IMPORT_CYCLE');
      if (variant.kind === 'guessed' && (run.files.hasUnreadable || isCircle)) continue;
      runs.push(run);
      variants.addFrom(variant, run.files);
    }
    for (const variant of [variants.mixed(), given]) if (variant) runs.push(await this.#run(variant, {}));
    return runs;
  }

  async #run(variant: Variant, changes: Partial<Settings>): Promise<Run> {
    const { profiles, properties } = variant;
    const files = new RecordedFiles(this.settings.disk, this.project.root, this.onRead, this.leftOutBlocks);
    const warnings: Finding[] = [];
    // What the environment holds here says nothing of where the program will run, and must not get into the module.
    const settings = { ...this.settings, ...changes, profiles, properties, environment: {}, disk: files };
    const importer = Object.assign(this.#import, { aliasedFile: this.#aliasedFile });
    const draft = await draftBlueprint({ ...settings, importer }, (each) => warnings.push(each));
    const problems = draft.problems.filter((problem) => !isOfLeftOutBlock(problem));
    return { ...draft, problems, variant, files, warnings };
  }

  readonly #aliasedFile = async (specifier: string, folder: string): Promise<string | undefined> =>
    (await findPackage(specifier, folder)) ? undefined : this.project.aliasedFile(specifier, folder);

  readonly #import: Importer = async (url, named, isScanned) => {
    const module = this.project.moduleToRead(named);
    // Only the code of a package shows its decorators. That is built already, and is none of the sources.
    const isScannedPackage = isScanned === true && !this.project.isOwn(module) && !isTypeScript(named);
    this.hasScannedPackage ||= isScannedPackage;
    if (isScannedPackage || /^beanweave(\/|$)/.test(module)) return importModule(url);
    if (module === this.project.out) return {};
    this.#wanted.add(module);
    const sources = this.#readings.at(-1);
    if (!sources?.has(module)) return {};
    const file = sources.fileOf(module);
    // The program's entry imports the generated module, and a scan passes over it.
    const isEntry = file !== undefined && importsGenerated(sources, file);
    if (isScanned && isEntry && !file.text.includes('beanweave/decorators')) return {};
    if (isEntry) {
      const message = `'${showPath(module)}' imports the generated module, which would have to import it.\nMove its classes to a module of their own.`;
      throw new BeanweaveError('BW_CLASS_LOAD_FAILED', message);
    }
    return sources.exportsOf(module) ?? importModule(url);
  };
}
