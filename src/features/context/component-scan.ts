import { ASPECT } from '../../aop/aspects/aspect-decorators.js';
import { compileTypePattern } from '../../aop/pointcut-language/compile.js';
import { parseTypePattern } from '../../aop/pointcut-language/parse.js';
import { simpleName } from '../../aop/pointcut-language/syntax.js';
import { wholePattern } from '../../aop/pointcuts/name-pointcuts.js';
import { findAnnotation, isAnnotationType } from '../../aop/types/annotations.js';
import { isSubtype, isType, lineageOf, type Class } from '../../aop/types/type.js';
import type { BlockReader } from '../../config/blocks/block-reader.js';
import { modulesUnder } from '../../config/classes/scanned-modules.js';
import { twinNamesOf } from '../../config/classes/twins.js';
import { declareComponent, stereotypeOf } from '../../config/configuration/components.js';
import { isEnabled } from '../../config/configuration/conditions.js';
import type { Declaring } from '../../config/extension/feature.js';
import { CONFIGURATION, configuresBeans } from '../../factorybean/definitions/configuration-marks.js';
import { isCheckedOnReading } from '../../config/document/document.js';
import { decapitalize } from '../../factorybean/definitions/accessors.js';
import { type BeanDefinition, type ClassName, type Written } from '../../factorybean/definitions/definition.js';
import { COMPONENT, CONTROLLER, REPOSITORY, SERVICE } from '../../factorybean/autowiring/component-decorators.js';
import type { ComponentScan, ScanFilter } from './document.js';

type Filter = (type: Class, qualifiedName: string) => boolean;

const OWN_PACKAGES =
  /^(org\.springframework\.(stereotype|context\.annotation)|org\.aspectj\.lang\.annotation|beanweave)\./;
const OWN_ANNOTATIONS = new Map<string, object>([
  ['Component', COMPONENT],
  ['Service', SERVICE],
  ['Repository', REPOSITORY],
  ['Controller', CONTROLLER],
  ['Configuration', CONFIGURATION],
  ['Aspect', ASPECT],
]);

function isComponent(type: Class): boolean {
  return stereotypeOf(type) !== undefined;
}

export class ComponentScanner {
  /** The class behind each name that a scan has given. */
  readonly #scanned = new Map<string, { type: Class; definition: BeanDefinition | undefined }>();

  constructor(private readonly declaring: Declaring) {}

  async scan(reader: BlockReader, scan: ComponentScan): Promise<void> {
    const bases = reader.writtenList(scan, 'basePackage', /[\s,;]+/);
    const found: [Written, Map<Class, string>][] = [];
    for (const base of bases) {
      const findPaths = (): string[] =>
        reader.attempt(base.place, () => modulesUnder(base.text, reader.positions.file.path, reader.classPath)) ?? [];
      found.push([base, await this.declaring.loader.classesIn(base, findPaths)]);
    }
    const includes = [
      ...(scan.useDefaultFilters === false ? [] : [isComponent]),
      ...(await this.#filters(reader, scan.include)),
    ];
    const excludes = await this.#filters(reader, scan.exclude);
    const added = new Map<Class, string>();
    for (const [base, classes] of found) {
      const passes = (filters: readonly Filter[], type: Class): boolean =>
        filters.some((filter) => filter(type, classes.get(type)!));
      const chosen = [...classes].filter(([type]) => passes(includes, type) && !passes(excludes, type));
      for (const [type, qualifiedName] of chosen) {
        const name = this.#add(reader, scan, { text: qualifiedName, place: base.place, type });
        if (name !== undefined) added.set(type, name);
      }
      if (scan.useDefaultFilters !== false) this.#warnOfUnmarked(reader, base, classes);
      if (chosen.length > 0) continue;
      const why =
        classes.size > 0
          ? 'Decorate its classes with Component() or Service(), or check the filters.'
          : 'A base package is a folder on the class path.';
      reader.load.warn({
        code: 'BW_NOTHING_MATCHED',
        message: `The scan of '${base.text}' finds no component.\n${why}`,
        place: base.place,
      });
    }
    await this.#declareConfigurations(added);
  }

  /** A class may lack Configuration() on purpose, if it is imported or extended. */
  #warnOfUnmarked({ load }: BlockReader, { place }: Written, classes: ReadonlyMap<Class, string>): void {
    const { declarations, collecting } = this.declaring;
    for (const [type, name] of classes) {
      if (lineageOf(type).some(isComponent) || !configuresBeans(type)) continue;
      const isUsed = (other: Class): boolean =>
        isSubtype(other, type) && (other !== type || collecting.classes.has(type));
      const message = `The scan passes over '${name}', so its decorators do nothing.\nDecorate it with Configuration().`;
      declarations.atEnd(() => {
        if (![...classes.keys(), ...collecting.classes].some(isUsed))
          load.warn({ code: 'BW_DECORATOR_IDLE', message, place });
      });
    }
  }

