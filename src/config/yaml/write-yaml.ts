import type { Node, Scalar } from 'yaml';
import lazy from '../../lazy-modules.cjs';
import { isBlock, isMapping, type ConfigDocument } from '../document/document.js';
import type { Positions } from '../document/positions.js';
import { XmlComments } from '../xml/comments.js';

/** The most characters that a list or mapping on one line may take. */
const FLOW_WIDTH = 90;
const SHORT_FORMS = ['ref', 'parentRef', 'idref', 'value', 'list', 'set'];
/** What YAML cannot hold as it is, or a reader could not see. */
const UNPRINTABLE = /[\p{Cc}\p{Cs}\u2028\u2029\uFEFF\uFFFE\uFFFF]/u;

/** Keys whose members read best one to a line. */
const ONE_A_LINE = ['properties', 'props', 'map', 'pointcuts', 'advisors', 'advice'];

/** The sections of a block and the entries of its `beans` are set apart by blank lines. An item is in any other list. */
type Role = 'block' | 'beans' | 'entry' | 'item' | 'lines' | 'other';

function roleOf(key: string, parent: Role): Role {
  if (parent === 'block' && key === 'beans') return 'beans';
  return parent === 'beans' || ONE_A_LINE.includes(key) ? 'lines' : 'other';
}

interface Written {
  readonly node: Node;
  /** On one line; infinite for what must not be. */
  readonly width: number;
}

/** The document as a person would write it in YAML, with the comments of the XML file it came from. */
export function writeYaml(document: ConfigDocument, positions: Positions): string {
  const comments = new XmlComments(document, positions);
  const yaml = new (lazy.yaml().Document)(null, { compat: 'yaml-1.1' });
  yaml.commentBefore = comments.take(positions.of(document)) ?? null;
  yaml.contents = new Writer(positions, comments).write(document, 'block').node;
  yaml.comment = comments.atEnd ?? null;
  return yaml.toString({ lineWidth: 0, singleQuote: true, doubleQuotedMinMultiLineLength: Infinity });
}

class Writer {
  readonly #yaml = lazy.yaml();

  constructor(
    private readonly positions: Positions,
    private readonly comments: XmlComments,
  ) {}

  write(value: unknown, role: Role): Written {
    if (Array.isArray(value)) return this.#list(value, role);
    if (isMapping(value)) return this.#mapping(value, role === 'entry' && isBlock(value) ? 'block' : role);
    const node = this.#scalar(value);
    return { node, width: node.type === 'BLOCK_LITERAL' ? Infinity : String(value).length };
  }

  #list(list: readonly unknown[], role: Role): Written {
    const node = new this.#yaml.YAMLSeq();
    let width = role === 'beans' || role === 'lines' ? Infinity : 0;
    list.forEach((value, index) => {
      const comment = this.comments.take(this.positions.ofKey(list, index));
      const item = this.write(value, role === 'beans' ? 'entry' : 'item');
      item.node.commentBefore = comment;
      item.node.spaceBefore = role === 'beans' && index > 0;
      node.items.push(item.node);
      width += comment === undefined ? item.width + ', '.length : Infinity;
    });
    node.flow = width <= FLOW_WIDTH;
    // The library pads both kinds of bracket or neither, but people write `[a, b]` and `{ ref: a }`.
    const padded = node.toString.bind(node);
    if (node.flow) node.toString = (...args) => padded(...args).replace(/^\[ (.*) \]$/s, '[$1]');
    return { node, width: node.flow ? width : Infinity };
  }

  #mapping(mapping: Record<string, unknown>, role: Role): Written {
    const node = new this.#yaml.YAMLMap();
    const keys = this.positions.keysOf(mapping);
    const isShort =
      role === 'item'
        ? !('class' in mapping) && !keys.some((key) => typeof mapping[key] === 'object')
        : role === 'other' && SHORT_FORMS.includes(keys[0]!);
    let width = isShort || keys.length === 0 ? 0 : Infinity;
    keys.forEach((key, index) => {
      const keyNode = this.#text(key, false);
      keyNode.commentBefore = this.comments.take(this.positions.ofKey(mapping, key));
      keyNode.spaceBefore = (role === 'block' || role === 'beans') && index > 0 && keys[index - 1] !== 'profile';
      const member = this.write(mapping[key], roleOf(key, role));
      node.items.push(new this.#yaml.Pair(keyNode, member.node));
      width += keyNode.commentBefore === undefined ? key.length + member.width + ': , '.length : Infinity;
    });
    node.flow = width <= FLOW_WIDTH;
    return { node, width: node.flow ? width : Infinity };
  }

  #scalar(value: unknown): Scalar {
    if (typeof value === 'string') return this.#text(value, true);
    const node = new this.#yaml.Scalar(value);
    // Written as an integer, it would be refused as too large.
    if (Number.isInteger(value) && !Number.isSafeInteger(value)) node.format = 'EXP';
    return node;
  }

  /** The library quotes text that would read as something else, such as '007' or 'true'. */
  #text(text: string, mayBeBlock: boolean): Scalar {
    const node = new this.#yaml.Scalar(text);
    if (UNPRINTABLE.test(text)) {
      const isProse =
        mayBeBlock &&
        /^\S/.test(text) &&
        !/\s\n|\s$/.test(text.replaceAll('\n\n', '\n')) &&
        !UNPRINTABLE.test(text.replaceAll('\n', ''));
      node.type = isProse ? 'BLOCK_LITERAL' : 'QUOTE_DOUBLE';
    } else if (text === '<<' || text.includes('${')) {
      node.type = 'QUOTE_SINGLE';
    }
    return node;
  }
}
