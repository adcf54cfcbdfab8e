// One of the two processes of random.wide.js. It reads, writes and rolls back, and reports what it saw and when.
import { setImmediate as turn, setTimeout as sleep } from 'node:timers/promises';
import { loadContext } from 'beanweave';
import { currentTransaction } from 'beanweave/tx';
import pg from 'pg';
import { openClient } from '../../support/redis.js';
import { seeded } from '../tx/support.js';
import { times } from './support.js';

const { seed, clientName, redisUrl, databaseUrl, side, keys, flows, steps } = JSON.parse(process.argv[2]);
// The monotonic clock is the machine's, so the two processes can compare their readings.
const now = () => Number(process.hrtime.bigint() / 1000n);
const pauses = seeded(seed);
const pause = () => [() => {}, turn, () => sleep(pauses(4))][pauses(3)]();

/** Each write takes its version under the row's lock, so a row's committed versions only go up. */
class Rows {
  constructor(db) {
    this.db = db;
  }
  async find(id) {
    const { rows } = await this.db.query('select version from item where id = $1', [id]);
    await pause();
    return rows[0].version;
  }
  async update(id, isUndone) {
    await this.db.query('select from item where id = $1 for update', [id]);
    const { rows } = await this.db.query(
      "update item set version = nextval('versions') where id = $1 returning version",
      [id],
    );
    if (isUndone) currentTransaction().setRollbackOnly();
    await pause();
    return rows[0].version;
  }
  async save(id, isUndone) {
    return this.update(id, isUndone);
  }
  async reset(id, isUndone) {
    return this.update(id, isUndone);
  }
}

const { client, close } = await openClient(clientName, redisUrl);
const pool = new pg.Pool({ connectionString: databaseUrl, max: flows });
const ctx = await loadContext({
  beans: {
    db: { export: pool },
    transactionManager: { class: 'DataSourceTransactionManager', args: [{ ref: 'db' }] },
    cacheManager: { class: 'RedisCacheManager', properties: { client: { value: client }, timeout: 20_000 } },
    rows: { class: Rows, args: [{ ref: 'db' }] },
  },
  cacheAdvice: {
    id: 'caching',
    operations: [
      { cacheable: 'find', cache: 'rows' },
      { cacheEvict: 'update', cache: 'rows', key: '#id' },
      { cachePut: 'save', cache: 'rows', key: '#id' },
      { cacheEvict: 'reset', cache: 'rows', allEntries: true },
    ],
  },
  txAdvice: { id: 'transacting', methods: [{ name: '*' }, { name: 'find', propagation: 'SUPPORTS' }] },
  aop: {
    advisors: [
      { adviceRef: 'caching', pointcut: 'bean(rows)', order: 2 },
      { adviceRef: 'transacting', pointcut: 'bean(rows)', order: side === 'inside' ? 1 : 3 },
    ],
  },
});
const [rows, transactions] = [ctx.getBean('rows'), ctx.getBean('transactionManager')];
const [reads, commits] = [[], []];

async function read(id) {
  const at = now();
  reads.push({ id, at, version: await rows.find(id) });
}

async function play(random) {
  const id = random(keys);
  const writer = ['update', 'save', 'update', 'save', 'save', 'reset'][random(6)];
  const choice = random(20);
  const isUndone = random(3) === 0;
  let kept;
  if (choice < 14) return read(id);
  if (choice < 16) {
    const version = await rows[writer](id, isUndone);
    if (!isUndone) kept = version;
  } else if (choice < 17) {
    // Its reads may be as old as its snapshot, so they are not judged. What it leaves in the cache is.
    const fromSnapshot = async () => (await transactions.dataSource.query('select 1'), await pause(), rows.find(id));
    await transactions.run(fromSnapshot, { isolation: 'REPEATABLE_READ' });
  } else {
    const undoing = async () => (await rows[writer](id), await rows.find(id), currentTransaction().setRollbackOnly());
    await transactions.run(async () => {
      await read(random(keys));
      const version = random(3) > 0 ? await rows[writer](id) : undefined;
      if (random(2) === 0) await transactions.run(undoing, { propagation: 'NESTED' });
      const own = await rows.find(id);
      if (version !== undefined && own !== version) throw new Error(`A transaction wrote ${version}, and read ${own}.`);
      if (isUndone) currentTransaction().setRollbackOnly();
      else kept = version;
    });
  }
  if (kept !== undefined) commits.push({ id, at: now(), version: kept });
}

process.send('ready');
await new Promise((resolve) => process.once('message', resolve));
await Promise.all(
  times(flows, async (flow) => {
    const random = seeded(seed * 100 + flow);
    for (let step = 0; step < steps; step++) await play(random);
  }),
);
const { hits } = await ctx.getBean('cacheManager').getCache('rows').getStats();
process.send({ reads, commits, hits }, () => process.disconnect());
await ctx.close();
await Promise.all([pool.end(), close()]);
