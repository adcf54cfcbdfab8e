import type { TypeNames } from '../../../aop/types/type-names.js';
import type { Type } from '../../../aop/types/type.js';
import type { SettingSource } from '../../../expressions/index.js';
import type { Place } from '../../../problems.js';
import type { Argument, BeanDefinition, ValueDefinition } from '../../definitions/definition.js';
import type { Registry } from '../../definitions/registry.js';
import type { Container } from './container.js';
import type { Diagnostics } from './diagnostics.js';
import type { MulticasterSource } from './events.js';
import type { Autowirer } from './extension-points.js';

/** All that a configuration says. A context is made from it twice: once as a rehearsal, and once for real. */
export interface Blueprint {
  readonly registry: Registry;
  readonly names: TypeNames;
  /** Those that `runInScope` can open. */
  readonly scopes: ReadonlySet<string>;
  /** The `Autowired` decorator takes effect. */
  readonly annotationConfig: boolean;
  /** Reads text as a file's value is read, converted if a type is named. It throws a coded error if it cannot. */
  readText(text: string, place: Place, type: string | undefined): ValueDefinition;
  /** What `environment` and its kin read in an expression. */
  readonly settings: SettingSource;
  readonly autowirer: Autowirer;
  readonly multicasting: MulticasterSource<Container> | undefined;
  readonly diagnostics: Diagnostics;
  /** Whether code is Node's or a package's. `declaring` is `named`, or the superclass that has the code. */
  readonly isForeignCode: (named: object, declaring: object) => boolean;
  /** The types that the rehearsal found each wrapped bean to have, so that a lookup by type need not make one to see. */
  readonly wrappedTypes: Map<BeanDefinition, readonly Type[]>;
  /** Hears which parameter each argument of a bean goes to, those that are autowired included. */
  readonly onArguments?: ((definition: BeanDefinition, placed: ReadonlyMap<number, Argument>) => void) | undefined;
  readonly parent: Blueprint | undefined;
}
