// Spring's one-line form of a method's attributes: PROPAGATION_REQUIRED,readOnly,timeout_5,-BankError,+MinorError
import { attributesOf, refuseAttribute, type Attributes, type ErrorClass } from './attributes.js';

const SETTINGS: readonly (readonly [RegExp, string, (text: string) => unknown])[] = [
  [/^PROPAGATION_(.*)/, 'propagation', String],
  [/^ISOLATION_(.*)/, 'isolation', String],
  [/^timeout_(.+)/, 'timeout', Number],
  [/^(readOnly)$/, 'readOnly', () => true],
];

function settingOf(word: string): [string, unknown] {
  for (const [pattern, option, convert] of SETTINGS) {
    const text = pattern.exec(word)?.[1];
    if (text !== undefined) return [option, convert(text)];
  }
  return refuseAttribute(
    `'${word}' is not a transaction attribute.\n` +
      'They are written as in PROPAGATION_REQUIRED,ISOLATION_SERIALIZABLE,readOnly,timeout_5,-RollsBack,+Commits.',
  );
}

export function parseAttributes(text: string): Attributes {
  const words = text.split(',').map((word) => word.trim());
  const namesAfter = (sign: string): string[] => words.filter((word) => word[0] === sign).map((word) => word.slice(1));
  const options: Record<string, unknown> = { rollbackFor: namesAfter('-'), noRollbackFor: namesAfter('+') };
  for (const [option, value] of words.filter((word) => /^[^+-]/.test(word)).map(settingOf)) {
    if (option in options) refuseAttribute(`'${text}' gives the ${option} twice.`);
    options[option] = value;
  }
  return attributesOf(options);
}

export function printAttributes(attributes: Attributes): string {
  const { propagation, isolation, readOnly, timeout, rollbackFor, noRollbackFor } = attributes;
  const nameOf = (type: ErrorClass): string => (typeof type === 'string' ? type : type.name);
  return [
    `PROPAGATION_${propagation}`,
    isolation !== 'DEFAULT' && `ISOLATION_${isolation}`,
    readOnly && 'readOnly',
    timeout !== undefined && `timeout_${timeout}`,
    ...rollbackFor.map((type) => `-${nameOf(type)}`),
    ...noRollbackFor.map((type) => `+${nameOf(type)}`),
  ]
    .filter(Boolean)
    .join(',');
}
