// Turns text, with its placeholders, expressions and type, into a value.
import { withoutJavaLang } from '../../aop/types/primitives.js';
import { OWN_NAMES } from '../../aop/types/type-names.js';
import { literal } from '../../factorybean/definitions/built-in-definition.js';
import { CONVERTERS, convertText, typeNamed } from '../../factorybean/definitions/convert.js';
import { NOTHING, type ValueDefinition, type Written } from '../../factorybean/definitions/definition.js';
import type { Place } from '../../problems.js';
import { closest, didYouMean } from '../../suggest.js';
import { UnicodePattern } from '../../unicode-pattern.js';
import type { BlockReader } from '../blocks/block-reader.js';
import type { Expression } from '../placeholders/expressions.js';
import { expressionValue } from './expression-values.js';

const VALUE_TYPES = [...Object.values(CONVERTERS).flatMap(({ name }) => name ?? []), 'Class'];
const CONSTANT = new UnicodePattern(String.raw`^[\p{L}_$][\p{L}\p{N}_$]*$`);

/** Each bean gets a collection of its own. */
function converted(value: unknown, place: Place): ValueDefinition {
  if (!Array.isArray(value) && !(value instanceof Set)) return literal(value, place);
  const items = Array.from(value as Iterable<unknown>, (item) => literal(item, place));
  return { kind: Array.isArray(value) ? 'list' : 'set', items, merge: false, place };
}

/** Undefined unless the type may be an enum of the user's, and the text one of its constants. */
function enumConstant(
  reader: BlockReader,
  constant: string,
  { text: enumName }: Written,
  place: Place,
): ValueDefinition | undefined {
  const isUsers = /(^|[.#$])[A-Z][\w$]*$/.test(enumName) && !enumName.startsWith('java.') && !(enumName in globalThis);
  if (!isUsers || closest(enumName, VALUE_TYPES) || !CONSTANT.test(constant)) return undefined;
  const definition = {
    name: `${enumName}.${constant}`,
    place,
    owner: reader.bean?.name,
    internal: true,
    exported: { text: `${enumName}.${constant}`, place, enumName },
    destroyMethod: { text: '', place, required: false },
    dependsOn: NOTHING,
    args: NOTHING,
    properties: NOTHING,
  };
  return { kind: 'bean', definition, place };
}

function typedText(reader: BlockReader, text: string, type: Written, place: Place): ValueDefinition {
  if (withoutJavaLang(type.text) === 'Class') return { kind: 'class', className: { text: text.trim(), place }, place };
  const wanted = typeNamed(type.text, { names: OWN_NAMES });
  if (!wanted) {
    const constant = enumConstant(reader, text.trim(), type, place);
    if (constant) return constant;
    const otherwise = 'Use an inner bean of that class, with the text as its constructor argument.';
    const hint = didYouMean(type.text, VALUE_TYPES, otherwise);
    reader.refuse('BW_INVALID_VALUE', `Text cannot be turned into a '${type.text}'.${hint}`, type.place);
    return { kind: 'refused', place };
  }
  const value = convertText(text, wanted, (problem) =>
    reader.refuse('BW_INVALID_VALUE', `The type '${type.text}' ${problem}`, place),
  );
  return value === undefined ? { kind: 'refused', place } : converted(value, place);
}

function partValue(reader: BlockReader, part: string | Expression, place: Place): ValueDefinition {
  if (typeof part === 'string') return literal(part, place);
  if (part.kind === 'undefined') return literal(undefined, place);
  if (part.kind === 'typed') return typedText(reader, part.text, { text: part.type, place }, place);
  return part.kind === 'bean'
    ? { kind: 'ref', name: part.name, where: part.where, place }
    : expressionValue(reader, part.expression, place);
}

function withExpressions(reader: BlockReader, parts: (string | Expression)[], place: Place): ValueDefinition {
  const [only, other] = parts.filter((part) => typeof part !== 'string' || part.trim() !== '');
  if (other === undefined) return partValue(reader, only!, place);
  return { kind: 'joined', parts: parts.map((part) => partValue(reader, part, place)), place };
}

/** Gives what an expression comes to the type that its value is declared with. */
function withType(reader: BlockReader, value: ValueDefinition, type: Written): ValueDefinition {
  const wanted = typeNamed(type.text, { names: OWN_NAMES });
  if (value.kind === 'text') return typedText(reader, value.text, type, value.place!);
  if (!wanted) return value;
  switch (value.kind) {
    case 'expression':
    case 'joined':
      return { ...value, type: wanted };
    case 'literal':
      return (value.value ?? null) === null ? value : typedText(reader, String(value.value), type, value.place!);
    case 'list':
      return wanted === 'set' ? { ...value, kind: 'set' } : value;
    default:
      return value;
  }
}

export function readText(
  reader: BlockReader,
  written: string,
  place: Place,
  given?: Written,
  wasQuoted?: boolean,
): ValueDefinition {
  const type = given && withoutJavaLang(given.text) !== 'Object' ? given : undefined;
  if (!reader.load.placeholders.mayBeIn(written) && !type) return { kind: 'text', text: written, wasQuoted, place };
  const parts = reader.fillValue(written, place);
  if (parts === undefined) return { kind: 'refused', place };
  const [text] = parts as [string];
  if (parts.length === 1) return type ? typedText(reader, text, type, place) : { kind: 'text', text, written, place };
  const value = withExpressions(reader, parts, place);
  const isComputed = parts.some((part) => typeof part !== 'string' && part.kind === 'computed');
  return type && (isComputed || value.kind === 'joined') ? withType(reader, value, type) : value;
}
