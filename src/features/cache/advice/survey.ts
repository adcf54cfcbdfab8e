// Gathers what all the caching of a configuration does with each cache, once a rehearsal has made every bean.
import { callScope, type Method, type Site } from '../../../aop/index.js';
import { BeanweaveError } from '../../../errors.js';
import type { CallScope } from '../../../expressions/index.js';
import {
  advisedMethods,
  environmentFor,
  type BeanDefinition,
  type Container,
  type Located,
} from '../../../seam/index.js';
import type { Operation } from '../operations/operation.js';
import type { NamedOperation } from '../operations/sources.js';

/** One `<cache:advice>` or `<cache:annotation-driven>`. */
export interface Caching {
  readonly definition: BeanDefinition;
  readonly named: readonly NamedOperation[];
  /** The names of methods that have been warned of already. */
  readonly misspelt: readonly string[];
  readonly advice: { operationsAt(site: Site): readonly Operation[] };
  managerOf(operation: Operation): Manager;
}

export interface Manager extends Located {
  readonly bean: unknown;
}

/** One operation in one of its caches. */
export interface Use {
  readonly operation: Operation;
  readonly cache: string;
  readonly manager: Manager;
  /** What a warning points to, if the operation has no place. */
  readonly definition: BeanDefinition;
}

export interface AppliedUse extends Use {
  readonly method: Method;
  readonly parameters: CallScope['parameters'];
}

/** An operation of a file that no method has. */
export interface IdleUse extends Use {
  readonly operation: NamedOperation;
  /** The methods that its advice reaches, and has no operations for. */
  readonly spareMethods: readonly string[];
}

export interface Survey {
  readonly container: Container;
  readonly applied: readonly AppliedUse[];
  readonly idle: readonly IdleUse[];
  /** No other bean that this context knows of can turn out to have operations. */
  readonly isComplete: boolean;
}

function usesOf<Given extends Operation>(
  caching: Caching,
  operation: Given,
  definition: BeanDefinition,
): (Use & { operation: Given })[] {
  const manager = caching.managerOf(operation);
  return operation.cacheNames.map((cache) => ({ operation, cache, manager, definition }));
}

function gather(container: Container, all: readonly Caching[]): Survey {
  const { methods, mayGain, hasUnknownBeans } = advisedMethods(
    container,
    all.map(({ advice }) => advice),
  );
  const applied: AppliedUse[] = [];
  const idle: IdleUse[] = [];
  for (const caching of all) {
    const environment = environmentFor(container, caching.definition);
    const [reached, spareMethods] = [new Set<Operation>(), new Array<string>()];
    for (const { site, definition } of methods.filter(({ advice }) => advice === caching.advice)) {
      const { method } = site;
      const operations = caching.advice.operationsAt(site);
      if (operations.length === 0) spareMethods.push(method.name);
      for (const operation of operations) {
        reached.add(operation);
        const { parameters } = callScope(method, environment);
        applied.push(...usesOf(caching, operation, definition).map((use) => ({ ...use, method, parameters })));
      }
    }
    for (const operation of caching.named) {
      if (reached.has(operation) || caching.misspelt.includes(operation.pattern) || mayGain(operation.pattern))
        continue;
      idle.push(...usesOf(caching, operation, caching.definition).map((use) => ({ ...use, spareMethods })));
    }
  }
  return { container, applied, idle, isComplete: !hasUnknownBeans && !container.parent };
}

/** Undefined if a decorator is at fault, which is reported when it is bound to its method. */
export function surveyOf(container: Container, all: readonly Caching[]): Survey | undefined {
  try {
    return gather(container, all);
  } catch (error) {
    if (error instanceof BeanweaveError) return undefined;
    throw error;
  }
}
