import { didYouMean, quoteAll } from '../../suggest.js';
import { camelCase } from '../document/wording.js';

/** What an attribute's text cannot be, as the end of a sentence about it. */
export class Objection {
  constructor(
    readonly code: 'BW_SCHEMA' | 'BW_UNSUPPORTED',
    readonly reason: string,
  ) {}
}

/** Gives the value for the document, an Objection, or undefined if the attribute says nothing. */
export type Convert = (text: string) => unknown;

export interface Rule {
  readonly key: string;
  readonly convert: Convert;
}

/** By attribute name. */
export type Rules = ReadonlyMap<string, Rule>;

/** An attribute's key in the document is its name in camel case, unless one is given. */
export function rules(table: Readonly<Record<string, Convert | readonly [key: string, convert: Convert]>>): Rules {
  return new Map(
    Object.entries(table).map(([attribute, rule]) => [
      attribute,
      typeof rule === 'function' ? { key: camelCase(attribute), convert: rule } : { key: rule[0], convert: rule[1] },
    ]),
  );
}

const mustBe = (expected: string, advice = ''): Objection =>
  new Objection('BW_SCHEMA', `must be ${expected}.${advice}`);

export const exact: Convert = (text) => text;
export const trimmed: Convert = (text) => text.trim();
/** Spring takes an empty optional attribute for an absent one. */
export const optional: Convert = (text) => text.trim() || undefined;
export const nonEmpty: Convert = (text) => text.trim() || new Objection('BW_SCHEMA', 'must not be empty.');

export const nameList: Convert = (text) => {
  const names = text.split(/[\s,;]+/).filter(Boolean);
  return names.length > 0 ? names : undefined;
};

export const boolean: Convert = (text) => {
  const word = text.trim();
  if (word === 'true' || word === '1') return true;
  if (word === 'false' || word === '0') return false;
  return word === 'default' ? undefined : mustBe("'true' or 'false'", didYouMean(word, ['true', 'false']));
};

export const integer: Convert = (text) =>
  /^[+-]?\d{1,15}$/.test(text.trim()) ? Number(text) + 0 : mustBe('a whole number');

const MOST_ARGUMENTS = 65_535;
export const index: Convert = (text) =>
  /^\d+$/.test(text.trim()) && Number(text) <= MOST_ARGUMENTS
    ? Number(text)
    : mustBe(`a whole number from 0 to ${MOST_ARGUMENTS}`);

export function orPlaceholder(convert: Convert): Convert {
  return (text) => (text.includes('${') ? text.trim() : text.trim() === '' ? undefined : convert(text));
}

function unsupported(advice: string): Objection {
  return new Objection('BW_UNSUPPORTED', `is not supported.\n${advice}`);
}

/** `lacking` is a further word that Spring has, with what to do instead. */
export function oneOf(words: readonly string[], lacking?: readonly [word: string, advice: string]): Convert {
  return (text) => {
    const word = text.trim();
    if (words.includes(word)) return word;
    return word === lacking?.[0] ? unsupported(lacking[1]) : mustBe(quoteAll(words, 'or'), didYouMean(word, words));
  };
}

export function orDefault(convert: Convert): Convert {
  return (text) => (text.trim() === 'default' ? undefined : convert(text));
}

/** For an attribute that beanweave lacks: it is accepted where it only asks for what happens anyway. */
export function only(harmless: readonly string[], advice: string): Convert {
  return (text) => (text.trim() === '' || harmless.includes(text.trim()) ? undefined : unsupported(advice));
}

/** The forms that an attribute of a feature's element can have. */
export const ATTRIBUTE = { boolean, integer, nonEmpty, oneOf, only, optional, orPlaceholder };
