// Reads a bean's qualifiers, lookup methods and lifecycle.
import type { Lifecycle, LookupMethod, Qualifier } from '../../factorybean/definitions/definition.js';
import type { BlockReader } from '../blocks/block-reader.js';
import type { Bean, Qualifier as WrittenQualifier } from '../document/document.js';

const PLAIN_TYPE = /^(org\.springframework\.beans\.factory\.annotation\.|beanweave\.)?Qualifier$/;

function readQualifier(reader: BlockReader, qualifier: WrittenQualifier): Qualifier {
  const { attributes = {} } = qualifier;
  const entries = Object.entries(attributes).map(([key, value]): [string, string] => [
    key,
    reader.fill(String(value), reader.positions.ofValue(attributes, key)) ?? '',
  ]);
  const [type, value] = [reader.written(qualifier, 'type'), reader.written(qualifier, 'value')];
  const values = Object.fromEntries(value ? [...entries, ['value', value.text]] : entries);
  return type && !PLAIN_TYPE.test(type.text) ? { type, values } : { values };
}

export function readQualifiers(reader: BlockReader, bean: Bean): Qualifier[] | undefined {
  const { qualifiers } = bean;
  if (qualifiers === undefined) return undefined;
  const plain = (parent: object, key: string | number): Qualifier[] => {
    const value = reader.fill(Reflect.get(parent, key) as string, reader.positions.ofValue(parent, key));
    return value === undefined ? [] : [{ values: { value: value.trim() } }];
  };
  if (typeof qualifiers === 'string') return plain(bean, 'qualifiers');
  return qualifiers.flatMap((each, at) =>
    typeof each === 'string' ? plain(qualifiers, at) : readQualifier(reader, each),
  );
}

export function readLifecycle(reader: BlockReader, bean: Bean): Lifecycle | false | undefined {
  const { lifecycle } = bean;
  if (!lifecycle) return lifecycle;
  const place = reader.positions.ofKey(bean, 'lifecycle');
  if (lifecycle === true) return { place };
  const phase = reader.converted(lifecycle, 'phase', 'integer') as number | undefined;
  return { start: reader.written(lifecycle, 'start'), stop: reader.written(lifecycle, 'stop'), phase, place };
}

export function readLookupMethods(reader: BlockReader, { lookupMethods }: Bean): LookupMethod[] | undefined {
  if (!lookupMethods) return undefined;
  return reader.positions.keysOf(lookupMethods).flatMap((text) => {
    const method = { text, place: reader.positions.ofKey(lookupMethods, text) };
    if (lookupMethods[text] === null) return { method };
    const bean = reader.written(lookupMethods as Record<string, string>, text);
    return bean ? { method, bean } : [];
  });
}
