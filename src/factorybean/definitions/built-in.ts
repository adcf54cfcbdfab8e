// What the container knows of the library's own bean classes.
import type { TextType } from '../../aop/types/descriptions.js';
import { lineageOf, type Class } from '../../aop/types/type.js';
import type { Argument, BeanDefinition } from './definition.js';

/** What a built-in's property or argument takes. */
export type Kind =
  | Extract<TextType, 'string' | 'number' | 'boolean'>
  | 'strings'
  | 'expression'
  /** A key or a condition, as text. Its syntax, beans and types are checked at load. */
  | 'callExpression'
  | 'type'
  | 'types'
  | 'annotation'
  /** The name of an export or a static member, which the built-in receives as `Exported`. */
  | 'export'
  | 'anything'
  | 'object'
  | 'advice'
  | 'mixin'
  | 'pointcut'
  | 'targetSource'
  /** An object whose methods the built-in calls. */
  | 'collaborator'
  | 'beanName'
  | 'adviceName'
  | 'aspectNames'
  | 'interceptorNames';

export type Kinds = Readonly<Record<string, Kind>>;

/** A kind of value that a feature brings: text with a form of its own. */
export interface OwnKind {
  /** What the text has to be, as the end of "must be ...". */
  readonly wanted: string;
  /** What the built-in receives. Undefined if the text does not have the form. */
  read(text: string): unknown;
}

export interface BuiltInSpec {
  readonly type: Class;
  readonly properties?: Kinds;
  /** For properties of the kind 'string'. Text that does not fit is refused at its own place. */
  readonly ownKinds?: Readonly<Record<string, OwnKind>>;
  /** In the order of the constructor's parameters. */
  readonly args?: Kinds;
  /** The parameters of a second constructor, which is meant where a definition has as many arguments. */
  readonly otherArgs?: Kinds;
  /** Tells whether the second constructor is meant, where the first can take as many arguments. */
  readonly meansOtherArgs?: (args: readonly Argument[]) => boolean;
  /** The static methods that make an instance, with their parameters. */
  readonly factories?: Readonly<Record<string, Kinds>>;
  /** A FactoryBean that, with its product, is open to advice as a user's bean is. */
  readonly isAdvisable?: boolean;
  /** Runs once its properties are set, for the classes of src/aop, which know nothing of a container. */
  readonly settle?: (bean: never) => void;
  /**
   * For a FactoryBean whose product stands for another bean: the properties that can name that bean. What such a
   * built-in names is needed for its product, where any other looks its beans up when it is used.
   */
  readonly standsFor?: readonly string[];
  /** The properties that only decide the product's advice, and that a reload can therefore change. */
  readonly chainProperties?: readonly string[];
  /** The settings that a reload can change in a running singleton. `adjust` takes them from a twin that has the new ones. */
  readonly adjustable?: { readonly properties: readonly string[]; adjust(running: never, twin: never): void };
  /** Tells a singleton at once that a reload has replaced it, or, if it was never in use, that its own reload has failed. */
  readonly retire?: (bean: never, wasInUse: boolean) => void;
  /** The built-in only holds settings of advice, so a reload can replace it. */
  readonly shapesAdvice?: boolean;
  /** What the built-in's `stop()` is waiting for, where the grace period ends first. Each completes "cut short ...". */
  readonly unfinished?: (bean: never) => string[];
  /** A reload refuses to add, change or remove one, even inside advice. The message calls it this. */
  readonly fixedAs?: string;
}

export interface BuiltIn extends Omit<BuiltInSpec, 'properties' | 'args'> {
  readonly name: string;
  /** With its package, if Spring has it. */
  readonly springName: string | undefined;
  readonly properties: ReadonlyMap<string, Kind>;
  readonly args: ReadonlyMap<string, Kind>;
}

const byClass = new Map<Class, BuiltIn>();

/** `springPackage` is under `org.springframework`. A class that has several names goes by the last. */
export function defineBuiltIns(
  springPackage: string | undefined,
  specs: Readonly<Record<string, BuiltInSpec>>,
): BuiltIn[] {
  return Object.entries(specs).map(([name, spec]) => {
    const builtIn: BuiltIn = {
      ...spec,
      name,
      springName: springPackage && `org.springframework.${springPackage}.${name}`,
      properties: new Map(Object.entries(spec.properties ?? {})),
      args: new Map(Object.entries(spec.args ?? {})),
    };
    byClass.set(spec.type, builtIn);
    return builtIn;
  });
}

export function allOfKind(kind: Kind, names: readonly string[]): Kinds {
  return Object.fromEntries(names.map((name) => [name, kind]));
}

/** The built-in that a class is, or extends. */
export function builtInFor(type: Class): BuiltIn | undefined {
  const nearest = lineageOf(type).find((each) => byClass.has(each));
  return nearest && byClass.get(nearest);
}

/** The built-in that a definition's class is, or extends. */
export function builtInOf({ className, factoryMethod, override }: BeanDefinition): BuiltIn | undefined {
  return factoryMethod || override ? undefined : className?.builtIn;
}

/** An advisor's advice comes last, or is its only argument. */
export function argumentKinds(
  { args, otherArgs, meansOtherArgs }: BuiltIn,
  definition: BeanDefinition,
): [name: string, kind: Kind][] {
  const mayBeOther = otherArgs && Object.keys(otherArgs).length === definition.args.length;
  if (mayBeOther && (meansOtherArgs?.(definition.args) ?? true)) return Object.entries(otherArgs);
  const [only, other] = definition.args;
  const isAdviceAlone = args.get('advice') === 'advice' && !other && (only?.name ?? 'advice') === 'advice';
  return isAdviceAlone ? [['advice', 'advice']] : [...args];
}

/** The parameters of a built-in's own static factory method. Undefined for any other method. */
export function factoryKinds(receiver: unknown, method: string): Kinds | undefined {
  const factories = byClass.get(receiver as Class)?.factories;
  return factories && Object.hasOwn(factories, method) ? factories[method] : undefined;
}
