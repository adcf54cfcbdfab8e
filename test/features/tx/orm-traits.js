// What can be reached from an ORM, and its events.
import { DataSourceTransactionManager } from 'beanweave/tx';
import { require } from '../../databases/index.js';
import * as libraries from './libraries.js';
import { contextOn, fail, ignore, outcomeOf } from './support.js';

const NESTED = { propagation: 'NESTED' };

export function typeormTraits(test, server) {
  const { BaseEntity, DataSource, EntitySchema } = require('typeorm');
  const subject = libraries.typeorm(server);
  const { Ledger } = subject;
  const options = { type: server.dialect, url: server.url, entities: [Ledger] };

  test('TypeORM: all that is reached from the proxy joins', subject, async (t, { db, undone }) => {
    const earlier = db.createQueryRunner();
    db.subscribers.push({
      async afterInsert({ entity, manager, dataSource }) {
        if (entity.n !== 1) return;
        await manager.query('insert into ledger values (2)');
        await dataSource.query('insert into ledger values (3)');
      },
    });
    await undone(async () => {
      await db.getRepository(Ledger).save({ n: 1 });
      await db.createQueryRunner().dataSource.getRepository(Ledger).insert({ n: 4 });
      await db.driver.createQueryRunner('master').query('insert into ledger values (5)');
      await db.getMetadata(Ledger).dataSource.query('insert into ledger values (6)');
      await earlier.manager.insert(Ledger, { n: 7 });
      t.equal(await db.getRepository(Ledger).count(), 7);
    });
    t.strictSame(await server.kept(), []);
  });

  test("TypeORM: a statement on the driver's pool is warned of", subject, async (t, { client, db }) => {
    const { run, warnings } = await contextOn(t, client, subject);
    await run(() => (db.driver.master ?? db.driver.pool.promise()).query('select 1'));
    t.match(warnings, [{ code: 'BW_OUTSIDE_TRANSACTION' }]);
  });

  class Entry extends BaseEntity {}
  const columns = { n: { type: 'int', primary: true } };
  class Source extends DataSource {
    constructor() {
      super({
        ...options,
        entities: [new EntitySchema({ name: 'Entry', target: Entry, tableName: 'ledger', columns })],
      });
    }
  }
  test(
    'TypeORM: an active record joins after a later initialize()',
    subject,
    async (t, { client, undone }) => {
      await client.initialize();
      await undone(() => Entry.insert({ n: 1 }));
      t.strictSame(await server.kept(), []);
    },
    () => new Source(),
  );

  class Started extends DataSource {
    async start() {
      this.rows = (await this.initialize()).getRepository(Ledger);
      return this;
    }
  }
  test(
    "TypeORM: a repository in a subclass's field joins",
    subject,
    async (t, { db, undone }) => {
      await undone(() => db.rows.save({ n: 1 }));
      t.strictSame(await server.kept(), []);
    },
    () => new Started(options).start(),
  );

  test('TypeORM: subscribers hear of the real end, and only of that', subject, async (t, { db, run, undone }) => {
    const pending = new WeakMap();
    let heard = [];
    const note = (what, runner) => void heard.push(`${what} ${pending.get(runner)}`);
    db.subscribers.push({
      afterInsert: ({ queryRunner, entity }) => void pending.set(queryRunner, entity.n),
      beforeTransactionCommit: ({ queryRunner }) => note('before', queryRunner),
      afterTransactionRollback: ({ queryRunner }) => note('undone', queryRunner),
      async afterTransactionCommit({ queryRunner, manager }) {
        note(`${await manager.count(Ledger)} rows, kept`, queryRunner);
      },
    });
    const save = (n, manager = db.manager) => manager.save(Ledger, { n });
    await run(async () => {
      await save(1);
      await db.transaction((own) => save(2, own));
      await db.manager.find(Ledger);
      t.strictSame(heard, []);
      await db.transaction((own) => save(3, own).then(fail)).catch(ignore);
      await run(() => save(4).then(fail), NESTED).catch(ignore);
    });
    t.strictSame(heard, ['undone 3', 'before 1', 'before 2', '2 rows, kept 1', '2 rows, kept 2', 'undone 4']);
    heard = [];
    await undone(() => db.transaction((own) => save(5, own)));
    t.strictSame(heard, ['undone 5']);
  });
}

