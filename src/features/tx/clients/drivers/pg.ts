import type { EventEmitter } from 'node:events';
import { classesFrom, prototypeOf } from '../../../../aop/index.js';
import { ignore } from '../../../../aop/support/promises.js';
import type { Taking } from '../../core/driver.js';
import type { Lease } from '../../core/lease.js';
import { Source } from '../../core/source.js';
import { attempt, callBack, takeCallback, type Callback } from '../common/callbacks.js';
import { endingMember } from '../common/ending.js';
import { hasMethods, type Joined } from '../common/pass-for.js';
import { answerTo, clientQuery, lendPg, poolQuery, type Run } from './pg-queries.js';
import { PgWire } from './pg-wire.js';
import { joinItselfIfNeeded, passForClient, watchPlain } from '../common/plain-client.js';
import type { PgClient } from '../sockets/pg-socket.js';
import { socketOf } from '../sockets/sockets.js';
import { POSTGRES } from '../sql/dialects.js';
import { sqlDriver, type Link } from '../sql/sql-driver.js';

interface PooledClient extends PgClient {
  release(isBroken?: boolean): void;
}

export interface PgPool extends EventEmitter {
  readonly options: { readonly max: number };
  readonly _clients?: readonly PgClient[];
  connect(callback?: Callback): Promise<PooledClient>;
  query(...args: unknown[]): unknown;
}

const send: Link<PgWire>['send'] = (wire, sql) => (sql.startsWith('BEGIN') ? wire.begin(sql) : wire.send([sql]));

/** Its statements go on the transaction's own wire, which may have a BEGIN to send. */
const lendWire = (lease: Lease<unknown>, client: PgClient): PgClient => lendPg(lease, client, (wire: PgWire) => wire);

function pgSource(link: Omit<Link<PgWire>, 'send'>): Source<PgWire> {
  const driver = sqlDriver<PgWire>(POSTGRES, { ...link, send, answerTo });
  // Until BEGIN has gone out, the server knows of no transaction.
  return new Source({
    ...driver,
    isOpen: (wire) => !wire.hasBegun || driver.isOpen!(wire),
    hasEnded: (wire) => wire.hasBegun && driver.hasEnded!(wire),
  });
}

/** A `connect` for the pool that gives the transaction's connection. */
export function joiningConnect<C>(
  source: Source<C>,
  pool: PgPool,
  lend: (lease: Lease<C>) => Promise<object>,
): (callback?: Callback) => unknown {
  const connect = pool.connect.bind(pool);
  return (callback) => {
    const lease = source.lease();
    const client = attempt<PooledClient>(() => (lease ? lend(lease) : source.outside(connect)));
    return callback ? callBack(client, callback, (lent) => [lent, Reflect.get(lent, 'release')]) : client;
  };
}

/** By default pg waits for ever for a server that accepts a connection and says nothing, and keeps the pool's place. */
function abortableTake(pool: PgPool, connect: () => Promise<PgClient>, taking: Taking): Promise<PgClient> {
  const count = pool._clients?.length ?? 0;
  const taken = connect();
  const opening = pool._clients?.[count];
  if (opening) taking.abort = () => void (opening.processID ?? opening.connection?.stream.destroy());
  return taken;
}

function overridesQuery(pool: PgPool): boolean {
  const prototypes = classesFrom(prototypeOf(pool)).map((type) => type.prototype as object);
  return prototypes.filter((prototype) => Object.hasOwn(prototype, 'query')).length > 1;
}

/** Neon's pool can be told to send `query()` over HTTP, where each statement commits. It does not while this is set. */
function keepOffHttp(pool: PgPool, source: Source<PgWire>): void {
  const key = 'hasFetchUnsupportedListeners';
  if (!(key in pool)) return;
  let isSet = pool[key];
  const set = (value: unknown): void => void (isSet = value);
  Object.defineProperty(pool, key, { get: () => isSet || source.call !== undefined, set, configurable: true });
}

function joinPool(pool: PgPool): Joined {
  const [connect, plainQuery] = [pool.connect.bind(pool), pool.query.bind(pool)];
  const source = pgSource({
    maxConnections: () => pool.options.max,
    connect: async (_, taking) => new PgWire(await abortableTake(pool, connect, taking)),
    socket: ({ client }) => socketOf(client, pool.options),
    release: ({ client }, isBroken) => (client as PooledClient).release(isBroken),
  });
  const query = (...args: unknown[]): unknown => {
    const { call } = source;
    if (call) return poolQuery((statement) => call.run(statement), args);
    const callback = takeCallback(args);
    const result = attempt(() => source.outside(() => plainQuery(...args)));
    return callback ? callBack(result, callback) : result;
  };
  const members = {
    connect: joiningConnect(source, pool, async (lease) => lendWire(lease, (await lease.connection()).client)),
    // A subclass's own query() has to run, and pg's, which it calls, joins through connect().
    ...(overridesQuery(pool) ? {} : { query }),
  };
  // The pool tells of the death of an idle connection, which it replaces by itself.
  if (!pool.listeners('error').includes(ignore)) pool.on('error', ignore);
  keepOffHttp(pool, source);
  joinItselfIfNeeded(source, pool, 'connect');
  watchPlain(source, pool, members);
  return { source, proxy: passForClient(pool, { ...members, ...endingMember(source, pool, 'end') }) };
}

function joinClient(client: PgClient): Joined {
  const plainQuery = Reflect.get(client, 'query');
  const wire = (): PgWire => new PgWire(client, plainQuery);
  const source = pgSource({ isShared: true, maxConnections: () => 1, connect: wire, socket: () => socketOf(client) });
  const run: Run = (statement) =>
    source.call ? source.call.run(statement) : source.outsideStatement(statement.sql, () => statement.perform(wire()));
  const members = { query: (...args: unknown[]) => clientQuery(run, args) };
  joinItselfIfNeeded(source, client, 'connect');
  watchPlain(source, client, members);
  return { source, proxy: passForClient(client, members), lend: (lease) => lendWire(lease, client) };
}

export function joinPg(client: object): Joined | undefined {
  if (!hasMethods(client, 'connect', 'query', 'end')) return undefined;
  if ('idleCount' in client) return joinPool(client as unknown as PgPool);
  return 'connectionParameters' in client ? joinClient(client as PgClient) : undefined;
}
