// Scripts with the traces that Spring 4.3.30 gave for them on PostgreSQL 15. The scripts are model-written or generated.
// In one, `required( ... )` calls that method of the advised bean with the steps inside, and `try` catches the next step.
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { annotate, loadContext, readConfig } from 'beanweave';
import { currentTransaction, Transactional } from 'beanweave/tx';
import pg from 'pg';
import { command, emptyFolder, node, writeFiles } from '../../support/project.js';

class BankError extends Error {}
class MinorError extends BankError {}
class OtherError extends Error {}
class Ledger {
  dataSource;
}

const DECORATED = {
  required: {},
  requiresNew: { propagation: 'REQUIRES_NEW' },
  nested: { propagation: 'NESTED' },
  supports: { propagation: 'SUPPORTS' },
  notSupported: { propagation: 'NOT_SUPPORTED' },
  mandatory: { propagation: 'MANDATORY' },
  never: { propagation: 'NEVER' },
  reading: { readOnly: true },
  serializable: { isolation: 'SERIALIZABLE' },
  repeatable: { propagation: 'REQUIRES_NEW', isolation: 'REPEATABLE_READ' },
  tolerant: { noRollbackFor: [MinorError] },
  picky: { rollbackFor: [MinorError], noRollbackFor: [BankError] },
};

function classesFor(wiring, url) {
  class Teller {}
  for (const name of [...Object.keys(DECORATED), 'plain']) {
    Object.defineProperty(Teller.prototype, name, {
      value: async (body) => body(),
      writable: true,
      configurable: true,
    });
    if (wiring.startsWith('annotation') && DECORATED[name]) annotate(Teller, name, Transactional(DECORATED[name]));
  }
  class Pool extends pg.Pool {
    constructor() {
      super({ connectionString: url });
    }
  }
  const types = { BankError, MinorError, OtherError, Ledger, Pool, Teller };
  return Object.fromEntries(Object.entries(types).map(([name, type]) => [`bank.${name}`, type]));
}

const LOOK = `select txid_current() as id, current_setting('transaction_isolation') as level,
  current_setting('transaction_read_only') = 'on' as "isReadOnly", array(select n from ledger order by n) as seen`;

function verbsOn(db, trace) {
  const ids = [];
  const count = { rows: 0, hooks: 0 };
  const first = async (sql) => (await db.query(sql)).rows[0];
  const nameOf = ({ id }) => `t${ids.includes(id) ? ids.indexOf(id) + 1 : ids.push(id)}`;
  const throwing = (type) => () => Promise.reject(new type());
  const inside = (use) => () => (currentTransaction() ? use(currentTransaction()) : trace.push('no transaction'));
  return {
    async write() {
      const n = ++count.rows;
      trace.push(
        `write ${n} in ${nameOf(await first(`insert into ledger values (${n}) returning txid_current() as id`))}`,
      );
    },
    async look() {
      const row = await first(LOOK);
      trace.push(`see [${row.seen}] in ${nameOf(row)}, ${row.level}${row.isReadOnly ? ', read only' : ''}`);
    },
    badSql: () => first('select 1/0'),
    fail: throwing(BankError),
    failMinor: throwing(MinorError),
    failOther: throwing(OtherError),
    mark: inside((transaction) => transaction.setRollbackOnly()),
    hook: inside((transaction) => {
      const n = ++count.hooks;
      transaction.afterCommit(() => trace.push(`hook ${n} after commit`));
      transaction.afterRollback(() => trace.push(`hook ${n} after rollback`));
    }),
  };
}

const kindOf = (error) =>
  error instanceof pg.DatabaseError ? 'database error' : (error.code ?? error.constructor.name);

async function play(context, script) {
  const [trace, words] = [[], script.split(' ')];
  const verbs = verbsOn(context.getBean('ledger').dataSource, trace);
  const noting = (verb, run) => async () => {
    try {
      await run();
    } catch (error) {
      trace.push(`${verb} ${kindOf(error)}`);
    }
  };
  function readStep() {
    const word = words.shift();
    if (word === 'try') return noting('caught', readStep());
    if (!word.endsWith('(')) return verbs[word];
    const body = readBlock();
    return () => context.getBean('work')[word.slice(0, -1)](body);
  }
  function readBlock() {
    const steps = [];
    while (words.length > 0 && words[0] !== ')') steps.push(readStep());
    words.shift();
    return async () => {
      for (const step of steps) await step();
    };
  }
  await noting('threw', readBlock())();
  return trace;
}

const near = (path) => fileURLToPath(new URL(path, import.meta.url));
const cases = JSON.parse(readFileSync(near('spring-cases.json'), 'utf8'));

async function asYaml(t, file) {
  const folder = emptyFolder();
  const { stdout, stderr } = await node(folder, command, 'convert', file);
  t.equal(stderr, '');
  const converted = `${writeFiles(folder, { 'tx.yaml': stdout })}/tx.yaml`;
  t.strictSame(Object.keys(await readConfig(converted)), Object.keys(await readConfig(file)));
  return converted;
}

export function springCases(parent, server) {
  for (const wiring of new Set(cases.map((each) => each.wiring))) {
    for (const format of ['XML', 'YAML']) {
      parent.test(`Spring's traces for ${wiring}, in ${format}`, async (t) => {
        const file = near(`wirings/${wiring}`);
        const options = { classes: classesFor(wiring, server.url), onWarning: ({ message }) => t.fail(message) };
        const context = await loadContext(format === 'XML' ? file : await asYaml(t, file), options);
        t.teardown(() => context.close());
        for (const { script, trace } of cases.filter((each) => each.wiring === wiring)) {
          await server.rows('delete from ledger');
          t.strictSame([...(await play(context, script)), `kept [${await server.kept()}]`], trace, script);
        }
      });
    }
  }
}
