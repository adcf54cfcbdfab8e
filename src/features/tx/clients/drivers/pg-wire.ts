// Sends statements on a client of pg. BEGIN waits for the first one and travels with it, which saves a round trip.
import { isObject, prototypeOf } from '../../../../aop/index.js';
import type { Callback } from '../common/callbacks.js';
import type { PgClient } from '../sockets/pg-socket.js';

interface Protocol {
  parse(statement: { text: string }): void;
  bind(settings: object): void;
  execute(settings: object): void;
}

/** pg's own Query, as far as it has to be known. */
interface Query {
  readonly name?: string;
  readonly rows?: number;
  requiresPreparation?(): boolean;
  prepare(protocol: Protocol): void;
  handleCommandComplete(...args: unknown[]): void;
}

const ownQueries = new WeakMap<object, boolean>();

/** Whatever has been put in the place of pg's `query`, to trace it say, gets every statement, and no callback. */
function isOwnQuery(query: PgClient['query']): boolean {
  let isOwn = ownQueries.get(query);
  if (isOwn === undefined) ownQueries.set(query, (isOwn = /\.submit\b[^]*\bquery_timeout\b/.test(String(query))));
  return isOwn;
}

/** pg would leave a callback in the caller's object. Its class stays, since a tagged template's `text` is a getter. */
export function withoutCallback(config: object): object {
  const callback = { value: undefined, writable: true, configurable: true };
  return Object.create(prototypeOf(config), { ...Object.getOwnPropertyDescriptors(config), callback }) as object;
}

/** With a callback pg makes no promises, each of which costs time while a transaction is carried along. */
function calledBack(start: (callback: Callback) => unknown): unknown {
  const then = (resolve: (result: unknown) => void, reject: (error: unknown) => void): void =>
    void start((error, result) => (error ? reject(error) : resolve(result)));
  return { then };
}

/** A client, and the BEGIN that the server has yet to confirm. */
export class PgWire {
  #begin: string | undefined;

  constructor(
    readonly client: PgClient,
    private readonly method: PgClient['query'] = Reflect.get(client, 'query'),
  ) {}

  get hasBegun(): boolean {
    return this.#begin === undefined;
  }

  begin(sql: string): unknown {
    if (!isOwnQuery(this.method)) return this.query(sql);
    this.#begin = sql;
    return undefined;
  }

  /** Gives something to wait for at once, and only once. */
  send(args: readonly unknown[]): unknown {
    const [text, values] = args;
    if (!isOwnQuery(this.method) && this.#begin === undefined) return this.query(...args);
    const config = isObject(text) ? withoutCallback(text) : text;
    if (this.#begin === undefined) return calledBack((done) => this.query(config, values, done));
    return calledBack((done) => {
      const first = this.#withBegin(config, values, done);
      if (first) this.query(first);
      else
        this.ready()
          .then(() => this.query(config, values, done))
          .catch(done);
    });
  }

  /** Resolves once the transaction has really begun. */
  async ready(): Promise<void> {
    if (this.#begin === undefined) return;
    await this.query(this.#begin);
    this.#begin = undefined;
  }

  /** For a cursor or a stream, once it is `ready`. */
  submit(submittable: object): void {
    this.query(submittable);
  }

  private query(...args: unknown[]): unknown {
    return this.method.apply(this.client, args);
  }

  /** If BEGIN fails, the server skips all that follows it up to the statement's Sync, so nothing can autocommit. */
  #withBegin(config: unknown, values: unknown, done: Callback): Query | undefined {
    const { Query } = this.client.constructor as { Query?: new (...args: unknown[]) => Query };
    const query = Query && new Query(isObject(config) ? withoutCallback(config) : config, values, done);
    const isPlain = !query?.name && !query?.rows && !(isObject(config) && 'query_timeout' in config);
    if (!query?.requiresPreparation?.() || !isPlain) return undefined;
    const [text, own] = [this.#begin!, Object.getPrototypeOf(query) as Query];
    let isConfirmed = false;
    query.prepare = (protocol) => {
      protocol.parse({ text });
      protocol.bind({});
      protocol.execute({});
      own.prepare.call(query, protocol);
    };
    query.handleCommandComplete = (...args) => {
      if (isConfirmed) return own.handleCommandComplete.apply(query, args);
      isConfirmed = true;
      this.#begin = undefined;
    };
    return query;
  }
}
