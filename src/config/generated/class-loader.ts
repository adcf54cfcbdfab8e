import { isConstructor, isObject, type Class } from '../../aop/types/type.js';
import type { ClassName, Written } from '../../factorybean/definitions/definition.js';
import { ClassLoader, outcomeOf, type Request } from '../classes/class-loader.js';
import { isNameable, listedUnder } from '../classes/name-forms.js';
import { twinNamesOf } from '../classes/twins.js';
import type { GeneratedNames } from './names.js';

/** Goes by what `beanweave generate` found, and looks for files only where a name is new since then. */
export class GeneratedClassLoader extends ClassLoader {
  constructor(
    private readonly generated: readonly GeneratedNames[],
    ...rest: ConstructorParameters<typeof ClassLoader>
  ) {
    super(...rest);
    for (const [key, names] of generated.flatMap(({ otherNames }) => [...otherNames])) {
      const type = this.classes.get(key);
      if (!isNameable(type)) continue;
      for (const name of names.flatMap((each) => [each, ...twinNamesOf(each)])) this.names.addAlias(name, type);
    }
  }

  override load(className: ClassName, request: Request = {}): Promise<void> | undefined {
    const type = this.#foundBefore(className, request.factoryMethod);
    if (!type) return super.load(className, request);
    Object.assign(className, outcomeOf(type));
    return undefined;
  }

  override classesIn(base: Written, findPaths: () => readonly string[]): Promise<Map<Class, string>> {
    const scan = this.generated.findLast((each) => each.scanOf(base));
    if (!scan) return super.classesIn(base, findPaths);
    // The program may have put classes of its own beside the generated ones.
    const isGenerated = (key: string): boolean => this.generated.some(({ values }) => values.has(key));
    const found = listedUnder(
      base.text,
      [...this.classes].filter(([key]) => !isGenerated(key)),
    );
    for (const entry of scan.scanOf(base)!) {
      const [key, name] = typeof entry === 'string' ? [entry, entry] : entry;
      const type = this.classes.get(key);
      if (isConstructor(type)) found.set(type, name);
    }
    return Promise.resolve(found);
  }

  #foundBefore(name: Written, factoryMethod: string | undefined): object | undefined {
    for (const each of this.generated.toReversed()) {
      const key = each.keyOf(name, factoryMethod);
      if (key === undefined) continue;
      // Two modules may each have a class of one name, and the program may have replaced one.
      const isShared = this.generated.some((other) => other !== each && other.values.has(key));
      const value = isShared ? each.values.get(key) : this.classes.get(key);
      if (isObject(value)) return value;
    }
    return undefined;
  }
}
