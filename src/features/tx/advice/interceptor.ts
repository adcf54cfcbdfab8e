import {
  classOfCall,
  ConfigurableInterceptor,
  DETAIL_AT,
  environmentOfCall,
  IS_IDLE_AT,
  MAY_BE_SKIPPED,
  mayBePutOff,
  nameOfCall,
  type Invocation,
  type Method,
  type Site,
  type Type,
} from '../../../aop/index.js';
import { BeanweaveError } from '../../../errors.js';
import {
  BuiltInContext,
  isUnknown,
  START,
  warnOfMisspeltMethods,
  type Managers,
  type Task,
} from '../../../seam/index.js';
import { printAttributes } from '../attributes/attribute-text.js';
import type { Attributes } from '../attributes/attributes.js';
import { warnOfMisspeltRule } from '../attributes/misspelt-rules.js';
import { rollsBack } from '../attributes/rollback-rules.js';
import type { MethodAttributes } from '../attributes/transactional.js';
import type { Work } from '../core/boundary.js';
import type { Source } from '../core/source.js';
import {
  AnnotationTransactionAttributeSource,
  AttributeSource,
  NameMatchTransactionAttributeSource,
  type MethodPatterns,
} from './attribute-sources.js';
import { DataSourceTransactionManager } from './manager.js';
import { checkManager, transactionManagersOf } from './managers.js';

const DECORATORS = new AnnotationTransactionAttributeSource();

/** What one method's calls share. */
interface Use {
  readonly attributes: Attributes;
  readonly manager: DataSourceTransactionManager;
  readonly source: Source;
  description?: string;
}

class AdvisedCall implements Work {
  constructor(
    private readonly invocation: Invocation,
    private readonly use: Use,
    private readonly environment = environmentOfCall(invocation),
  ) {}

  get warn(): Work['warn'] {
    return this.environment.warn;
  }

  /** The manager may be a parent context's, which has the data source to close. */
  get shutdowns(): Work['shutdowns'] {
    const [{ shutdown }, { shutdowns }] = [this.environment, this.use.manager];
    return shutdown && !shutdowns.includes(shutdown) ? [shutdown, ...shutdowns] : shutdowns;
  }

  get policy(): Work['policy'] {
    return this.use.manager;
  }

  proceed(): unknown {
    return this.invocation.proceed();
  }

  mayWait(): boolean {
    return mayBePutOff(this.invocation);
  }

  rollsBack(error: unknown): boolean {
    return rollsBack(this.use.attributes, error, this.environment.names);
  }

  reviewRules(error: unknown): void {
    warnOfMisspeltRule(this.use.attributes, error, this.environment);
  }

  describe(): string {
    return (this.use.description ??= `'${nameOfCall(this.invocation)}'`);
  }
}

interface Resolved {
  readonly targetClass: Type;
  /** Undefined for a method that has no attributes. */
  readonly use: Use | undefined;
}

export interface TransactionInterceptorOptions {
  readonly transactionManager: DataSourceTransactionManager;
  /** Without them, the `Transactional` decorator says. */
  readonly transactionAttributes?: MethodPatterns;
  readonly order?: number;
}

/** Runs each method that has attributes in a transaction. */
export class TransactionInterceptor extends ConfigurableInterceptor {
  /** The manager whose transactions the methods run in. As a bean, the default is the context's usual one. */
  transactionManager: DataSourceTransactionManager | undefined;
  /** @internal */
  transactionManagerBeanName: string | undefined;
  #source: AttributeSource | undefined;
  #managers: Managers | undefined;
  readonly #byMethod = new WeakMap<Method, Resolved>();

  constructor(options?: TransactionInterceptorOptions) {
    super();
    if (options === undefined) return;
    const { transactionAttributes, ...rest } = options;
    this.configure(rest);
    this.demand('transactionManager', this.transactionManager instanceof DataSourceTransactionManager, 'a manager');
    if (transactionAttributes !== undefined) this.setTransactionAttributes(transactionAttributes);
  }

  setTransactionAttributes(patterns: MethodPatterns): void {
    const source = new NameMatchTransactionAttributeSource();
    if (!isUnknown(patterns)) source.setProperties(patterns);
    this.setTransactionAttributeSource(source);
  }

