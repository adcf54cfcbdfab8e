// Puts the joining proxy in the place of a manager's data source, before any other bean can get hold of that.
import { classOf, innermostTarget } from '../../../aop/index.js';
import {
  propertyOf,
  quoteAll,
  scopeOf,
  type BeanDefinition,
  type BuiltInContext,
  type Container,
  type Substitution,
  type Task,
  type ValueDefinition,
} from '../../../seam/index.js';
import type { TransactionAdapter } from '../clients/adapter.js';
import { join, joinedOf } from '../clients/join.js';
import type { Joined } from '../clients/common/pass-for.js';

/** By the data source's definition, which a reload keeps. */
const wrapped = new WeakMap<BeanDefinition, Joined>();

function given(manager: BeanDefinition, name: 'dataSource' | 'adapter'): ValueDefinition | undefined {
  const position = name === 'dataSource' ? 0 : 1;
  const argument = manager.args.find((each, at) => (each.name ? each.name === name : (each.index ?? at) === position));
  return (propertyOf(manager, name) ?? argument)?.value;
}

/** The bean of its own context that a manager has as its data source. */
function dataSourceOf({ registry }: Container, manager: BeanDefinition): BeanDefinition | undefined {
  const value = given(manager, 'dataSource');
  return value?.kind === 'ref' && !value.inParent ? registry.own(value.name) : undefined;
}

export class DataSourceSubstitution implements Substitution {
  readonly replaced: BeanDefinition | undefined;

  constructor(
    private readonly container: Container,
    private readonly manager: BeanDefinition,
  ) {
    this.replaced = dataSourceOf(container, manager);
  }

  *substituteFor(bean: unknown): Task {
    const { container, manager } = this;
    const adapter = (yield* this.#adapter()) as TransactionAdapter | undefined;
    let result = bean;
    try {
      container.stage.perform(() => {
        const joined = join(bean, adapter);
        wrapped.set(this.replaced!, joined);
        // Advice round a proxy that has been joined already stays.
        if (innermostTarget(bean) !== joined.proxy) result = joined.proxy;
      });
    } catch (error) {
      throw container.diagnostics.blame(error, manager, 'its set-up', given(manager, 'dataSource')?.place);
    }
    return result;
  }

  *#adapter(): Task {
    const value = given(this.manager, 'adapter');
    if (value?.kind === 'ref') return yield this.container.bean(value.name);
    if (value?.kind === 'bean')
      return yield* this.container.makeUnkept(this.container.registry.merged(value.definition), []);
    return value?.kind === 'literal' ? value.value : undefined;
  }
}

export function joinedFor({ container, definition }: BuiltInContext): Joined | undefined {
  const dataSource = dataSourceOf(container, definition);
  return dataSource && wrapped.get(dataSource);
}

function ofParentContext(name: string): string {
  return (
    `has a data source of the parent context, '${name}', whose users would not join its transactions.\n` +
    'Declare the manager beside the data source.'
  );
}

/** Refuses the ways of wiring a manager under which other beans would get the plain client. */
export function checkDataSource(context: BuiltInContext, client: unknown): void {
  const { container, definition } = context;
  const refuse = (problem: string): never => {
    throw context.error('BW_INVALID_DEFINITION', problem, 'dataSource');
  };
  const value = given(definition, 'dataSource') ?? refuse("has no 'dataSource'.\nRefer to the database client's bean.");
  const own = dataSourceOf(container, definition);
  if (own && scopeOf(own) !== 'singleton') {
    refuse(`needs a singleton as its data source, and '${own.name}' has the scope '${scopeOf(own)}'.`);
  }
  if (own || value.kind !== 'ref') return;
  container.stage.perform(() => {
    if (joinedOf(client)?.proxy === innermostTarget(client)) return;
    refuse(ofParentContext(value.name));
  });
}

/** A Bean() method only shows its manager's data source once it has run, so the proxy takes that bean's place then. */
export function adoptDataSource(context: BuiltInContext, client: unknown, joined: Joined): void {
  const { container, definition } = context;
  if (innermostTarget(client) === joined.proxy) return;
  const refuse = (problem: string): never => {
    throw context.error('BW_INVALID_DEFINITION', problem);
  };
  const isClient = (each: BeanDefinition): boolean => container.types.classOf(each) === classOf(client as object);
  const unshared = [...container.dependenciesOf(definition)].find(
    (each) => scopeOf(each) !== 'singleton' && isClient(each),
  );
  if (unshared)
    refuse(`needs a singleton as its data source, and '${unshared.name}' has the scope '${scopeOf(unshared)}'.`);
  const holders = container
    .exchangeSingleton(client as object, joined.proxy)
    .filter((name) => name !== definition.name);
  if (holders.length > 0) {
    refuse(
      `is made after ${quoteAll(holders)} got its data source, which would then not join its transactions there.\n` +
        'Give its method the type DataSourceTransactionManager, and the data source as a parameter.',
    );
  }
  const inParent = container.visibleBeans().find((each) => each.container.kept(each.definition) === client);
  if (inParent) refuse(ofParentContext(inParent.definition.name));
}