export function prismaTraits(test, server) {
  const subject = libraries.prisma(server);
  const createAndCount = async (t, db) => {
    await db.ledger.create({ data: { n: 1 } });
    t.equal(await db.ledger.count(), 1, "a read sees its transaction's write");
  };
  const joins = (title, extend, work = createAndCount) =>
    test(
      `Prisma: ${title} joins`,
      subject,
      async (t, { db, run, undone }) => {
        await undone(() => work(t, db));
        t.strictSame(await server.kept(), []);
        await run(() => work(t, db));
        t.strictSame(await server.kept(), [1]);
      },
      (size) => extend(subject.open(size)),
    );

  joins('row-level security', (base) => {
    const setTenant = () => base.$executeRaw`select set_config('app.tenant', 'a', true)`;
    const $allOperations = async ({ args, query }) => (await base.$transaction([setTenant(), query(args)]))[1];
    return base.$extends({ query: { $allModels: { $allOperations } } });
  });
  joins(
    'a model method that closes over its client',
    (base) => base.$extends({ model: { ledger: { add: (n) => base.ledger.create({ data: { n } }) } } }),
    (_, db) => db.ledger.add(1),
  );
  const { readReplicas } = require('@prisma/extension-read-replicas');
  joins('a client with read replicas', (base) => base.$extends(readReplicas({ replicas: [subject.open(1)] })));

  class Service extends subject.PrismaClient {
    extended = this.$extends({});
  }
  joins(
    "an extended client in a subclass's field",
    () => new Service({ adapter: subject.adapterFor(2) }),
    (t, db) => createAndCount(t, db.extended),
  );
}

export function sequelizeTraits(test, server) {
  const subject = libraries.sequelize(server);
  test(
    `Sequelize on ${server.dialect}: models, findOrCreate() and commit hooks`,
    subject,
    async (t, { client, db, run, undone }) => {
      const { ledger } = db.models;
      const later = client.define(
        'later',
        { n: { type: 'INTEGER', primaryKey: true } },
        { tableName: 'ledger', timestamps: false },
      );
      const heard = [];
      const hooked = (n) =>
        db.transaction(async (transaction) => {
          transaction.afterCommit(() => heard.push(n));
          await ledger.create({ n }, { transaction });
        });
      await undone(async () => {
        await later.bulkCreate([{ n: 1 }]);
        await (await ledger.create({ n: 2 })).destroy();
        await hooked(3);
      });
      await run(async () => {
        const found = await Promise.all([4, 4].map((n) => ledger.findOrCreate({ where: { n } })));
        t.strictSame(
          found.map(([, isNew]) => isNew),
          [true, false],
        );
        await hooked(5);
        const transaction = await db.transaction();
        await ledger.create({ n: 6 }, { transaction });
        await transaction.rollback();
        t.strictSame(heard, []);
      });
      t.strictSame([await server.kept(), heard], [[4, 5], [5]]);
      t.equal(await outcomeOf(run(() => ledger.create({ n: 4 }))), 'database error');
    },
  );
}

export function unknownVersions(parent) {
  parent.test('a library that lacks a private member is refused by version', async (t) => {
    const method = ignore;
    const older = {
      TypeORM: { createQueryRunner: method, createEntityManager: method, getRepository: method },
      Prisma: { $transaction: method, $extends: method },
      Sequelize: { query: method, transaction: method, define: method, getQueryInterface: method },
      Kysely: { withoutPlugins: method, selectFrom: method, getExecutor: () => ({}) },
      Knex: Object.assign(() => {}, { queryBuilder: method, withUserParams: method }),
      'postgres.js': Object.assign(() => {}, { unsafe: method, begin: method, listen: method, file: method }),
    };
    for (const [name, client] of Object.entries(older)) {
      const expected = { code: 'BW_TRANSACTION_UNSUPPORTED', message: `This version of ${name} is not supported` };
      t.throws(() => new DataSourceTransactionManager(client).dataSource, expected);
    }
  });
}
