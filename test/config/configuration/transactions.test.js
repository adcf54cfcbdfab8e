import { Bean, EnableTransactionManagement, Scope } from 'beanweave/decorators';
import { currentTransaction, DataSourceTransactionManager, Transactional } from 'beanweave/tx';
import Libsql from 'libsql';
import t from 'tap';
import { configuration, decorated, load } from './support.js';

function openDatabase() {
  const db = new Libsql(':memory:');
  db.exec('create table ledger (n int)');
  return db;
}

class Ledger {
  constructor(db) {
    this.db = db;
  }
  async add(n, error) {
    this.db.prepare('insert into ledger values (?)').run(n);
    if (error) throw error;
    return currentTransaction() !== undefined;
  }
  async commitByHand() {
    this.db.exec('commit');
  }
}
decorated(Ledger, Transactional());

const managerOf = (db) => new DataSourceTransactionManager(db);

async function joins(t, config) {
  const ctx = await load(config);
  const ledger = ctx.getBean('ledger');
  await t.rejects(ledger.add(1, new RangeError()), RangeError);
  t.equal(await ledger.add(2), true);
  t.same(ctx.getBean('db').prepare('select n from ledger').all(), [{ n: 2 }]);
  // On one connection even the plain client is rolled back, so it is the refusal that shows the proxy.
  await t.rejects(ledger.commitByHand(), { code: 'BW_TRANSACTION_STATE' });
  await ctx.close();
}

t.test('a manager that a method makes last still has the other beans join', async (t) => {
  class ByParameter {
    ledger(db) {
      return new Ledger(db);
    }
    async db() {
      return openDatabase();
    }
    anyName(db) {
      return new DataSourceTransactionManager(db);
    }
  }
  await joins(t, configuration(ByParameter, EnableTransactionManagement()));
  class ByCall {
    ledger() {
      return new Ledger(this.db());
    }
    db() {
      return openDatabase();
    }
    transactionManager() {
      return managerOf(this.db());
    }
  }
  await joins(t, configuration(ByCall, EnableTransactionManagement()));
});

const hiddenManager = (members) =>
  configuration(
    class App {
      ledger(db) {
        return new Ledger(db);
      }
      db() {
        return openDatabase();
      }
      main(db) {
        return managerOf(db);
      }
    },
    [],
    members,
  );

t.test('one that nothing gives away fails the load if it comes too late, and its type mends that', async (t) => {
  const message = /'main' is made after 'ledger' got its data source/;
  await t.rejects(load(hiddenManager(), { strict: false }), { code: 'BW_INVALID_DEFINITION', message });
  const typed = hiddenManager({ main: Bean({ type: DataSourceTransactionManager }) });
  await joins(t, decorated(typed, EnableTransactionManagement({ transactionManager: 'main' })));
});

t.test('its data source has to be a singleton', async (t) => {
  const members = { main: Bean({ type: DataSourceTransactionManager }), db: [Bean(), Scope('prototype')] };
  await t.rejects(load(hiddenManager(members)), { message: /needs a singleton as its data source/ });
});

t.test('an object has the classes of rollback rules themselves', async (t) => {
  class Declined extends Error {}
  class Undecorated {
    constructor(db) {
      this.ledger = new Ledger(db);
    }
    async add(n, error) {
      return this.ledger.add(n, error);
    }
  }
  const ctx = await load({
    beans: {
      db: { export: openDatabase() },
      ledger: { class: Undecorated, args: [{ ref: 'db' }] },
      transactionManager: { class: DataSourceTransactionManager, args: [{ ref: 'db' }] },
    },
    txAdvice: { id: 'tx', methods: [{ name: '*', noRollbackFor: [Declined] }] },
    aop: { advisors: [{ adviceRef: 'tx', pointcut: 'bean(ledger)' }] },
  });
  await t.rejects(ctx.getBean('ledger').add(1, new Declined('declined')), { message: 'declined' });
  await t.rejects(ctx.getBean('ledger').add(2, new RangeError()), RangeError);
  t.same(ctx.getBean('db').prepare('select n from ledger').all(), [{ n: 1 }]);
});
