// Finds what `export` or `static-field` names: an export of a module, or a member of one or of a class.
import { HIGHEST_PRECEDENCE, LOWEST_PRECEDENCE } from '../../aop/shapes/roles.js';
import { classOf, isObject } from '../../aop/types/type.js';
import { messageOf } from '../../errors.js';
import type { ClassName, Exported, ExportName, Written } from '../../factorybean/definitions/definition.js';
import { didYouMean, quoteAll } from '../../suggest.js';
import { findingIn } from '../document/wording.js';
import type { ClassLoader } from './class-loader.js';

/** The constants that Spring's files use for `order` and for limits, and the one global that is no class. */
const WELL_KNOWN = new Map<string, object>([
  ['org.springframework.core.Ordered', { HIGHEST_PRECEDENCE, LOWEST_PRECEDENCE }],
  ['java.lang.Integer', { MIN_VALUE: -(2 ** 31), MAX_VALUE: 2 ** 31 - 1 }],
  ['java.lang.Boolean', { TRUE: true, FALSE: false }],
  ['java.lang.Math', Math],
  ['Math', Math],
]);

/** One way to read the text: something that the loader can find, and the members that lead on from it. */
interface Reading {
  readonly start: string;
  readonly steps: readonly string[];
}

/** The likeliest first. That of `blamed` is the one whose failure is reported. */
function readingsOf(text: string): { all: Reading[]; blamed: Reading } {
  const hash = text.lastIndexOf('#');
  if (hash > 0) {
    const [module, steps] = [text.slice(0, hash + 1), text.slice(hash + 1).split('.')];
    const named = { start: module + steps[0]!, steps: steps.slice(1) };
    // The loader only finds objects, so a number is reached through its module.
    return { all: [named, { start: module, steps }], blamed: named };
  }
  if (/[/\\:]|\.[cm]?[jt]s$/.test(text)) {
    const main = { start: `${text}#default`, steps: [] };
    return { all: [main], blamed: main };
  }
  const names = text.split('.').map((name) => name.trim());
  const all = names.map((_, at) => ({ start: names.slice(0, at + 1).join('.'), steps: names.slice(at + 1) })).reverse();
  return { all, blamed: all[1] ?? all[0]! };
}

export class ExportLoader {
  constructor(private readonly loader: ClassLoader) {}

  /** Undefined once it has reported that there is no such thing. */
  async load({ text, place, enumName }: ExportName, bean: string): Promise<Exported | undefined> {
    const { all, blamed } = readingsOf(text);
    const find = async ({ start, steps }: Reading, wanted: 'class' | 'optional'): Promise<object | undefined> => {
      const className: ClassName = { text: start, place, type: WELL_KNOWN.get(start) };
      const factoryMethod = start.includes('#') ? undefined : steps[0];
      if (!className.type) await this.loader.load(className, { wanted, factoryMethod, bean });
      return className.type;
    };
    for (const reading of all) {
      const root = await find(reading, 'optional');
      const lacksExport = root && reading.start.endsWith('#') && !Object.hasOwn(root, reading.steps[0]!);
      if (!root || lacksExport) continue;
      if (enumName === undefined) return this.#follow(root, reading.steps, { text, place }, bean);
      return this.#constant(root, reading.steps, { text: enumName, place }, bean);
    }
    return void (await find(blamed, 'class'));
  }

  /** An instance whose class has no name yet is named as that class would be, were it exported beside it. */
  nameClassOf({ root, value }: Exported): void {
    const type = typeof value === 'object' && value !== null ? classOf(value) : undefined;
    if (type?.name) this.loader.nameBeside(root, type);
  }

  #constant(root: object, steps: readonly string[], type: Written, bean: string): Exported | undefined {
    // A constant that is an object may have been found as a class is.
    if (steps.length === 0) return { root, steps, holder: undefined, value: root };
    const found = this.#follow(root, steps.slice(0, -1), type, bean);
    if (!found) return undefined;
    // A numeric enum of TypeScript also has its numbers as keys.
    const constants = Object.keys(Object(found.value) as object).filter((key) => !/^-?\d/.test(key));
    const name = steps.at(-1)!;
    if (constants.includes(name)) return this.#follow(root, steps, type, bean);
    const otherwise =
      constants.length > 0
        ? `It has ${quoteAll(constants)}.`
        : 'Use an inner bean of that class, with the text as its constructor argument.';
    const message = `Text cannot be turned into a '${type.text}', which has no constant '${name}'.${didYouMean(name, constants, otherwise)}`;
    return void this.loader.report(findingIn(bean, 'BW_INVALID_VALUE', message, type.place!));
  }

  #follow(root: object, steps: readonly string[], { text, place }: Written, bean: string): Exported | undefined {
    const refuse = (problem: string, cause?: unknown): undefined =>
      void this.loader.report({
        ...findingIn(bean, 'BW_CLASS_NOT_FOUND', `'${text}' cannot be read: ${problem}`, place!),
        cause,
      });
    let holder: unknown;
    let value: unknown = root;
    for (const step of steps) {
      holder = value;
      try {
        value = isObject(holder) ? Reflect.get(holder, step) : undefined;
      } catch (cause) {
        return refuse(messageOf(cause), cause);
      }
      if (value === undefined)
        return refuse(
          `there is no value for '${step}'.${didYouMean(step, Object.getOwnPropertyNames(Object(holder)))}`,
        );
    }
    return { root, steps, holder, value };
  }
}
