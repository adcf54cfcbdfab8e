// The subjects of the contract that `npm run test:databases` adds. With no server, a library runs on SQLite.
import { promisify } from 'node:util';
import pg from 'pg';
import { prismaClientFor, require } from '../../databases/index.js';
import { byHand, pgClient } from './drivers.js';

const mysql = require('mysql2');
const Sqlite = require('better-sqlite3');
const QueryStream = require('pg-query-stream');

const insertSql = (n) => `insert into ledger values (${n})`;
const dialectOf = (server) => server?.dialect ?? 'sqlite';
const mysqlPool = (server, connectionLimit) => mysql.createPool({ uri: server.url, connectionLimit });
const driverFor = (server, max) =>
  ({
    postgres: () => new pg.Pool({ connectionString: server.url, max }),
    mysql: () => mysqlPool(server, max),
    sqlite: () => new Sqlite(':memory:'),
  })[dialectOf(server)]();

/** A database of its own on the server that the URL names. */
export async function mysqlServer(serverUrl) {
  const url = new URL(serverUrl);
  const name = `beanweave_test_${process.pid}_${Date.now()}`;
  const admin = mysql.createConnection(serverUrl).promise();
  const rows = async (sql) => (await admin.query(sql))[0];
  for (const sql of [`create database ${name}`, `use ${name}`, 'create table ledger (n int primary key)'])
    await rows(sql);
  url.pathname = name;
  // A relay needs to be told the port.
  url.port ||= '3306';
  const sessions = `select id from information_schema.processlist where db = '${name}' and id <> connection_id()`;
  return {
    dialect: 'mysql',
    url: url.href,
    rows,
    kept: async () => (await rows('select n from ledger order by n')).map(({ n }) => n),
    busy: async () => (await rows(`${sessions} and command <> 'Sleep'`)).length,
    sessionSql: 'select cast(connection_id() as char) as id',
    sleepSql: 'select sleep(60) as n',
    async kill(id) {
      await rows(`kill ${Number(id)}`);
      while ((await rows(`${sessions} and id = ${Number(id)}`)).length > 0);
    },
    stop: () => rows(`drop database ${name}`).finally(() => admin.end()),
  };
}

export async function pgStream(db, sql) {
  const client = await db.connect();
  return client.query(new QueryStream(sql)).once('close', () => client.release());
}

const MYSQL = {
  close: (client) => client.end(),
  rows: async (db, sql) => (await db.query(sql))[0],
  exec: (db, sql) => db.query(sql),
  insert: (db, n) => db.execute('insert into ledger values (?)', [n]),
};

export const mysqlPromises = (server) => ({
  ...MYSQL,
  server,
  open: (size) => mysqlPool(server, size).promise(),
  own: async (db, work) => byHand(await db.getConnection(), work),
  ownWith: async (db, isolation, work) =>
    byHand(await db.getConnection(), work, [`set transaction isolation level ${isolation}`, 'begin']),
  borrow: (db) => db.getConnection(),
});

export const mysqlConnection = (server) => ({
  ...MYSQL,
  server,
  isOneConnection: true,
  open: () => mysql.createConnection(server.url).promise(),
});

export const mysqlCallbacks = (server) => ({
  server,
  open: (size) => mysqlPool(server, size),
  close: (pool) => promisify(pool.end).call(pool),
  rows: (db, sql) => promisify(db.query).call(db, sql),
  exec: (db, sql) => promisify(db.query).call(db, sql),
  insert: (db, n) => promisify(db.query).call(db, insertSql(n)),
  stream: (db, sql) => db.query(sql).stream(),
  async own(db, work) {
    const connection = await promisify(db.getConnection).call(db);
    const send = (method) => promisify(connection[method]).call(connection);
    await send('beginTransaction');
    try {
      await work(connection).then(() => send('commit'));
    } catch (error) {
      await send('rollback');
      throw error;
    } finally {
      connection.release();
    }
  },
});

export function knex(server) {
  const client = { postgres: 'pg', mysql: 'mysql2', sqlite: 'better-sqlite3' }[dialectOf(server)];
  const pick = { postgres: ({ rows }) => rows, mysql: ([rows]) => rows, sqlite: (rows) => rows }[dialectOf(server)];
  const log = { warn() {}, error() {} };
  const insert = (db, n) => db('ledger').insert({ n });
  return {
    server,
    open: (max) =>
      require('knex')({
        client,
        log,
        ...(server
          ? { connection: server.url, pool: { min: 0, max } }
          : { connection: { filename: ':memory:' }, useNullAsDefault: true }),
      }),
    close: (db) => db.destroy(),
    rows: async (db, sql) => pick(await db.raw(sql)),
    exec: (db, sql) => db.raw(sql),
    insert,
    lazyInsert: insert,
    own: (db, work) => db.transaction(work),
    ownWith: (db, isolationLevel, work) => db.transaction(work, { isolationLevel }),
    ownSavepoint: (own, work) => own.transaction(work),
    async borrow({ client }) {
      const lent = await client.acquireConnection();
      return { release: () => client.releaseConnection(lent), destroy: () => (lent.destroy ?? lent.end)() };
    },
    stream: server && ((db, sql) => db.raw(sql).stream()),
    streamsLazily: true,
  };
}

