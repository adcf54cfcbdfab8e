// What the container knows of a bean before it is made. Nothing here depends on the format that it was written in.
import type { Annotation } from '../../aop/types/annotations.js';
import type { TextType } from '../../aop/types/descriptions.js';
import type { Class, Type } from '../../aop/types/type.js';
import type { BeanExpression } from '../../expressions/index.js';
import type { Place } from '../../problems.js';
import type { BuiltIn } from './built-in.js';

/** A name or other text, and where it was written. */
export interface Written {
  readonly text: string;
  readonly place: Place | undefined;
  /** For a name inside an expression: the line of a message that gives its column. */
  readonly where?: string | undefined;
}

export function withWhere(message: string, { where }: Written): string {
  return where === undefined ? message : `${message}\n${where}`;
}

export interface ClassName extends Written {
  /** A class, a token, or any export that has a factory method. Undefined if loading fails. */
  type?: object | undefined;
  /** The built-in that the class is, or extends. */
  builtIn?: BuiltIn | undefined;
}

/** What a module exports, or a static field holds. */
export interface Exported {
  /** The class, export or module that was loaded, and the members that lead from it to the value. */
  readonly root: object;
  readonly steps: readonly string[];
  /** What the last step was read from. */
  readonly holder: unknown;
  readonly value: unknown;
}

export interface ExportName extends Written {
  /** For text that is given with an enum as its type: that type. The name's last step has to be one of its constants. */
  readonly enumName?: string;
  /** Undefined if loading fails. */
  found?: Exported | undefined;
}

export type MapEntry = readonly [key: ValueDefinition, value: ValueDefinition];

export type ValueDefinition = { readonly place: Place | undefined } & (
  | {
      readonly kind: 'text';
      readonly text: string;
      /** The text before its placeholders were filled. */
      readonly written?: string;
      /** Undefined for text that is no value in a document, such as a decorator's or a property file's. */
      readonly wasQuoted?: boolean | undefined;
    }
  | { readonly kind: 'literal'; readonly value: unknown }
  | { readonly kind: 'class'; readonly className: ClassName }
  | {
      readonly kind: 'ref';
      readonly name: string;
      readonly inParent?: boolean;
      readonly optional?: boolean;
      readonly where?: string;
    }
  | { readonly kind: 'idref'; readonly name: string }
  | {
      readonly kind: 'typed';
      /** `Object` where there is only a qualifier to go by. */
      readonly type: Type;
      readonly name: string;
      readonly optional: boolean;
      readonly qualifier?: string | undefined;
      /** The member's other annotations, which may be qualifiers. */
      readonly annotations?: readonly Annotation[] | undefined;
    }
  | { readonly kind: 'bean'; readonly definition: BeanDefinition }
  | { readonly kind: 'list' | 'set'; readonly items: readonly ValueDefinition[]; readonly merge: boolean }
  | { readonly kind: 'map' | 'props'; readonly entries: readonly MapEntry[]; readonly merge: boolean }
  | {
      readonly kind: 'expression';
      readonly expression: BeanExpression;
      /** One for each of the expression's mentions. */
      readonly parts: readonly ValueDefinition[];
      readonly type?: TextType;
    }
  /** The list of the beans that have a type, or else a qualifier. */
  | { readonly kind: 'beans'; readonly of?: ValueDefinition & { kind: 'class' }; readonly qualifier?: string }
  /** Text that is put together when the bean is made, and then converted if it has a type. */
  | { readonly kind: 'joined'; readonly parts: readonly ValueDefinition[]; readonly type?: TextType }
  /** What was written here has been reported as wrong. */
  | { readonly kind: 'refused' }
);

export interface Property {
  readonly name: string;
  readonly place: Place | undefined;
  value: ValueDefinition;
  /** For a method that is decorated with `Autowired`, which is called whatever its name is. A list is its arguments. */
  readonly isMethod?: boolean;
}

export interface Argument {
  readonly index?: number | undefined;
  readonly name?: string | undefined;
  readonly type?: Written | undefined;
  readonly place: Place | undefined;
  value: ValueDefinition;
}

/** An init or destroy method. One that comes from a file's defaults need not exist. */
export interface Callback extends Written {
  readonly required: boolean;
}

/** How a singleton starts and stops with its context. */
export interface Lifecycle {
  readonly start?: Written | undefined;
  readonly stop?: Written | undefined;
  readonly phase?: number | undefined;
  readonly place: Place | undefined;
}

/** A label by which autowiring tells the beans of one type apart. */
export interface Qualifier {
  /** The name of a user's annotation. A plain qualifier has none, and just a `value`. */
  readonly type?: Written | undefined;
  readonly values: Readonly<Record<string, string>>;
}

/** A method that is replaced by the lookup of a bean: the one named, or else that of the type which it returns. */
export interface LookupMethod {
  readonly method: Written;
  readonly bean?: Written | undefined;
}

export type AutowireMode = 'no' | 'byName' | 'byType' | 'constructor';