  /** @internal */
  setTransactionAttributeSource(source: unknown): void {
    if (isUnknown(source)) return this.setTransactionAttributes({});
    const property = 'transactionAttributeSource';
    this.demand(property, source instanceof AttributeSource, 'one of the built-in attribute sources');
    this.demand(property, !this.#source, "given instead of 'transactionAttributes', not beside them");
    this.#source = source;
  }

  invoke(invocation: Invocation): unknown {
    const targetClass = classOfCall(invocation);
    let resolved = this.#byMethod.get(invocation.method);
    if (resolved?.targetClass !== targetClass) {
      resolved = this.#resolve(invocation.method, targetClass);
      this.#byMethod.set(invocation.method, resolved);
    }
    const { use } = resolved;
    return use ? use.source.run(use.attributes, new AdvisedCall(invocation, use)) : invocation.proceed();
  }

  /** It throws if the method names a manager that there is not. @internal */
  attributesAt({ method, targetClass }: Pick<Site, 'method'> & { targetClass: Type }): MethodAttributes | undefined {
    const found = (this.#source ?? DECORATORS).attributesFor(method, targetClass);
    if (found && this.#looksUp(found)) this.#managers?.locate(found.managerName ?? this.transactionManagerBeanName);
    return found;
  }

  /** @internal */
  [DETAIL_AT](site: Site): string {
    const found = this.attributesAt(site);
    if (!found) return 'no transaction: the method has no attributes';
    const manager = found.managerName === undefined ? '' : ` on '${found.managerName}'`;
    return `transaction ${printAttributes(found.attributes)}${manager}, from ${found.origin}`;
  }

  /** @internal */
  [IS_IDLE_AT](site: Site): boolean {
    return this.attributesAt(site) === undefined;
  }

  /** A call that is answered further out needs no transaction. @internal */
  get [MAY_BE_SKIPPED](): true {
    return true;
  }

  /** @internal */
  *[START](): Task<void> {
    yield* this.startIn(BuiltInContext.of(this));
  }

  /** `context` is its own, or that of the bean that has made it. @internal */
  *startIn(context: BuiltInContext): Task<void> {
    const source = this.#source;
    if (!source) {
      throw context.error('BW_INVALID_DEFINITION', "needs 'transactionAttributes' or a 'transactionAttributeSource'.");
    }
    if (this.transactionManager) checkManager(context, this.transactionManager, 'transactionManager');
    const readsDecorators = source instanceof AnnotationTransactionAttributeSource;
    if (!this.transactionManager || readsDecorators) yield* (this.#managers = transactionManagersOf(context)).start();
    if (!(source instanceof NameMatchTransactionAttributeSource)) return;
    context.container.stage.check(() =>
      warnOfMisspeltMethods(context, source.patterns(), 'transactionAttributes', 'attributes'),
    );
    context.at(context.placeOf('transactionManagerBeanName'), () =>
      this.#managers?.locate(this.transactionManagerBeanName),
    );
    context.at(context.placeOf('transactionAttributes'), () =>
      context.container.stage.perform(() => source.known().forEach((each) => this.#managerFor({}).source.check(each))),
    );
  }

  #looksUp({ managerName }: Pick<MethodAttributes, 'managerName'>): boolean {
    return managerName !== undefined || !this.transactionManager;
  }

  #managerFor(found: Pick<MethodAttributes, 'managerName'>): DataSourceTransactionManager {
    const name = found.managerName ?? this.transactionManagerBeanName;
    const manager = this.#looksUp(found) ? this.#managers?.get(name) : this.transactionManager;
    if (manager instanceof DataSourceTransactionManager) return manager;
    const which = name === undefined ? "has no 'transactionManager'" : `cannot look up '${name}' outside a context`;
    throw new BeanweaveError('BW_INVALID_VALUE', `The TransactionInterceptor ${which}.`);
  }

  #resolve(method: Method, targetClass: Type): Resolved {
    const found = this.attributesAt({ method, targetClass });
    if (!found) return { targetClass, use: undefined };
    const manager = this.#managerFor(found);
    return { targetClass, use: { attributes: found.attributes, manager, source: manager.source } };
  }
}