export function kysely(server, from = 'kysely') {
  const { Kysely, PostgresDialect, MysqlDialect, SqliteDialect, sql: tag } = require(from);
  const dialectFor = {
    postgres: (pool) => new PostgresDialect({ pool, cursor: require('pg-cursor') }),
    mysql: (pool) => new MysqlDialect({ pool }),
    sqlite: (database) => new SqliteDialect({ database }),
  }[dialectOf(server)];
  const rows = async (db, sql) => (await tag.raw(sql).execute(db)).rows;
  const product = ['a', 'b', 'c', 'd'].map((name) => `ledger as ${name}`);
  return {
    server,
    hidesPoolSize: true,
    open: (size) => new Kysely({ dialect: dialectFor(driverFor(server, size)) }),
    close: (db) => db.destroy(),
    rows,
    exec: rows,
    insert: (db, n) => db.insertInto('ledger').values({ n }).execute(),
    own: (db, work) => db.transaction().execute(work),
    ownWith: (db, isolation, work) => db.transaction().setIsolationLevel(isolation).execute(work),
    async ownSavepoint(own, work) {
      const send = (command) => tag`${tag.raw(command)} ${tag.id('a')}`.execute(own);
      await send('savepoint');
      await work(own).catch(() => send('rollback to'));
    },
    stream: (db) => db.selectFrom(product).select('a.n').stream(10),
    streamsLazily: true,
  };
}

export function drizzle(server, overPostgresJs = false) {
  const { sql: tag } = require('drizzle-orm');
  const [driver, core, table, integer] = {
    postgres: [overPostgresJs ? 'postgres-js' : 'node-postgres', 'pg-core', 'pgTable', 'integer'],
    mysql: ['mysql2', 'mysql-core', 'mysqlTable', 'int'],
    sqlite: ['better-sqlite3', 'sqlite-core', 'sqliteTable', 'integer'],
  }[dialectOf(server)];
  const columns = require(`drizzle-orm/${core}`);
  const ledger = columns[table]('ledger', { n: columns[integer]('n').primaryKey() });
  const over = (client) => require(`drizzle-orm/${driver}`).drizzle(client, { schema: { ledger }, mode: 'default' });
  const lazyInsert = (db, n) => db.insert(ledger).values({ n });
  const execute = (db, sql) => (server ? db.execute(tag.raw(sql)) : db.run(tag.raw(sql)));
  return {
    server,
    isSynchronous: !server,
    over,
    open: (size) => over(overPostgresJs ? postgresJs(server).open(size) : driverFor(server, size)),
    close: ({ $client }) => (server ? ($client.promise?.() ?? $client).end() : $client.close()),
    async rows(db, sql) {
      if (sql.includes('ledger')) return db.query.ledger.findMany({ orderBy: ledger.n });
      const result = await execute(db, sql);
      return overPostgresJs ? result : (result.rows ?? result[0]);
    },
    exec: server ? execute : (db, sql) => db.$client.exec(sql),
    insert: (db, n) => (server ? lazyInsert(db, n) : lazyInsert(db, n).run()),
    lazyInsert,
    own: (db, work) => db.transaction(work),
    ownWith: (db, isolationLevel, work) => db.transaction(work, { isolationLevel }),
    ownSavepoint: server && ((own, work) => own.transaction(work)),
  };
}

export function drizzleOnOneConnection(server) {
  const [subject, inner] = [drizzle(server), (server.dialect === 'postgres' ? pgClient : mysqlConnection)(server)];
  return { ...subject, isOneConnection: true, open: async () => subject.over(await inner.open()) };
}

