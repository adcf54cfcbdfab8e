// A package's options often stand in several places, as the last parameter of each overload. They are written once.
import { isObject } from '../../../aop/types/type.js';
import type { TypeEntry } from '../../../config/generated/format.js';
import { Code, sourceText, WIDTH } from '../../source-text.js';
import type { Imports } from './imports.js';

/** Only a parameter's or a property's `text` has these rules, though a method or an option may be called `text` too. */
function isRules(key: string, value: unknown): value is object {
  return key === 'text' && isObject(value) && 'keys' in value;
}

function rulesIn(node: unknown): object[] {
  if (!isObject(node)) return [];
  return Object.entries(node).flatMap(([key, value]) => (isRules(key, value) ? value : rulesIn(value)));
}

export class SharedTargets {
  readonly declarations: string[] = [];
  /** From the JSON of some rules to the constant that holds them. */
  readonly #names = new Map<string, string>();

  constructor(entries: readonly TypeEntry[], imports: Imports) {
    const seen = new Set<string>();
    for (const rules of entries.flatMap(rulesIn)) {
      const json = JSON.stringify(rules);
      if (seen.has(json) && json.length > WIDTH && !this.#names.has(json)) {
        const name = imports.freeName('options');
        this.#names.set(json, name);
        this.declarations.push(`const ${name} = ${sourceText(rules, true)} as const;`);
      }
      seen.add(json);
    }
  }

  /** A copy of a part of an entry, which names the constants. */
  in(node: object): object {
    const copyOf = (key: string, value: unknown): unknown => {
      const name = isRules(key, value) ? this.#names.get(JSON.stringify(value)) : undefined;
      if (name !== undefined) return new Code(name);
      return isObject(value) ? this.in(value) : value;
    };
    if (Array.isArray(node)) return node.map((item) => copyOf('', item));
    return Object.fromEntries(Object.entries(node).map(([key, value]) => [key, copyOf(key, value)]));
  }
}
