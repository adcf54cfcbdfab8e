import { LONGEST_TIMER, STANDALONE, type ProxyEnvironment, type Shutdown } from '../../../aop/index.js';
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
import type { Joined } from '../clients/common/pass-for.js';
import type { Source } from '../core/source.js';
import { DEFAULT_POLICY } from '../core/transaction.js';
import { leavePoolsToTheirOwners } from './borrowed-pools.js';
import { adoptDataSource, checkDataSource, DataSourceSubstitution, joinedFor } from './data-source-bean.js';

/** Runs transactions on one database client. */
export class DataSourceTransactionManager<Client = unknown> {
  /** For a client that is not recognised. */
  adapter: TransactionAdapter | undefined;
  /** The size of a pool that does not tell it, so that a deadlock over its connections is refused at once. */
  maxConnections: number | undefined;
  /**
   * Whether statements on the client itself join too, as those of a repository that a module has built on it. Otherwise
   * they stay outside, with the warning `BW_OUTSIDE_TRANSACTION`.
   */
  joinClient = DEFAULT_POLICY.joinClient;
  #commitTimeout = DEFAULT_POLICY.commitTimeout;
  #client: Client | undefined;
  #joined: Joined | undefined;
  #environment: ProxyEnvironment = STANDALONE;

  constructor(dataSource?: Client, adapter?: TransactionAdapter<Client, never> | TransactionAdapter<Client>) {
    this.#client = dataSource;
    this.adapter = adapter;
  }

  /** The proxy that joins this manager's transactions. The client itself does only with `joinClient`. */
  get dataSource(): Client {
    return (this.#client && this.#join().proxy) as Client;
  }

  set dataSource(client: Client) {
    this.#client = client;
    this.#joined = undefined;
  }

  /** Milliseconds to wait for COMMIT, after which the call gets `BW_OUTCOME_UNKNOWN`. 30,000 by default, -1 for no limit. */
  get commitTimeout(): number {
    return this.#commitTimeout;
  }

  set commitTimeout(milliseconds: number) {
    const isTime = typeof milliseconds === 'number' && milliseconds > 0 && milliseconds <= LONGEST_TIMER;
    if (!isTime && milliseconds !== -1) {
      const message = `A transaction manager's 'commitTimeout' must be milliseconds from 1 to ${LONGEST_TIMER}, or -1 for none.`;
      throw new BeanweaveError('BW_INVALID_VALUE', message);
    }
    this.#commitTimeout = milliseconds;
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
      policy: this,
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
    if (definition.beanMethod) {
      adoptDataSource(context, this.#client, this.#join());
    } else {
      checkDataSource(context, this.#client);
      // By its bean, since a post-processor may have put the proxy inside something else.
      container.stage.perform(() => context.at(context.placeOf('dataSource'), () => this.#join(joinedFor(context))));
    }
    container.stage.perform(() => leavePoolsToTheirOwners(context, this.#join()));
  }

  #join(known?: Joined): Joined {
    this.#joined = known ?? this.#joined ?? join(this.#client, this.adapter);
    if (this.maxConnections !== undefined) this.#joined.source.connections.declaredSize = this.maxConnections;
    return this.#joined;
  }
}
