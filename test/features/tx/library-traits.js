// What is peculiar to one library.
import { once } from 'node:events';
import { promisify } from 'node:util';
import { DataSourceTransactionManager } from 'beanweave/tx';
import pg from 'pg';
import { require } from '../../databases/index.js';
import * as libraries from './libraries.js';
import { prismaTraits, sequelizeTraits, typeormTraits, unknownVersions } from './orm-traits.js';
import { postgresJsTraits } from './postgres-js-traits.js';
import { fail, outcomeOf } from './support.js';

export function libraryTraits(parent, postgres, mysql) {
  const test = (title, subject, body, open = subject.open) =>
    parent.test(title, async (t) => {
      await subject.server.rows('delete from ledger');
      const client = await open(4);
      t.teardown(() => subject.close(client));
      const manager = new DataSourceTransactionManager(client);
      const undone = async (work) => t.equal(await outcomeOf(manager.run(async () => fail(await work()))), 'Failure');
      await body(t, { client, db: manager.dataSource, run: manager.run.bind(manager), undone });
    });

  for (const server of mysql ? [postgres, mysql] : [postgres]) {
    typeormTraits(test, server);
    sequelizeTraits(test, server);
  }
  prismaTraits(test, postgres);
  for (const from of ['postgres', 'postgres3']) postgresJsTraits(test, postgres, from);
  unknownVersions(parent);

  const typeorm = libraries.typeorm(postgres);
  test('TypeORM: save(), locks, and a repository that was got earlier', typeorm, async (t, { db, run, undone }) => {
    const repository = db.getRepository(typeorm.Ledger);
    await undone(() => repository.save({ n: 1 }));
    await run(() => Promise.all([repository.save({ n: 2 }), db.manager.save(typeorm.Ledger, { n: 3 })]));
    const locked = await run(() => repository.createQueryBuilder().setLock('pessimistic_write').getMany());
    t.equal(locked.length, 2);
    t.strictSame(await postgres.kept(), [2, 3]);
  });

  const { BaseEntity, DataSource, EntitySchema } = require('typeorm');
  class Entry extends BaseEntity {}
  const entities = [
    new EntitySchema({
      name: 'Entry',
      target: Entry,
      tableName: 'ledger',
      columns: { n: { type: 'int', primary: true } },
    }),
  ];
  test(
    'TypeORM: an active record joins',
    typeorm,
    async (t, { undone }) => {
      await undone(() => Entry.create({ n: 1 }).save());
      t.strictSame(await postgres.kept(), []);
    },
    () => new DataSource({ type: 'postgres', url: postgres.url, entities }).initialize(),
  );

  const pool = {
    server: postgres,
    open: () => new pg.Pool({ connectionString: postgres.url }),
    close: (each) => each.end(),
  };
  test(
    "libraries that are built on the pool's proxy join, with their own BEGIN as a savepoint",
    pool,
    async (t, { db, run, undone }) => {
      const { Kysely, PostgresDialect } = require('kysely');
      const kysely = new Kysely({ dialect: new PostgresDialect({ pool: db }) });
      const drizzle = require('drizzle-orm/node-postgres').drizzle(db);
      const driver = {
        ...pg,
        Pool: function () {
          return db;
        },
      };
      const orm = await new DataSource({ type: 'postgres', driver, entities: [typeorm.Ledger] }).initialize();
      const writeAll = async (n) => {
        await kysely.transaction().execute((tx) => tx.insertInto('ledger').values({ n }).execute());
        await drizzle.transaction((tx) => tx.execute(`insert into ledger values (${n + 1})`));
        await orm.getRepository(typeorm.Ledger).save({ n: n + 2 });
      };
      await undone(() => writeAll(1));
      await run(() => writeAll(4));
      t.strictSame(await postgres.kept(), [4, 5, 6]);
    },
  );

  test('pg: a cursor is read, and a statement beside it is refused', pool, async (t, { db, run }) => {
    const Cursor = require('pg-cursor');
    await run(async () => {
      const cursor = (await db.connect()).query(new Cursor('select generate_series(1, 9) as n'));
      t.strictSame(await cursor.read(2), [{ n: 1 }, { n: 2 }]);
      t.equal(await outcomeOf(db.query('select 1')), 'BW_TRANSACTION_STATE');
      await cursor.close();
      await (await db.connect()).query(new Cursor('select 1')).close();
      await db.query('insert into ledger values (1)');
    });
    const leftOpen = async () => (await db.connect()).query(new Cursor('select generate_series(1, 9)')).read(1);
    t.equal(await outcomeOf(run(leftOpen)), 'BW_UNEXPECTED_ROLLBACK');
    t.strictSame(await postgres.kept(), [1]);
  });

  const prisma = libraries.prisma(postgres);
  test('Prisma: the lookups of one tick are not batched across transactions', prisma, async (t, { db, run }) => {
    const { ledger } = db;
    const find = (n) => ledger.findUnique({ where: { n } });
    let wrote;
    const written = new Promise((resolve) => (wrote = resolve));
    const outside = written.then(() => find(1));
    const inside = await run(async () => {
      wrote(await ledger.create({ data: { n: 1 } }));
      return (await Promise.all([find(1), outside]))[0];
    });
    t.strictSame([inside, await outside], [{ n: 1 }, null]);
  });

  test('Prisma: batches and extensions join', prisma, async (t, { db, run, undone }) => {
    const create = (client, n) => client.ledger.create({ data: { n } });
    const counts = [];
    const query = {
      ledger: { create: async ({ args, query }) => (counts.push(await db.ledger.count()), query(args)) },
    };
    const extended = db.$extends({ query });
    await undone(() => db.$transaction([create(db, 1), create(extended, 2)]));
    await db.$transaction([create(db, 3)]);
    await run(() => create(extended, 4));
    t.strictSame(
      [counts, await postgres.kept()],
      [
        [1, 1],
        [3, 4],
      ],
    );
  });

  class Service extends prisma.PrismaClient {
    #offset = 10;
    add(n) {
      return this.ledger.create({ data: { n: n + this.#offset } });
    }
  }
  test(
    "Prisma: a subclass's own methods join",
    prisma,
    async (t, { db, run, undone }) => {
      await undone(() => db.add(1));
      await run(() => db.add(2));
      t.strictSame(await postgres.kept(), [12]);
    },
    (size) => new Service({ adapter: prisma.adapterFor(size) }),
  );

  const doubling = {
    model: {
      ledger: {
        twice(n) {
          return this.create({ data: { n: n * 2 } });
        },
      },
    },
  };
  test(
    'Prisma: a client that has been extended joins',
    prisma,
    async (t, { db, run, undone }) => {
      await undone(() => db.ledger.twice(1));
      await run(() => db.ledger.twice(2));
      t.strictSame(await postgres.kept(), [4]);
    },
    (size) => prisma.open(size).$extends(doubling),
  );

  test('Knex: events, the schema builder, batches and copies', libraries.knex(postgres), async (t, { db, undone }) => {
    const seen = [];
    db.on('query', ({ sql }) => seen.push(sql.split(' ')[0]));
    await undone(async () => {
      await db.schema.createTable('scratch', (table) => table.integer('n'));
      await db.batchInsert('ledger', [{ n: 1 }]);
      await db.withUserParams({ user: 'ann' }).insert({ n: 2 }).into('ledger');
      const own = await db.transaction();
      await own('ledger')
        .insert({ n: 3 })
        .then(() => own.commit());
    });
    t.ok(seen.includes('create'));
    t.strictSame([await db.schema.hasTable('scratch'), await postgres.kept()], [false, []]);
  });

  test('Knex: a commit() that is refused rejects', libraries.knex(postgres), async (t, { db, run }) => {
    const leftOpen = await run(async () => {
      const own = await db.transactionProvider()();
      await own('ledger').insert({ n: 1 });
      return own;
    });
    t.equal(await outcomeOf(leftOpen.commit()), 'BW_TRANSACTION_ENDED');
    t.strictSame(await postgres.kept(), []);
  });

  const drizzle = libraries.drizzle(postgres);
  test('Drizzle: a refusal keeps its code in a transaction of its own', drizzle, async (t, { db, run }) => {
    const aborted = () => db.transaction((own) => outcomeOf(own.execute('select nothing')));
    t.equal(await outcomeOf(run(aborted)), 'BW_UNEXPECTED_ROLLBACK');
  });

  const streaming = [
    { ...pool, rows: async (db, sql) => (await db.query(sql)).rows, stream: libraries.pgStream },
    typeorm,
  ];
  for (const subject of mysql ? [...streaming, libraries.typeorm(mysql)] : streaming) {
    test('a stream whose connection is killed fails its call', subject, async (t, { db, run }) => {
      const { server } = subject;
      await server.rows(`insert into ledger values ${Array.from({ length: 200 }, (_, n) => `(${n})`)}`);
      const work = async () => {
        const [{ id }] = await subject.rows(db, server.sessionSql);
        let count = 0;
        for await (const row of await subject.stream(db, 'select a.n from ledger a, ledger b, ledger c'))
          if (row && ++count === 1) await server.kill(id);
      };
      t.equal(await outcomeOf(run(work)), 'database error');
    });
  }

  const sockets = { knex: (db) => db.client.acquireConnection(), typeorm: (db) => db.createQueryRunner().connect() };
  for (const [library, socketOf] of Object.entries(sockets)) {
    for (const server of mysql ? [postgres, mysql] : [postgres]) {
      test(
        `${library} on ${server.dialect}: the driver's own connection joins`,
        libraries[library](server),
        async (t, { db, run, undone }) => {
          const send = (socket, sql) => promisify(socket.query).call(socket, sql);
          let socket;
          await undone(async () => {
            socket = await socketOf(db);
            for (const sql of ['begin', 'insert into ledger values (1)', 'commit']) await send(socket, sql);
          });
          t.equal(await outcomeOf(send(socket, 'insert into ledger values (2)')), 'BW_TRANSACTION_ENDED');
          const caught = async () => outcomeOf(send(await socketOf(db), 'select nothing'));
          t.equal(await outcomeOf(run(caught)), server === postgres ? 'BW_UNEXPECTED_ROLLBACK' : 'ok');
          t.strictSame(await server.kept(), []);
        },
      );
    }
  }

  const { Kysely, PostgresDialect } = require('kysely');
  class Ledgers extends Kysely {
    add(n) {
      return this.withSchema('public').insertInto('ledger').values({ n }).execute();
    }
  }
  test(
    "Kysely: a subclass's own methods join",
    libraries.kysely(postgres),
    async (t, { db, run, undone }) => {
      await undone(() => db.add(1));
      await run(() => db.add(2));
      t.ok(db instanceof Ledgers);
      t.strictSame(await postgres.kept(), [2]);
    },
    () => new Ledgers({ dialect: new PostgresDialect({ pool: pool.open() }) }),
  );

  if (!mysql) return;
  test(
    'mysql2: a lone connection can be reset, but not in a transaction',
    libraries.mysqlConnection(mysql),
    async (t, { db, run }) => {
      for (const reset of [() => db.changeUser({}), () => db.reset()]) {
        await db.query('set @mark = 1');
        t.equal(await outcomeOf(run(reset)), 'BW_TRANSACTION_STATE');
        await reset();
        t.equal((await db.query('select @mark as mark'))[0][0].mark, null);
      }
    },
  );

  test(
    "mysql2: prepared statements and a query's events join",
    libraries.mysqlCallbacks(mysql),
    async (t, { db, undone }) => {
      await undone(async () => {
        const connection = await db.promise().getConnection();
        await (await connection.prepare('insert into ledger values (?)')).execute([1]);
        const { createQuery } = require('mysql2');
        const failed = await new Promise((done) =>
          connection.connection.query(createQuery('select nothing', undefined, done, {})),
        );
        t.equal(failed.code, 'ER_BAD_FIELD_ERROR');
        connection.release();
        let written;
        const query = db
          .query('select n from ledger')
          .on('result', () => (written = db.promise().query('insert into ledger values (2)')));
        await once(query, 'end');
        t.equal((await written)[0].affectedRows, 1);
      });
      t.strictSame(await mysql.kept(), []);
    },
  );
}