  async #filters(reader: BlockReader, filters: readonly ScanFilter[] = []): Promise<Filter[]> {
    const made: Filter[] = [];
    for (const filter of filters) {
      const written = reader.written(filter, 'expression');
      const test = written && (await this.#filter(reader, filter, written));
      if (test) made.push(test);
    }
    return made;
  }

  async #filter(reader: BlockReader, filter: ScanFilter, { text, place }: Written): Promise<Filter | undefined> {
    if (filter.type === 'regex') {
      const regexp = reader.attempt(place, () => wholePattern(text).regexp);
      return regexp && ((_type, name) => [name, ...twinNamesOf(name)].some((each) => regexp.test(each)));
    }
    if (filter.type === 'aspectj') {
      try {
        parseTypePattern(text);
      } catch {
        if (isCheckedOnReading(filter.expression)) return undefined;
      }
      return reader.attempt(place, () => compileTypePattern(text, this.declaring.loader.names));
    }
    const className: ClassName = {
      text,
      place,
      type: filter.type === 'annotation' ? OWN_ANNOTATIONS.get(text.replace(OWN_PACKAGES, '')) : undefined,
    };
    if (!className.type) await this.declaring.loader.load(className, { wanted: 'interface' });
    const { type: wanted } = className;
    if (!wanted) return undefined;
    if (filter.type === 'annotation' && isAnnotationType(wanted))
      return wanted === COMPONENT ? isComponent : (type) => findAnnotation(wanted, type) !== undefined;
    if (filter.type === 'assignable' && isType(wanted)) return (type) => isSubtype(type, wanted);
    return reader.refuse(
      'BW_INVALID_VALUE',
      `'${text}' is not ${filter.type === 'annotation' ? 'an annotation' : 'a class or an interface'}.`,
      place,
    );
  }

  /** The name of the bean, if the class gets one here. */
  #add(reader: BlockReader, scan: ComponentScan, className: ClassName & { type: Class }): string | undefined {
    const { declarations, collecting } = this.declaring;
    const { type, text, place } = className;
    if (collecting.classes.has(type) || !isEnabled(collecting, { reader, place, type })) return undefined;
    const name = stereotypeOf(type)?.value || decapitalize(simpleName(text));
    const [earlier, existing] = [this.#scanned.get(name), declarations.definitions.get(name)];
    if (earlier && earlier.type !== type && earlier.definition === existing) {
      const other = this.declaring.loader.names.nameOf(earlier.type);
      return reader.refuse(
        'BW_DUPLICATE_BEAN',
        `'${other}' and '${text}' would both be named '${name}'.\nName one of them: Component('other').`,
        place,
      );
    }
    // As in Spring, a bean that a file declares is not replaced by a scan.
    if (existing) return undefined;
    declareComponent(declarations, name, className, reader.defaults, scan.scopedProxy);
    this.#scanned.set(name, { type, definition: declarations.definitions.get(name) });
    return name;
  }

  /** Each is declared once all of the scan's components are, as a Bean() method may replace one. */
  async #declareConfigurations(found: ReadonlyMap<Class, string>): Promise<void> {
    const { declaring } = this;
    for (const [type, name] of found) {
      if (!configuresBeans(type)) continue;
      const { collectScannedClass } = await import('../../config/configuration/read-class.js');
      await declaring.declareMore(() => collectScannedClass(type, name, declaring.collecting));
    }
  }
}
