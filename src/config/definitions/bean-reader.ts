// Turns a document's beans and values into definitions.
import { matchesWildcard } from '../../aop/support/wildcard.js';
import { literal } from '../../factorybean/definitions/built-in-definition.js';
import {
  NOTHING,
  type Argument,
  type BeanDefinition,
  type Callback,
  type MapEntry,
  type Property,
  type ValueDefinition,
  type Written,
} from '../../factorybean/definitions/definition.js';
import { splitList } from '../../factorybean/definitions/references.js';
import type { Place } from '../../problems.js';
import { UnicodePattern } from '../../unicode-pattern.js';
import type { BlockReader } from '../blocks/block-reader.js';
import {
  isMapping,
  LiveValue,
  type Argument as WrittenArgument,
  type Bean,
  type Collections,
  type Defaults,
} from '../document/document.js';
import { readLifecycle, readLookupMethods, readQualifiers } from './bean-parts.js';
import type { Declarations } from './declarations.js';
import { readText } from './text-values.js';

const REFERENCE_FORMS = ['ref', 'parentRef', 'idref'];
const EXPORT_NAME = new UnicodePattern(
  String.raw`^[^#]+#[\p{L}_$][\p{L}\p{N}_$.]*$|^([\w$]+\.)*[A-Z][\w$]*\.[A-Z][A-Z\d_]*$`,
);

function callback(own: Written | undefined, fallback: string | undefined): Callback | undefined {
  if (own) return { ...own, required: true };
  return fallback ? { text: fallback, place: undefined, required: false } : undefined;
}

/** What a bean takes from its file, where it does not say otherwise. */
export function withDefaults(
  defaults: Defaults,
  name: string,
  bean: Bean,
  init?: Written,
  destroy?: Written,
): Partial<BeanDefinition> {
  const mode = bean.autowire ?? defaults.autowire ?? 'no';
  const patterns = defaults.autowireCandidates;
  return {
    lazyInit: bean.lazyInit ?? defaults.lazyInit,
    autowire: mode === 'no' ? undefined : { mode, isDefault: bean.autowire === undefined },
    autowireCandidate:
      bean.autowireCandidate ??
      (patterns ? splitList(patterns).some((pattern) => matchesWildcard(pattern, name)) : undefined),
    initMethod: callback(init, defaults.initMethod),
    destroyMethod: callback(destroy, defaults.destroyMethod),
  };
}

/** Only `file#name` and `Class.FIELD`, since `{ export: csv }` is a plain object. */
function namesExport(value: Record<string, unknown>): boolean {
  if (typeof value.export !== 'string' || Object.keys(value).length > 1) return false;
  return EXPORT_NAME.test(value.export);
}

export function wantsClassProxy({ scopedProxy }: Bean): boolean {
  return typeof scopedProxy !== 'object' || scopedProxy.proxyTargetClass !== false;
}

export class BeanReader {
  constructor(
    private readonly reader: BlockReader,
    private readonly declarations: Declarations,
  ) {}

  definition(bean: Bean, name: string, owner?: string): BeanDefinition {
    const { reader } = this;
    const { positions, problems } = reader;
    const place = positions.of(bean);
    const named = (key: 'class' | 'parent' | 'scope' | 'factoryBean' | 'factoryMethod'): Written | undefined => {
      const written = reader.written(bean, key);
      return written?.text ? written : undefined;
    };
    const className = named('class');
    const parent = named('parent');
    const scope = named('scope');
    const factoryBean = named('factoryBean');
    const factoryMethod = named('factoryMethod');
    const defaults = withDefaults(
      reader.defaults,
      name,
      bean,
      reader.written(bean, 'initMethod'),
      reader.written(bean, 'destroyMethod'),
    );
    const dependsOn = bean.dependsOn === undefined ? NOTHING : reader.writtenList(bean, 'dependsOn', /[\s,;]+/);
    const qualifiers = readQualifiers(reader, bean);
    const lookupMethods = readLookupMethods(reader, bean);
    const lifecycle = readLifecycle(reader, bean);
    const damaged = reader.problems > problems || positions.isDamaged(bean);
    return this.declarations.extendBean(reader, bean, {
      name,
      place,
      owner,
      className,
      collection: this.#collection(bean, place),
      parent,
      abstract: bean.abstract,
      scope,
      lazyInit: defaults.lazyInit,
      primary: bean.primary,
      autowire: defaults.autowire,
      autowireCandidate: defaults.autowireCandidate,
      qualifiers,
      lookupMethods,
      dependsOn,
      factoryBean,
      factoryMethod,
      initMethod: defaults.initMethod,
      destroyMethod: defaults.destroyMethod,
      lifecycle,
      args: bean.args ? this.#arguments(bean.args) : NOTHING,
      properties: bean.properties ? this.#properties(bean.properties) : NOTHING,
      damaged: damaged || [bean.args, bean.properties].some((each) => each && positions.isDamaged(each)),
    });
  }