/** A factory method that is decorated with `Bean`. */
export interface BeanMethod {
  /** The class that has the decorator. */
  readonly owner: Class;
  /** What it is said to make. */
  readonly type: Type | undefined;
  /** The name of the class that its source shows it to construct. */
  readonly constructs: string | undefined;
  /** What it may well make that has to be in place before other beans are made. */
  readonly likelyRole: 'first' | 'processor' | 'advice' | undefined;
  /** The beans that the start makes anyway, and that its source calls for in some branch. */
  readonly mayCall: readonly string[];
}

/** For a bean whose class declares others. */
export interface ConfigurationClass {
  /** The methods whose calls give the container's beans. */
  readonly beanNames: readonly (readonly [method: string, bean: string])[];
  /** The class is decorated with `Configuration`, and is no component that also has Bean() methods. */
  readonly isOnlyConfiguration: boolean;
}

export interface BeanDefinition {
  readonly name: string;
  readonly place: Place | undefined;
  /** For an inner bean, the top-level bean that it is written in. */
  readonly owner?: string | undefined;
  /** For a bean that is hidden behind another, as a scoped proxy's target is, that bean's name. */
  readonly front?: string | undefined;
  /** For a copy that makes a proxy's targets: the proxy's name, which they are told. They are not wrapped again. */
  readonly copyOf?: string | undefined;
  readonly className?: ClassName | undefined;
  /** For a bean that is just a collection. */
  readonly collection?: ValueDefinition | undefined;
  /** For a bean that already exists. */
  readonly exported?: ExportName | undefined;
  readonly parent?: Written | undefined;
  readonly abstract?: boolean | undefined;
  readonly scope?: Written | undefined;
  readonly lazyInit?: boolean | undefined;
  readonly primary?: boolean | undefined;
  readonly autowire?: { readonly mode: AutowireMode; readonly isDefault: boolean } | undefined;
  readonly autowireCandidate?: boolean | undefined;
  readonly qualifiers?: readonly Qualifier[] | undefined;
  readonly lookupMethods?: readonly LookupMethod[] | undefined;
  readonly dependsOn: readonly Written[];
  readonly factoryBean?: Written | undefined;
  readonly factoryMethod?: Written | undefined;
  readonly initMethod?: Callback | undefined;
  readonly destroyMethod?: Callback | undefined;
  /** False for a bean that is left alone, whichever methods it has. */
  readonly lifecycle?: Lifecycle | false | undefined;
  readonly args: readonly Argument[];
  readonly properties: readonly Property[];
  /** Stands for an element such as `<aop:aspect>`, and is not listed among the user's beans. */
  readonly internal?: boolean | undefined;
  readonly beanMethod?: BeanMethod | undefined;
  readonly configuration?: ConfigurationClass | undefined;
  /** A component scan or an `Import` found it. */
  readonly isScanned?: boolean | undefined;
  /** A part of it has been reported as wrong, so further complaints about it would mislead. */
  readonly damaged?: boolean | undefined;
  /** From the `fakes` option. */
  readonly fake?: object | undefined;
  /** From the `overrides` option. */
  readonly override?: { readonly bean: unknown; readonly replaced: BeanDefinition } | undefined;
}

export const NOTHING: readonly never[] = [];

export function scopeOf(definition: BeanDefinition): string {
  return definition.scope?.text ?? 'singleton';
}

export function propertyOf(definition: BeanDefinition, name: string): Property | undefined {
  return definition.properties.find((property) => property.name === name);
}

/** The values of a bean's qualifiers that have no type of their own. */
export function plainQualifiers({ qualifiers = NOTHING }: BeanDefinition): string[] {
  return qualifiers.flatMap(({ type, values }) => (type ? [] : (values.value ?? [])));
}

/** The name that the user knows a bean by: an inner bean goes by its owner's, and a hidden one by its front's. */
export function shownName({ name, owner, front }: BeanDefinition): string {
  return owner ?? front ?? name;
}

/** How a message starts. */
export function subjectOf(definition: BeanDefinition): string {
  if (definition.internal) return `The ${definition.name.replace(/#\d+$/, '')}`;
  return `${definition.owner === undefined ? 'Bean' : 'An inner bean of'} '${shownName(definition)}'`;
}

/** The values that a value holds, other than those of an inner bean. */
export function partsOf(value: ValueDefinition): readonly ValueDefinition[] {
  if (value.kind === 'beans') return value.of ? [value.of] : NOTHING;
  if ('parts' in value) return value.parts;
  return 'items' in value ? value.items : 'entries' in value ? value.entries.flat() : NOTHING;
}

/** Whether a value gives a collection that is made for its receiver alone. */
export function makesCollection(value: ValueDefinition): boolean {
  return 'merge' in value || value.kind === 'beans' || (value.kind === 'expression' && value.expression.isCollection);
}

/** Whether what a value has given is text that the property or parameter which receives it may convert. */
export function isUntypedText(value: ValueDefinition, given: unknown): given is string {
  const isUntyped = value.kind === 'text' || ('parts' in value && !value.type);
  return isUntyped && typeof given === 'string';
}