export function typeorm(server) {
  const { DataSource, EntitySchema } = require('typeorm');
  const Ledger = new EntitySchema({ name: 'ledger', columns: { n: { type: 'int', primary: true } } });
  const where = server ? { type: server.dialect, url: server.url } : { type: 'better-sqlite3', database: ':memory:' };
  return {
    server,
    Ledger,
    open: (poolSize) => new DataSource({ ...where, poolSize, entities: [Ledger] }).initialize(),
    close: (db) => db.destroy(),
    rows: (db, sql) => db.query(sql),
    exec: (db, sql) => db.query(sql),
    insert: (db, n) => db.getRepository(Ledger).insert({ n }),
    own: (db, work) => db.transaction(work),
    ownWith: (db, isolation, work) => db.transaction(isolation.toUpperCase(), work),
    ownSavepoint: (own, work) => own.transaction(work),
    async borrow(db) {
      const runner = db.createQueryRunner();
      const lent = await runner.connect();
      return { release: () => runner.release(), destroy: () => (lent.destroy ?? lent.end)() };
    },
    stream: server && ((db, sql) => db.createQueryRunner().stream(sql)),
  };
}

export function prisma(server) {
  const PrismaClient = prismaClientFor({ postgres: 'postgresql', mysql: 'mysql', sqlite: 'sqlite' }[dialectOf(server)]);
  const adapterFor = {
    postgres: (max) => new (require('@prisma/adapter-pg').PrismaPg)({ connectionString: server.url, max }),
    mysql: (size) => new (require('@prisma/adapter-mariadb').PrismaMariaDb)(`${server.url}?connectionLimit=${size}`),
    sqlite: () => new (require('@prisma/adapter-better-sqlite3').PrismaBetterSqlite3)({ url: ':memory:' }),
  }[dialectOf(server)];
  const insert = (db, n) => db.ledger.create({ data: { n } });
  return {
    server,
    PrismaClient,
    adapterFor,
    hidesPoolSize: server?.dialect === 'mysql',
    open: (size) => new PrismaClient({ adapter: adapterFor(size) }),
    close: (db) => db.$disconnect(),
    rows: (db, sql) => db.$queryRawUnsafe(sql),
    exec: (db, sql) => db.$executeRawUnsafe(sql),
    insert,
    lazyInsert: insert,
    own: (db, work) => db.$transaction(async (tx) => work(tx)),
    ownWith: (db, isolation, work) =>
      db.$transaction(work, { isolationLevel: isolation.replace(/(?:^| )(\w)/g, (_, first) => first.toUpperCase()) }),
    ownSavepoint: (own, work) => own.$transaction(work),
  };
}

/** What its callbacks are given is the client and a transaction, which the subject's methods pass on as an option. */
export function sequelize(server) {
  const { Sequelize } = require('sequelize');
  const query = (db, sql, options) =>
    (db.sequelize ?? db).query(sql, { transaction: db.transaction.id && db.transaction, ...options });
  const own = (db, options, work) => db.transaction(options, (transaction) => work({ sequelize: db, transaction }));
  return {
    server,
    open(max) {
      const client = new Sequelize(server.url, { logging: false, pool: { max } });
      client.define('ledger', { n: { type: 'INTEGER', primaryKey: true } }, { tableName: 'ledger', timestamps: false });
      return client;
    },
    close: (db) => db.close(),
    rows: (db, sql) => query(db, sql, { type: 'SELECT' }),
    exec: query,
    insert: (db, n) => query(db, 'insert into ledger values ($1)', { bind: [n] }),
    own: (db, work) => own(db, {}, work),
    ownWith: (db, isolation, work) => own(db, { isolationLevel: isolation.toUpperCase() }, work),
    ownSavepoint: ({ sequelize: db, transaction }, work) => own(db, { transaction }, work),
    async borrow({ connectionManager: manager }) {
      const lent = await manager.getConnection();
      return { release: () => manager.releaseConnection(lent), destroy: () => manager.destroyConnection(lent) };
    },
  };
}

export function postgresJs(server, from = 'postgres') {
  const insert = (sql, n) => sql`insert into ledger values (${n})`;
  const loaded = require(from);
  return {
    server,
    open: (max) => (loaded.default ?? loaded)(server.url, { max, onnotice() {} }),
    close: (sql) => sql.end({ timeout: 1 }),
    rows: (sql, text) => sql.unsafe(text),
    exec: (sql, text) => sql.unsafe(text),
    insert,
    lazyInsert: insert,
    own: (sql, work) => sql.begin(work),
    ownWith: (sql, isolation, work) => sql.begin(`isolation level ${isolation}`, work),
    ownSavepoint: (own, work) => own.savepoint(work),
    borrow: (sql) => sql.reserve(),
    cannotDestroy: true,
    async *stream(sql, text) {
      for await (const rows of sql.unsafe(text).cursor(10)) yield* rows;
    },
    streamsLazily: true,
  };
}