  #properties(properties: object): Property[] {
    const { positions } = this.reader;
    return positions
      .keysOf(properties)
      .map((name) => ({ name, place: positions.ofKey(properties, name), value: this.#value(properties, name) }));
  }

  #arguments(args: NonNullable<Bean['args']>): Argument[] {
    const { reader } = this;
    if (!Array.isArray(args)) {
      return this.#properties(args).map(({ name, place, value }) =>
        /^\d+$/.test(name) ? { index: Number(name), place, value } : { name, place, value },
      );
    }
    return args.map((item: unknown, at) => {
      const place = reader.positions.ofKey(args, at);
      if (!isMapping(item) || !isMapping(item.argument)) return { place, value: this.#value(args, at) };
      const argument = item.argument as unknown as WrittenArgument;
      const type = reader.written(argument, 'type');
      return { index: argument.index, name: argument.name, type, place, value: this.#value(argument, 'value', type) };
    });
  }

  #collection(node: Collections, place: Place): ValueDefinition | undefined {
    const items = node.list ?? node.set;
    const entries = node.map ?? node.props;
    if (!items && !entries) return undefined;
    const merge = node.merge ?? this.reader.defaults.merge ?? false;
    const valueType = this.reader.written(node, 'valueType');
    if (items)
      return {
        kind: node.list ? 'list' : 'set',
        items: items.map((_, at) => this.#value(items, at, valueType)),
        merge,
        place,
      };
    return {
      kind: node.map ? 'map' : 'props',
      entries: this.#entries(entries!, this.reader.written(node, 'keyType'), valueType),
      merge,
      place,
    };
  }

  #entries(entries: object, keyType?: Written, valueType?: Written): MapEntry[] {
    const { positions } = this.reader;
    if (Array.isArray(entries))
      return entries.map((pair: object) => [this.#value(pair, 'key', keyType), this.#value(pair, 'value', valueType)]);
    return positions
      .keysOf(entries)
      .map((key) => [
        readText(this.reader, key, positions.ofKey(entries, key), keyType),
        this.#value(entries, key, valueType),
      ]);
  }

  #value(parent: object, key: string | number, type?: Written): ValueDefinition {
    const { reader } = this;
    const value: unknown = Reflect.get(parent, key);
    const place = reader.positions.ofValue(parent, key);
    const asText = (text: string): ValueDefinition =>
      readText(reader, text, place, type, reader.positions.wasQuoted(place.offset ?? 0));
    if (typeof value === 'string') return asText(value);
    if (Array.isArray(value)) return this.#collection({ list: value }, place)!;
    if (value instanceof LiveValue) return literal(value.unwrap(), place);
    if (!isMapping(value)) return type && value !== null ? asText(`${value as number}`) : literal(value, place);
    if (reader.positions.isDamaged(value) && !('class' in value) && !('bean' in value))
      return { kind: 'refused', place };
    const form = REFERENCE_FORMS.find((each) => Object.hasOwn(value, each));
    if (form !== undefined) {
      const { text: name, place: at = place } = reader.written(value, form) ?? {};
      if (name === undefined) return { kind: 'refused', place };
      return form === 'idref'
        ? { kind: 'idref', name, place: at }
        : { kind: 'ref', name, inParent: form === 'parentRef', place: at };
    }
    if (Object.hasOwn(value, 'value')) return this.#value(value, 'value', reader.written(value, 'type') ?? type);
    if (Object.hasOwn(value, 'bean') || Object.hasOwn(value, 'class') || namesExport(value))
      return this.#innerBean(value.bean ?? value, place);
    return (
      this.#collection(value, place) ?? {
        kind: 'props',
        entries: this.#entries(value),
        merge: reader.defaults.merge ?? false,
        place,
      }
    );
  }

  #innerBean(bean: Bean, place: Place): ValueDefinition {
    const { reader, declarations } = this;
    const name = bean.scopedProxy ? undefined : (bean.id ?? bean.aliases?.[0]);
    const definition = this.definition(bean, name ?? declarations.generateName('(inner bean)'), reader.bean?.name);
    if (bean.abstract)
      reader.refuse(
        'BW_INVALID_DEFINITION',
        'An inner bean cannot be abstract, since nothing can name it as a parent.',
        definition.place,
      );
    if (!bean.scopedProxy) return { kind: 'bean', definition, place };
    // A scope keeps its beans by name.
    declarations.addScoped({ ...definition, autowireCandidate: false }, wantsClassProxy(bean));
    return { kind: 'ref', name: definition.name, place };
  }
}
