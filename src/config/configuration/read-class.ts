// Reads a configuration class. Its decorators become the sections that a file would have.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { allMarks, findAnnotation, type AnnotationType } from '../../aop/types/annotations.js';
import { isConstructor, lineageOf, type Class } from '../../aop/types/type.js';
import { BeanweaveError } from '../../errors.js';
import { decapitalize } from '../../factorybean/definitions/accessors.js';
import { builtInFor } from '../../factorybean/definitions/built-in.js';
import { LAZY } from '../../factorybean/autowiring/component-decorators.js';
import {
  beanMethodsOf,
  COMPONENT_SCAN,
  ENABLE,
  IMPORT,
  type ScanMark,
} from '../../factorybean/definitions/configuration-marks.js';
import { CodeSource } from '../../problems.js';
import { BlockReader } from '../blocks/block-reader.js';
import { Positions } from '../document/positions.js';
import type { ClassCollecting, Declaring } from '../extension/feature.js';
import { objectReader } from '../objects/read-object.js';
import { findResources } from '../source/resources.js';
import { modulesUnder } from '../classes/scanned-modules.js';
import { declareBeanMethods } from './bean-methods.js';
import { declareComponent, namesOfBeanMethod, stereotypeOf } from './components.js';
import { isEnabled } from './conditions.js';

/** The class's own and its superclasses', from the top down as they are written. */
function marksOf<Values>(mark: AnnotationType<Values>, type: Class): Values[] {
  return lineageOf(type)
    .flatMap((owner) => allMarks(mark, owner))
    .reverse();
}

/** A compiler does not copy other files to its output, so what is not beside the module is looked for from here. */
function folderThatHas(moduleFolder: string | undefined, finds: (from: string) => boolean): string {
  const folders = [moduleFolder ?? process.cwd(), process.cwd()];
  try {
    return folders.find((folder) => finds(join(folder, '_'))) ?? folders[0]!;
  } catch (error) {
    // A malformed location is reported, with its place, when the section is read.
    if (error instanceof BeanweaveError) return folders[0]!;
    throw error;
  }
}

class ClassReader {
  readonly #source: CodeSource;
  readonly #reader: BlockReader;

  constructor(
    private readonly type: Class,
    private readonly collecting: ClassCollecting,
  ) {
    this.#source = new CodeSource(process.cwd(), type.name);
    this.#source.classes.set(this.#source.addPath(type.name), { names: [type.name], type });
    this.#reader = new BlockReader(collecting.load, new Positions(this.#source), {});
  }

  get isEnabled(): boolean {
    const place = { file: this.#source, offset: 0 };
    return isEnabled(this.collecting, { reader: this.#reader, place, type: this.type });
  }

  /** `scannedAs` is the name of its bean, if a scan has declared that. */
  collect(scannedAs?: string): void {
    const { type, collecting } = this;
    collecting.classes.add(type);
    for (const { imports, folder } of marksOf(IMPORT, type)) for (const each of imports) this.#import(each, folder);
    for (const scan of marksOf(COMPONENT_SCAN, type)) this.#scan(scan);
    collecting.addDeclarer(this.#reader, (declaring) => this.#declare(declaring, scannedAs));
    // In the order of a file's sections, so that the order of the decorators does not decide that of the advice.
    for (const { key } of collecting.features.sections.values()) {
      for (const mark of marksOf(ENABLE, type)) if (mark.key === key) this.#add({ [key]: mark.settings });
    }
  }

  #add(document: object, folder?: string): void {
    this.collecting.addObject(document, objectReader(document, this.type.name, folder));
  }

  #import(given: string | object, folder: string | undefined): void {
    if (isConstructor(given)) return collectClass(given, this.collecting);
    if (typeof given !== 'string') return this.#add(given);
    const { classPath } = this.collecting.load;
    const isFound = (from: string): boolean => findResources(given, from, classPath).some((path) => existsSync(path));
    this.#add({ imports: [given] }, folderThatHas(folder, isFound));
  }

  #scan({ bases, folder, lazyInit, settings }: ScanMark): void {
    const { classPath } = this.collecting.load;
    for (const base of bases) {
      const isPackage = /^[\w$-]+(\.[\w$-]+)*$/.test(base);
      const isOffClassPath = isPackage && modulesUnder(base, '', classPath).length === 0;
      const asPath = isOffClassPath ? `./${base.replaceAll('.', '/')}` : base;
      const hasModules = (from: string): boolean => modulesUnder(asPath, from, classPath).length > 0;
      const start = folderThatHas(folder, hasModules);
      const basePackage = isOffClassPath && hasModules(join(start, '_')) ? asPath : base;
      this.#add({ defaults: { lazyInit }, componentScan: { ...settings, basePackage } }, start);
    }
  }

  async #declare(declaring: Declaring, scannedAs: string | undefined): Promise<void> {
    const { type } = this;
    const { declarations } = declaring;
    declarations.annotationConfig = true;
    const name = scannedAs ?? this.#declareOwnBean(declaring);
    const isLazy = findAnnotation(LAZY, type)?.value;
    await declareBeanMethods({ type, name, isLazy }, declaring);
  }

  #declareOwnBean({ declarations }: Declaring): string {
    const { type } = this;
    const given = stereotypeOf(type)?.value;
    const usual = decapitalize(type.name || 'configuration');
    // Two modules may each have a class called Config, and neither is meant to replace the other.
    const ofMethods = [...beanMethodsOf(type)].flatMap(([member, owner]) => namesOfBeanMethod(owner, member));
    const isTaken = declarations.definitions.has(usual) || ofMethods.includes(usual);
    const name = given || (isTaken ? declarations.generateName(usual) : usual);
    const place = { file: this.#source, offset: 0 };
    declareComponent(declarations, name, { text: type.name, place, type, builtIn: builtInFor(type) }, {});
    return name;
  }
}

/** A class is read once, however many ways lead to it. */
function collectClass(type: Class, collecting: ClassCollecting): void {
  if (collecting.classes.has(type)) return;
  const reader = new ClassReader(type, collecting);
  if (reader.isEnabled) reader.collect();
}

/** For a class that is passed to `loadContext`. */
export function collectGivenClass(type: Class, collecting: ClassCollecting): void {
  if (lineageOf(type).some(stereotypeOf)) return collectClass(type, collecting);
  throw new BeanweaveError(
    'BW_INVALID_ARGUMENT',
    `The class '${type.name}' is not a configuration.\nDecorate it with Configuration(), from 'beanweave/decorators'.`,
  );
}

/** For a class that a scan has made a bean of. */
export function collectScannedClass(type: Class, name: string, collecting: ClassCollecting): void {
  new ClassReader(type, collecting).collect(name);
}
