import { BeanweaveError, type ErrorCode } from '../../errors.js';
import type { SettingSource } from '../../expressions/index.js';
import { didYouMean, showChain } from '../../suggest.js';
import { MOST_LEVELS } from '../document/limits.js';
import { brief } from '../document/wording.js';
import { isTyped, readExpression, type Expression, type FilledText } from './expressions.js';
import {
  findOutside,
  isSameNotation,
  shellSyntaxIn,
  unclosedPlaceholderIn,
  USUAL_NOTATION,
  type Notation,
} from './notation.js';
import { nextOccurrence, type Occurrence } from './occurrences.js';
import type { Secrets } from './secrets.js';
import { changesRules, environmentName, Sources, textIn, type PropertySource } from './sources.js';

// Values that each use the next one twice double in length at every step.
const LONGEST_VALUE = 4 * 2 ** 20;
const MOST_SUGGESTIONS = 100;

/** Warns at the place of the text that is being filled. */
export type Warn = (code: ErrorCode, message: string) => void;

interface Stretch {
  readonly start: number;
  readonly end: number;
}

interface Filled extends FilledText {
  /** The stretches of the text that are a `#{...}`. One that a supplied value holds is plain text. */
  readonly expressions: readonly (Stretch & { readonly inner: FilledText })[];
}

function plain(text: string): Filled {
  return { text, supplied: [], expressions: [] };
}

function isSupplied({ supplied }: FilledText): boolean {
  return supplied.length > 0;
}

function moved<T extends Stretch>(stretch: T, by: number): T {
  return { ...stretch, start: stretch.start + by, end: stretch.end + by };
}

function withoutExpressions(filled: Filled): Filled {
  const [first] = filled.expressions;
  if (!first) return filled;
  throw new BeanweaveError(
    'BW_UNSUPPORTED',
    `The expression '${brief(filled.text.slice(first.start, first.end))}' is not supported here, only as the value of a property or an argument.\nUse a plain placeholder.`,
  );
}

/** The value of a placeholder that was needed before all of the sources were known. */
interface EarlyValue {
  readonly written: string;
  readonly text: string;
  readonly warn: Warn;
}

/** How a placeholder was reached. */
interface Trail {
  /** Those whose values are being filled, outermost first. */
  readonly keys: readonly string[];
  readonly depth: number;
  readonly warn: Warn;
}

/** Fills `${key}` and `${key:default}`. */
export class Placeholders implements SettingSource {
  /** A file of properties could not be read, so a key that has no value is no news. */
  lacksFile = false;
  /** Those that came after `settle`, from a class that a scan has found. */
  readonly lateSources: PropertySource[] = [];
  #sources = new Sources([]);
  /** What the sources first said of each key, after `settle`. */
  readonly #answers = new Map<string, string | undefined>();
  readonly #filled = new Map<string, Filled>();
  #early: EarlyValue[] | undefined = [];
  #suggestions = 0;

  constructor(
    private readonly option: ReadonlyMap<string, string>,
    private readonly environment: Readonly<Record<string, string | undefined>>,
    private readonly secrets: Secrets,
    /** The late sources of an earlier reading, which count from `settle` on. */
    private readonly foreseen: readonly PropertySource[],
  ) {}

