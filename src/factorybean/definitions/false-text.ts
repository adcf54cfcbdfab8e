// Where nothing shows a type, the text 'false' stays text, which is truthy.
import type { AnyNode } from 'acorn';
import { hasNode } from '../../aop/types/syntax.js';
import type { AnyFunction } from '../../aop/types/type.js';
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

function isBooleanAsText(node: AnyNode): boolean {
  if (node.type === 'TemplateElement') return /^(true|false)$/i.test(node.value.raw);
  if (node.type !== 'Literal') return false;
  if (node.regex) return /^\^?\(?true\b/i.test(node.regex.pattern);
  return typeof node.value === 'string' && /^(true|false)$/i.test(node.value);
}

/** A function or a class that mentions either word as text is taken to convert it, and so are its subclasses. */
export function parsesBooleans(code: unknown): boolean {
  if (typeof code !== 'function') return false;
  return hasNode(code as AnyFunction, BOOLEAN_AS_TEXT, isBooleanAsText) || parsesBooleans(Object.getPrototypeOf(code));
}
