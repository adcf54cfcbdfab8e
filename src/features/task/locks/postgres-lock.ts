// Version 1 of what is stored: a row for each job, in a table that is made on first use. A row is used, and no advisory
// lock, because that could not remember an instant, would outlive a silent holder, and needs a session of its own.
import { isObject } from '../../../aop/index.js';
import { ignore } from '../../../aop/support/promises.js';
import { isUnknown } from '../../../seam/index.js';
import { TaskLock, type Claim, type TaskLockOptions } from './task-lock.js';

const TABLE = 'beanweave_task_lock_v1';
const LEASE_END = "clock_timestamp() + $3::integer * interval '1 millisecond'";

const CREATE = `CREATE TABLE IF NOT EXISTS ${TABLE} (
  job text PRIMARY KEY, holder text, held_until timestamptz NOT NULL, instant bigint)`;
const CLAIM = `INSERT INTO ${TABLE} AS stored (job, holder, held_until, instant) VALUES ($1, $2, ${LEASE_END}, $4::bigint)
  ON CONFLICT (job) DO UPDATE
  SET holder = excluded.holder, held_until = excluded.held_until, instant = coalesce(excluded.instant, stored.instant)
  WHERE (stored.holder IS NULL OR stored.held_until <= clock_timestamp())
    AND (stored.instant BETWEEN $4::bigint AND $5::bigint) IS NOT TRUE`;
const RENEW = `UPDATE ${TABLE} SET held_until = ${LEASE_END} WHERE job = $1 AND holder = $2`;
const RELEASE = `UPDATE ${TABLE} SET holder = NULL WHERE job = $1 AND holder = $2`;

const UNDEFINED_TABLE = '42P01';
/** How a statement fails that has lost a race: at a strict isolation level, and in making the table. */
const SERIALIZATION_FAILURE = '40001';
const MADE_BY_ANOTHER: readonly unknown[] = ['23505', '42P07', '42710'];

const codeOf = (error: unknown): unknown => (isObject(error) ? Reflect.get(error, 'code') : undefined);

/** A `Pool` of pg. */
export interface PostgresPool {
  query(...args: never[]): unknown;
  connect(...args: never[]): unknown;
}

interface Queryable {
  query(statement: object): Promise<{ readonly rowCount: number | null }>;
}

interface Client extends Queryable {
  connect(): Promise<unknown>;
  end(): Promise<unknown>;
  on(event: 'error', listener: () => void): unknown;
}

interface Pool extends Queryable {
  readonly idleCount: number;
  readonly totalCount: number;
  readonly options: { readonly max: number; readonly password?: unknown };
  readonly Client: new (options: object) => Client;
}

/** What the constructor of `PostgresTaskLock` takes. */
export interface PostgresTaskLockOptions extends TaskLockOptions {
  /** A `Pool` of pg. Its owner ends it. */
  readonly dataSource: PostgresPool;
}

/**
 * Has a job that names it as its `lock` run on one replica at a time, and each instant of a cron run once.
 *
 * @example
 * new PostgresTaskLock({ dataSource: new pg.Pool(), lease: 10_000 });
 */
export class PostgresTaskLock extends TaskLock {
  /** A `Pool` of pg. */
  dataSource: PostgresPool | undefined;

  constructor(options?: PostgresTaskLockOptions) {
    super();
    this.configure(options);
  }

  override afterPropertiesSet(): void {
    super.afterPropertiesSet();
    const pool = this.dataSource;
    const isPool = isObject(pool) && 'query' in pool && 'idleCount' in pool;
    this.demand('dataSource', isUnknown(pool) || isPool, 'a Pool of pg');
  }

  /** @internal */
  protected async claim({ job, holder, instant, horizon }: Claim): Promise<boolean> {
    const claim = (): Promise<boolean> =>
      this.#changes(this.#pool, CLAIM, [job, holder, this.lease, instant ?? null, horizon]).catch((error: unknown) => {
        if (codeOf(error) === SERIALIZATION_FAILURE) return false;
        throw error;
      });
    try {
      return await claim();
    } catch (error) {
      if (codeOf(error) !== UNDEFINED_TABLE) throw error;
    }
    await this.#changes(this.#pool, CREATE, []).catch((error: unknown) => {
      if (!MADE_BY_ANOTHER.includes(codeOf(error))) throw error;
    });
    return claim();
  }

  /** @internal */
  protected async renew({ job, holder }: Claim): Promise<boolean> {
    const values = [job, holder, this.lease];
    const { idleCount, totalCount, options, Client } = this.#pool;
    if (idleCount > 0 || totalCount < options.max) return this.#changes(this.#pool, RENEW, values);
    // The job itself may be keeping every connection, and would lose its lease while this waited for one.
    // The pool hides the password from a spread.
    const client = new Client({ ...options, password: options.password, connectionTimeoutMillis: this.lease });
    client.on('error', ignore);
    try {
      await client.connect();
      return await this.#changes(client, RENEW, values);
    } finally {
      client.end().catch(ignore);
    }
  }

  /** @internal */
  protected release({ job, holder }: Claim): Promise<boolean> {
    return this.#changes(this.#pool, RELEASE, [job, holder]);
  }

  get #pool(): Pool {
    return this.dataSource as unknown as Pool;
  }

  /** Whether the statement changed a row. Its time limit has the pool drop a connection that has gone silent. */
  async #changes(client: Queryable, text: string, values: readonly unknown[]): Promise<boolean> {
    const { rowCount } = await client.query({ text, values, query_timeout: this.lease });
    return rowCount === 1;
  }
}
