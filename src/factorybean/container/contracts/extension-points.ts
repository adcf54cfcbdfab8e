// The ways in which a feature takes part in the making of beans.
import type { DescribedSignature } from '../../../aop/types/descriptions.js';
import type { AnyFunction, Class, Type } from '../../../aop/types/type.js';
import type { Argument, BeanDefinition, Property, ValueDefinition } from '../../definitions/definition.js';
import type { Disposal } from '../flow/disposal.js';
import type { Task } from '../flow/flow.js';
import type { Container } from './container.js';

// A built-in has these in place of afterPropertiesSet, getObject and getObjectType.
// They are tasks, so what they look up joins the same flow.
export const START = Symbol('start');
export const PRODUCE = Symbol('produce');
export const REPETITION = Symbol('repetition');
export const PRODUCT_TYPES = Symbol('product types');

export interface Starter {
  [START](): Task<void>;
}

/**
 * Does to a further object what was done to the last of its definition, without a flow. Undefined for one that differs.
 * The objects that come with `hasFixedFields` are all of one class, and differ only in what their fields hold.
 */
export type Rewrap = (bean: object, hasFixedFields: boolean) => unknown;

/** How a factory makes one product after another from the beans of one name. */
export interface Repetition {
  readonly targetName: string;
  /** False once the factory has been changed. */
  isCurrent(): boolean;
  readonly wrap: Rewrap;
}

export interface Producer {
  /** Set once its unshared products are known to be alike. */
  readonly [REPETITION]?: Repetition | undefined;
  /** Undefined if a subclass has a `getObject` of its own. */
  [PRODUCE](): Task | undefined;
  [PRODUCT_TYPES](): readonly Type[];
}

export const WRAP = Symbol('wrap');
export const REWRAP = Symbol('rewrap');
export const SUPPLY = Symbol('supply');

/** A bean that is about to be constructed. */
export interface UnmadeBean {
  readonly type: Class;
  readonly definition: BeanDefinition;
  /** Receives the steps that destroy what is supplied in its place. */
  readonly disposals: Disposal[];
}

/**
 * A bean that puts other beans inside something, as an auto-proxy creator does. Unlike a user's post-processor it is
 * rehearsed, and can wrap a bean before that is finished, for the rest of its cycle.
 */
export interface BeanWrapper {
  /** Runs once all processors are in place, and before the other beans are made. */
  prepare(): Task<void>;
  /** Gives the bean itself if it is not to be wrapped. */
  [WRAP](bean: unknown, definition: BeanDefinition, isProduct: boolean): Task;
  /** A quicker way to wrap the next beans of a definition, if it has found one. */
  [REWRAP]?(definition: BeanDefinition): Rewrap | undefined;
  /** In a rehearsal, whether it is sure to wrap this bean as it has another that looks alike, whatever their names. */
  wrapsAsItsKind?(standIn: object, definition: BeanDefinition): boolean;
  /** Unless this is set, `SUPPLY` is never called. */
  readonly suppliesBeans: boolean;
  /** An object to use in place of the bean, which is then not made. Undefined to have it made. */
  [SUPPLY](bean: UnmadeBean): Task;
}

export const FORGET = Symbol('forget');

/** A singleton that keeps copies of data, such as a cache manager. A test that has undone the data has it drop them. */
export interface Forgetful {
  [FORGET](): Promise<void>;
}

export const SUBSTITUTION = Symbol('substitution');

/** Puts an object in the place of one bean, beneath any advice, and also if an override supplies that bean. */
export interface Substitution {
  readonly replaced: BeanDefinition | undefined;
  substituteFor(bean: unknown): Task;
}

/** The class of a built-in that has another bean replaced. It is asked before any bean is made, itself included. */
export interface SubstitutingClass {
  [SUBSTITUTION](container: Container, definition: BeanDefinition): Substitution;
}

/** What an optional dependency that has no bean resolves to. */
export const ABSENT = Symbol('absent');

/** A constructor or a factory method. */
export interface Autowirable {
  readonly fn: AnyFunction | Class;
  readonly home: Class;
  /** `constructor`, or the factory method. */
  readonly member: string;
  readonly described?: DescribedSignature | undefined;
}

/** Supplies what a definition does not spell out. */
export interface Autowirer {
  appliesTo(container: Container, definition: BeanDefinition): boolean;
  /** Fills the free positions in `placed`. */
  fillArguments(
    container: Container,
    definition: BeanDefinition,
    call: Autowirable,
    placed: Map<number, Argument>,
  ): void;
  propertiesFor(container: Container, definition: BeanDefinition, bean: object): readonly Property[];
  /** The bean for a value that asks for a type, or `ABSENT`. */
  inject(
    container: Container,
    wanted: ValueDefinition & { kind: 'typed' },
    receiver: BeanDefinition,
    label: string,
  ): Task;
  /** The list that `beansOf` gives. */
  collect(container: Container, wanted: ValueDefinition & { kind: 'beans' }, receiver: BeanDefinition): Task;
  /** The beans that it is likely to give to this one, found without making any. */
  likelyBeans(container: Container, definition: BeanDefinition): BeanDefinition[];
}