  /** Whether text has been filled from other sources than there have turned out to be. */
  get isOutdated(): boolean {
    const { foreseen, lateSources } = this;
    if (foreseen.length > 0 && foreseen.length !== lateSources.length) return true;
    if (foreseen.length === 0 && lateSources.some(changesRules)) return true;
    return lateSources.length > 0 && [...this.#answers].some(([key, text]) => this.inSources(key) !== text);
  }

  addSource(source: PropertySource): void {
    if (!this.#early) this.lateSources.push(source);
    this.#use([source]);
  }

  /** From the `properties` option, or else the environment. */
  supplied(key: string): string | undefined {
    const variable = [key, key.replace(/[.-]/g, '_'), environmentName(key)].find((name) =>
      Object.hasOwn(this.environment, name),
    );
    return this.option.get(key) ?? (variable === undefined ? undefined : this.environment[variable]);
  }

  /** As it is written in the first source that has it. */
  inSources(key: string, notation = USUAL_NOTATION): string | undefined {
    let text: string | undefined;
    for (const source of this.#sources.of(notation)) text ??= textIn(source, key);
    if (!this.#early && isSameNotation(notation, USUAL_NOTATION) && !this.#answers.has(key))
      this.#answers.set(key, text);
    return text;
  }

  /** False for text that surely has no placeholder and no expression. */
  mayBeIn(text: string): boolean {
    const { notations } = this.#sources;
    return text.includes('{') || (notations.length > 1 && notations.some(({ prefix }) => text.includes(prefix)));
  }

  /** Throws a coded error if it cannot. */
  fill(text: string, warn: Warn): string {
    return withoutExpressions(this.#fillWhole(text, warn)).text;
  }

  /** For a bean's value, which may also hold expressions. They come in turn with the text around them. */
  fillValue(text: string, warn: Warn): (string | Expression)[] {
    const filled = this.#fillWhole(text, warn);
    const parts: (string | Expression)[] = [];
    let rest = 0;
    for (const { start, end, inner } of filled.expressions) {
      parts.push(filled.text.slice(rest, start), readExpression(inner, this.secrets));
      rest = end;
    }
    return [...parts, filled.text.slice(rest)];
  }

  /** What `${key}` would give, for an expression. */
  setting(key: string): ReturnType<SettingSource['setting']> {
    let found: Filled | undefined;
    for (const notation of this.#sources.notations)
      found ??= this.#lookUp(key, brief(key), notation, { keys: [], depth: 1, warn() {} });
    return found && { text: found.text, isSupplied: isSupplied(found) };
  }

  keepSecret(value: string, written: string): void {
    this.secrets.addDerived(value, brief(written));
  }

  /** Once all of the sources are known, warns of each placeholder that they would have filled differently. */
  settle(): void {
    const early = this.#early ?? [];
    this.#use(this.#early ? this.foreseen : []);
    this.#early = undefined;
    for (const { written, text, warn } of early) {
      const settled = this.#settledValue(written);
      if (settled === undefined || settled === text) continue;
      warn(
        'BW_PLACEHOLDER_DOUBT',
        `'${brief(written)}' is '${brief(text)}' here, but '${brief(settled)}' in properties that are only read later.\n` +
          "Declare those before this, or set the key in the environment or the 'properties' option.",
      );
    }
  }

  #use(sources: readonly PropertySource[]): void {
    this.#sources = new Sources([...this.#sources.all, ...sources]);
    this.#filled.clear();
  }

  #settledValue(written: string): string | undefined {
    try {
      return this.#fill(written, { keys: [], depth: 0, warn() {} }).text;
    } catch (error) {
      // That is reported where the value is used, if it is.
      if (error instanceof BeanweaveError) return undefined;
      throw error;
    }
  }

  #fillWhole(text: string, warn: Warn): Filled {
    const unclosed = unclosedPlaceholderIn(text);
    if (unclosed !== undefined)
      warn('BW_UNRESOLVED_PLACEHOLDER', `'${unclosed}' has no closing '}', so it stays as it is.`);
    const filled = this.#fill(text, { keys: [], depth: 0, warn });
    if (isSupplied(filled)) this.secrets.add(filled.text, text.trim());
    return filled;
  }

  /** With `isExpression`, the text is the inside of one, where a `#{` can only be a part of some quoted text. */
  #fill(text: string, trail: Trail, isExpression = false): Filled {
    if (trail.depth > MOST_LEVELS)
      throw new BeanweaveError('BW_LIMIT', `Placeholders are nested deeper than the limit of ${MOST_LEVELS} levels.`);
    let [result, rest] = ['', 0];
    const supplied: Filled['supplied'][number][] = [];
    const expressions: Filled['expressions'][number][] = [];
    const inner = { ...trail, depth: trail.depth + 1 };
    const find = (): Occurrence | undefined => nextOccurrence(text, rest, this.#sources.notations, !isExpression);
    for (let found = find(); found; found = find()) {
      const { start, end, notation } = found;
      const written = text.slice(start, end);
      const value = notation ? this.#valueOf(written, notation, inner) : this.#expression(written, inner);
      if (trail.depth === 0) this.#early?.push({ written, text: value.text, warn: trail.warn });
      result += text.slice(rest, start);
      for (const each of value.expressions) expressions.push(moved(each, result.length));
      for (const each of value.supplied) supplied.push(moved(each, result.length));
      result += value.text;
      rest = end;
      if (result.length + supplied.length > LONGEST_VALUE)
        throw new BeanweaveError(
          'BW_LIMIT',
          'With its placeholders filled, a value is longer than the limit of 4 MiB.',
        );
    }
    return { text: result + text.slice(rest), supplied, expressions };
  }

  #expression(written: string, trail: Trail): Filled {
    const inside = written.slice(2, -1);
    const inner = isTyped(inside) ? withoutExpressions(this.#fill(inside, trail)) : this.#fill(inside, trail, true);
    const text = `#{${inner.text}}`;
    const supplied = inner.supplied.map((each) => moved(each, 2));
    return { text, supplied, expressions: [{ start: 0, end: text.length, inner }] };
  }

  #valueOf(written: string, notation: Notation, trail: Trail): Filled {
    const inner = written.slice(notation.prefix.length, -notation.suffix.length);
    const colon = findOutside(inner, 0, ':', notation);
    const writtenKey = colon < 0 ? inner : inner.slice(0, colon);
    const slip = colon < 0 ? undefined : shellSyntaxIn(writtenKey, inner.slice(colon + 1));
    if (slip) trail.warn('BW_PLACEHOLDER_DOUBT', slip);
    const filledKey = withoutExpressions(this.#fill(writtenKey, trail));
    const key = filledKey.text.trim();
    const shown = brief(isSupplied(filledKey) ? writtenKey : key);
    const found = this.#lookUp(key, shown, notation, trail);
    if (found) return found;
    if (colon >= 0) return this.#fill(inner.slice(colon + 1), trail);
    if (this.#sources.ignoreUnresolvable(notation)) return plain(written);
    const known =
      !isSupplied(filledKey) && this.#suggestions++ < MOST_SUGGESTIONS
        ? [this.option, ...this.#sources.of(notation).map((source) => source.entries())].flatMap((each) => [
            ...each.keys(),
          ])
        : [];
    const variable = this.#asksEnvironment(key, notation) ? `, as ${environmentName(shown)} in the environment` : '';
    const otherwise = `Set it in the 'properties' option${variable} or in a properties file, or give it a default after a ':'.`;
    const through = trail.keys.length > 0 ? `, which '${trail.keys.at(-1)}' uses,` : '';
    throw new BeanweaveError(
      'BW_UNRESOLVED_PLACEHOLDER',
      `The placeholder '${shown}'${through} has no value.${didYouMean(key, known, otherwise)}`,
    );
  }

  /** Imports and locations see the environment, whatever the sources before them say. */
  #asksEnvironment(key: string, notation: Notation): boolean {
    return this.#early !== undefined || this.#sources.yieldToEnvironment(key, notation);
  }

  #lookUp(key: string, shown: string, notation: Notation, trail: Trail): Filled | undefined {
    const supplied = this.#asksEnvironment(key, notation) ? this.supplied(key) : this.option.get(key);
    if (supplied !== undefined) {
      const written = notation.prefix + shown + notation.suffix;
      this.secrets.addWithParts(supplied, written);
      return { ...plain(supplied), supplied: [{ start: 0, end: supplied.length, written }] };
    }
    const name = isSameNotation(notation, USUAL_NOTATION) ? key : notation.prefix + key + notation.suffix;
    if (this.#filled.has(name)) return this.#filled.get(name);
    const { keys } = trail;
    if (keys.includes(name)) {
      throw new BeanweaveError(
        'BW_PLACEHOLDER_CYCLE',
        `These placeholders need each other: ${showChain([...keys.slice(keys.indexOf(name)), name])}.`,
      );
    }
    const text = this.inSources(key, notation);
    if (text !== undefined)
      return this.#filled.set(name, this.#fill(text, { ...trail, keys: [...keys, name] })).get(name);
    return undefined;
  }
}
