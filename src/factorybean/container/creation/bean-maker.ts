import type { BeanDefinition } from '../../definitions/definition.js';
import type { Blueprint } from '../contracts/blueprint.js';
import type { Container, ProcessorList, Reporter } from '../contracts/container.js';
import type { Creation } from '../flow/creation.js';
import type { Task } from '../flow/flow.js';

/** What the processors do round a bean's init methods. */
export interface InitHooks extends ProcessorList {
  readonly isEmpty: boolean;
  /** Some processor may supply a bean in place of its being constructed. */
  readonly canSupply: boolean;
  beforeInstantiation(creation: Creation): Task;
  beforeInitialization(bean: unknown, creation: Creation): Task;
  afterInitialization(bean: unknown, creation: Creation, isProduct: boolean): Task;
  /** What becomes of a bean from the `overrides` option, which has no life cycle. */
  overridden(bean: unknown, definition: BeanDefinition): Task;
}

/** What fitting a value to its property or parameter takes. */
export interface ValueChecker extends Reporter {
  readonly blueprint: Pick<Blueprint, 'names' | 'registry'>;
}

/** What calling a user's method takes. */
export interface Caller extends Reporter {
  readonly hasStarted: boolean;
}

/** What making one bean takes, beyond what a feature sees. */
export interface BeanMaker extends Container, Caller {
  readonly processors: InitHooks;
  /** What `setBeanFactory` and `setApplicationContext` receive. */
  readonly facade?: object | undefined;
}
