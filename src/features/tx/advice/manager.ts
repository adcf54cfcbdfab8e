import { STANDALONE, type ProxyEnvironment, type Shutdown } from '../../../aop/index.js';
import { BeanweaveError } from '../../../errors.js';
import {
  BuiltInContext,
  environmentFor,
  START,
  SUBSTITUTION,
  type BeanDefinition,
  type Container,
  type Substitution,
  type Task,
} from '../../../seam/index.js';
import { attributesOf, type TransactionOptions } from '../attributes/attributes.js';
import { warnOfMisspeltRule } from '../attributes/misspelt-rules.js';
import { rollsBack } from '../attributes/rollback-rules.js';
import type { TransactionAdapter } from '../clients/adapter.js';
import { join } from '../clients/join.js';
import type { Joined } from '../clients/pass-for.js';
import type { Source } from '../core/source.js';
import { adoptDataSource, checkDataSource, DataSourceSubstitution, joinedFor } from './data-source-bean.js';

/** Runs transactions on one database client. */
export class DataSourceTransactionManager<Client = unknown> {
  /** For a client that is not recognised. */
  adapter: TransactionAdapter | undefined;
  /** The size of a pool that does not tell it, so that a deadlock over its connections is refused at once. */
  maxConnections: number | undefined;
  #client: Client | undefined;
  #joined: Joined | undefined;
  #environment: ProxyEnvironment = STANDALONE;

  constructor(dataSource?: Client, adapter?: TransactionAdapter<Client, never> | TransactionAdapter<Client>) {
    this.#client = dataSource;
    this.adapter = adapter;
  }

  /** The proxy that joins this manager's transactions. The client itself does not. */
  get dataSource(): Client {
    return (this.#client && this.#join().proxy) as Client;
  }

  set dataSource(client: Client) {
    this.#client = client;
    this.#joined = undefined;
  }

  /** @internal */
  get source(): Source {
    return this.#join().source;
  }

  /** That of its context, if it has one. @internal */
  get shutdowns(): readonly Shutdown[] {
    const { shutdown } = this.#environment;
    return shutdown ? [shutdown] : [];
  }

  /** Runs a function as a transactional method with these options would run. */
  async run<Result>(work: () => Result, options: TransactionOptions = {}): Promise<Awaited<Result>> {
    if (typeof work !== 'function') throw new BeanweaveError('BW_INVALID_ARGUMENT', 'run() takes a function.');
    const attributes = attributesOf(options);
    const { names, warn } = this.#environment;
    return (await this.source.run(attributes, {
      proceed: () => work(),
      mayWait: () => true,
      rollsBack: (error) => rollsBack(attributes, error, names),
      reviewRules: (error) => warnOfMisspeltRule(attributes, error, this.#environment),
      describe: () => (work.name ? `'${work.name}'` : 'a function given to run()'),
      warn,
      shutdowns: this.shutdowns,
    })) as Awaited<Result>;
  }

  /** @internal */
  static [SUBSTITUTION](container: Container, definition: BeanDefinition): Substitution {
    return new DataSourceSubstitution(container, definition);
  }

  /** @internal */
  // eslint-disable-next-line require-yield
  *[START](): Task<void> {
    const context = BuiltInContext.of(this);
    const { container, definition } = context;
    this.#environment = environmentFor(container, definition);
    const { maxConnections: size } = this;
    if (size !== undefined && !(Number.isInteger(size) && size > 0)) {
      throw context.error('BW_INVALID_VALUE', "needs a whole number from 1 as its 'maxConnections'.", 'maxConnections');
    }
    if (definition.beanMethod) return adoptDataSource(context, this.#client, this.#join());
    checkDataSource(context, this.#client);
    // By its bean, since a post-processor may have put the proxy inside something else.
    container.stage.perform(() => context.at(context.placeOf('dataSource'), () => this.#join(joinedFor(context))));
  }

  #join(known?: Joined): Joined {
    this.#joined = known ?? this.#joined ?? join(this.#client, this.adapter);
    if (this.maxConnections !== undefined) this.#joined.source.connections.declaredSize = this.maxConnections;
    return this.#joined;
  }
}
