// Where nothing shows a type, the text 'false' stays text, which is truthy.
import type { Finding } from '../../problems.js';
import { shownName, subjectOf, type BeanDefinition, type ValueDefinition } from './definition.js';

type Text = ValueDefinition & { kind: 'text' };

const FALSE = /^\s*false\s*$/i;
const FALSE_DEFAULT = /^\s*\$\{.*:\s*false\s*\}+\s*$/i;
const BOOLEAN_AS_TEXT = /(['"`])(true|false)\1|\/\^?\(?true\b/i;

/** Whether the value is, or has the default, `false`. Quotes round that word say that text is meant. */
export function isFalseAsText(value: ValueDefinition): value is Text {
  if (value.kind !== 'text') return false;
  const { text, written, wasQuoted } = value;
  if (written !== undefined) return FALSE.test(text) || FALSE_DEFAULT.test(written);
  return FALSE.test(text) && wasQuoted === false;
}

/** `receiver` is as in "the option 'ssl'". */
export function falseAsTextFinding(definition: BeanDefinition, value: Text, receiver: string): Finding {
  const written = (value.written ?? value.text).trim();
  const message =
    `${subjectOf(definition)}: 'false' reaches ${receiver} as text, which JavaScript takes for true.\n` +
    `Write '#{boolean(${written})}', or '#{string(${written})}' if text is meant.`;
  return { code: 'BW_INVALID_VALUE', message, place: value.place, bean: shownName(definition) };
}

/** A function or a class that mentions either word as text is taken to convert it, and so are its subclasses. */
export function parsesBooleans(code: unknown): boolean {
  if (typeof code !== 'function') return false;
  return BOOLEAN_AS_TEXT.test(Function.prototype.toString.call(code)) || parsesBooleans(Object.getPrototypeOf(code));
}
