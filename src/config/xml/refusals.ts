// Why an element or an attribute has no place, and what to do instead.
import { closest, didYouMean, quoteAll } from '../../suggest.js';
import { brief } from '../document/wording.js';
import { SPRING, type Name } from './elements.js';
import type { Vocabulary } from './vocabulary.js';

export interface Reason {
  readonly code: 'BW_SYNTAX' | 'BW_SCHEMA' | 'BW_UNSUPPORTED';
  readonly message: string;
}

const AS_A_BEAN = 'Declare a Node library that does this as an ordinary <bean>.';

const LACKING_NAMESPACES = new Map([
  ['mvc', 'Set up routes in your web framework, and take their handlers from the context.'],
  ['lang', 'Declare the script as an ordinary <bean>, with its module as the class.'],
]);

/** For a name in a namespace that is undeclared, misspelt or not one of ours. `shown` is the name in its setting. */
export function foreignName({ prefix, uri }: Name, shown: string, namespaces: readonly string[]): Reason {
  if (uri === undefined) {
    const known = namespaces.includes(prefix) ? `\nAdd xmlns:${prefix}="${SPRING}${prefix}" to the root element.` : '';
    return { code: 'BW_SYNTAX', message: `The prefix '${brief(prefix)}' of ${shown} is not declared.${known}` };
  }
  const last = uri.split('/').findLast(Boolean) ?? '';
  const intended = namespaces.includes(last) ? last : closest(last, namespaces);
  const advice =
    intended === undefined ? (LACKING_NAMESPACES.get(last) ?? AS_A_BEAN) : `Did you mean '${SPRING}${intended}'?`;
  return {
    code: 'BW_UNSUPPORTED',
    message: `${shown} is not supported, nor is anything else in the namespace '${brief(uri)}'.\n${advice}`,
  };
}

/** `allowed` holds the usual names of the children that `parent` can have. */
export function misplacedElement(
  name: Name,
  parent: Name,
  allowed: readonly string[],
  { namespaces, lackingElements }: Vocabulary,
): Reason {
  const shown = `<${brief(name.written)}>`;
  if (name.vocabulary === undefined) return foreignName(name, shown, namespaces);
  const instead = lackingElements.get(name.usual);
  if (instead !== undefined) return { code: 'BW_UNSUPPORTED', message: `${shown} is not supported.\n${instead}` };

  const spelt = allowed.map((usual) => respell(usual, [name, parent]));
  const sameLocal = spelt.find((candidate) => candidate.slice(candidate.indexOf(':') + 1) === name.local);
  const otherwise = allowed.length > 0 ? `It can hold ${quoteAll(spelt)}.` : 'It holds no elements.';
  const advice = sameLocal === undefined ? didYouMean(name.written, spelt, otherwise) : wrongNamespace(name, sameLocal);
  return { code: 'BW_SCHEMA', message: `${shown} is not allowed in <${parent.written}>.${advice}` };
}

function wrongNamespace(name: Name, intended: string): string {
  return intended === name.written ? `\nIt is in the wrong namespace, '${name.uri}'.` : `\nDid you mean '${intended}'?`;
}

/** A usual name with the prefix that the user has for its namespace, if one of `samples` shows it. */
function respell(usual: string, samples: readonly Name[]): string {
  const [local, vocabulary = 'beans'] = usual.split(':').reverse();
  const prefix = samples.find((sample) => sample.vocabulary === vocabulary)?.prefix;
  return prefix === undefined ? usual : prefix === '' ? local! : `${prefix}:${local}`;
}

export function unknownAttribute(
  name: Name,
  element: Name,
  allowed: readonly string[],
  namespaces: readonly string[],
): Reason {
  const shown = `<${element.written} ${brief(name.written)}=...>`;
  if (name.prefix !== '' && name.vocabulary === undefined) return foreignName(name, shown, namespaces);
  const otherwise = allowed.length > 0 ? `It can have ${quoteAll(allowed)}.` : 'It has no attributes.';
  const advice = element.usual === 'bean' ? 'To set a property of the bean, use <property>.' : otherwise;
  return {
    code: 'BW_SCHEMA',
    message: `${shown} is not a known attribute.${didYouMean(name.written, allowed, advice)}`,
  };
}
