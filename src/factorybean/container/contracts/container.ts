// What features see of the container. A function takes the narrowest of these that will do.
import type { Shutdown } from '../../../aop/lifetime/shutdown.js';
import type { Type } from '../../../aop/types/type.js';
import type { BeanDefinition } from '../../definitions/definition.js';
import type { Registry } from '../../definitions/registry.js';
import type { Creation } from '../flow/creation.js';
import type { Disposal } from '../flow/disposal.js';
import type { Task } from '../flow/flow.js';
import type { Blueprint } from './blueprint.js';
import type { Diagnostics } from './diagnostics.js';
import type { Duty } from './duty.js';
import type { Events } from './events.js';
import type { BeanWrapper } from './extension-points.js';
import type { Stage } from './stage.js';

export interface Reporter {
  readonly stage: Stage;
  readonly diagnostics: Diagnostics;
}

export interface BeanLookup extends Reporter {
  readonly registry: Registry;
  /** A bean by name or alias: a FactoryBean's product, or with `&` the FactoryBean itself. */
  bean(reference: string): Task;
}

export interface TypeLookup {
  /** The class of what a definition makes (a FactoryBean itself, not its product), if that shows without making it. */
  classOf(definition: BeanDefinition): Type | undefined;
  /** Takes note of what a Bean() method has made, before that is configured or wrapped. */
  noteMade(definition: BeanDefinition, bean: object): void;
  /** Those of this context that are known to have the type, with nothing made to find out. */
  knownToBe(type: Type): Iterable<BeanDefinition>;
  /** The beans of a type that pass a test. Undefined if the stage cannot tell. */
  search(type: Type, accepts: (definition: BeanDefinition) => boolean): Task<BeanDefinition[] | undefined>;
  /** Every bean whose class is of a type, also one that a proxy hides. It makes those that only then show their class. */
  all(type: Type): Task<BeanDefinition[]>;
  /** The only one, the primary one or the one of that name. It throws if that leaves several. */
  choose(type: Type, found: readonly BeanDefinition[], preferredName?: string): BeanDefinition | undefined;
  /** The bean, unless it has turned out not to be of the type. */
  checked(bean: unknown, name: string, type: Type): unknown;
  whyNone(type: Type): string;
}

export interface ProcessorList {
  readonly wrappers: readonly BeanWrapper[];
  readonly hasUserCode: boolean;
  includes(definition: BeanDefinition): boolean;
}

export interface PostponedBeans {
  /** Has a singleton that needs an unfinished bean made as soon as it does not. */
  add(definition: BeanDefinition, onMade: () => void): void;
}

/** A definition, and the container that it belongs to. */
export interface Located<Home = Container> {
  readonly container: Home;
  readonly definition: BeanDefinition;
}

export interface Container extends BeanLookup {
  readonly blueprint: Blueprint;
  readonly parent: Container | undefined;
  readonly types: TypeLookup;
  readonly processors: ProcessorList;
  readonly postponed: PostponedBeans;
  readonly scopes: {
    /** Opens a scope such as `request` for `work`, and destroys the scope's beans when that has settled. */
    run<T>(scope: string, work: () => T): T;
  };
  readonly recipes: {
    /** Makes a bean that the open scope lacks, or a promise of one that has to wait. Undefined if there is no quick way. */
    makeInScope(definition: BeanDefinition): unknown;
    /** For when the next beans may need more than the last ones did. */
    clear(): void;
  };
  /** Has closing wait for open work, and tells when the grace period is over. */
  readonly shutdown: Shutdown;
  readonly events: Events;
  /** What the commands show beside advice. Add to it in `stage.check`, since only a rehearsal's is read. */
  readonly duties: Duty[];
  /** Run once a rehearsal has made every bean, on behalf of none. Add to it in `stage.check`. */
  readonly lastChecks: Task<void>[];
  /** The beans made so far that start and stop with the context. */
  readonly phased: readonly { readonly definition: BeanDefinition }[];
  readonly isClosed: boolean;
  /** No singleton is being made. */
  readonly isIdle: boolean;
  /** Runs a task that must not wait. If it has to, it goes on unattended, so that nothing is made twice or lost. */
  now<T>(task: Task<T>): T;
  /** Runs a task that may wait. There is only a promise if it does. */
  run<T>(task: Task<T>): T | Promise<T>;
  /** The container, this one or an ancestor, that defines a bean. */
  locate(name: string): Located | undefined;
  /** Every bean that can be made, here and then in the ancestors, without those that a nearer one hides. */
  visibleBeans(): Located[];
  /** What the bean's scope holds of it here and now, which may be a FactoryBean. */
  kept(definition: BeanDefinition): unknown;
  /** Keeps `replacement` in place of a singleton that is made. It gives the beans that have the old one already. */
  exchangeSingleton(bean: object, replacement: object): string[];
  /** The short way to a singleton that is finished and is no FactoryBean. Undefined for any other bean. */
  readySingleton(name: string): unknown;
  unfinishedSingleton(name: string): Creation | undefined;
  /** The bean itself and all that it needs, nearest first, within its own context. */
  dependenciesOf(definition: BeanDefinition): ReadonlySet<BeanDefinition>;
  /** Whether a bean cannot be had now, because it is, or needs, one of those that the current lookup is making. */
  needsUnfinished(definition: BeanDefinition): boolean;
  /** Makes a bean that no scope keeps. `disposals` receives the steps that destroy it. */
  makeUnkept(definition: BeanDefinition, disposals: Disposal[]): Task;
  /** Whether a singleton that has been made has anything to do when it is destroyed. */
  hasDestroySteps(singleton: BeanDefinition): boolean;
  /** Has these steps run when a singleton is destroyed. */
  destroyWith(singleton: BeanDefinition, disposals: readonly Disposal[]): void;
  /** For a bean that looks another up on use. That may be made later, and must still be destroyed later. */
  noteLateDependency(dependent: BeanDefinition, dependency: BeanDefinition): void;
}
