// Runs samples/orders as a team would that has copied it: on the packed package, and under both profiles.
// It installs the sample's dependencies and needs redis-server, so it is part of CI and not of `npm test`. Build first.
import { cpSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, join } from 'node:path';
import pg from 'pg';
import t from 'tap';
import { startPostgres } from '../postgres/server.js';
import { mustRun, pack } from '../support/pack.js';
import { emptyFolder, root, run, writeFiles } from '../support/project.js';
import { relay, startRedis } from '../support/redis.js';
import { startService, until } from './service.js';

t.setTimeout(900_000);

const redisServer = await startRedis(t);
const postgres = await startPostgres();
t.teardown(() => postgres.stop());

const folder = emptyFolder();
const isSource = (path) => !/^(node_modules|dist|beans\.ts|orders\.db.*)$/.test(basename(path));
cpSync(join(root, 'samples/orders'), folder, { recursive: true, filter: isSource });
await mustRun(folder, 'npm', 'install', '--prefer-offline', '--ignore-scripts', await pack());

const [CUSTOMER, STAFF] = ['customer-token', 'staff-token'];
const BUILT = [process.execPath, 'dist/main.js'];
const LOCAL = { CARRIER_FAILURE_RATE: '0' };
const PROD = {
  ...LOCAL,
  BEANWEAVE_PROFILES: 'prod',
  DATABASE_URL: postgres.url,
  REDIS_URL: redisServer.url,
  CUSTOMER_TOKEN: CUSTOMER,
  STAFF_TOKEN: STAFF,
};

const start = (t, env, command = BUILT) => startService(t, folder, command, env);
const basket = (sku, quantity) => ({ email: 'ann@example.com', sku, quantity });
const order = (service, sku, quantity) => service.ask(CUSTOMER, 'POST', '/orders', basket(sku, quantity));
const priceOfTea = async (service) => (await service.ask('none', 'GET', '/products/tea')).body.cents;
const setPriceOfTea = (service, token, cents) => service.ask(token, 'PUT', '/products/tea/price', { cents });

async function succeeds(t, line, env) {
  const { status, stdout, stderr } = await run(line, [], { cwd: folder, env, shell: true });
  t.equal(status, 0, line, { output: stdout + stderr });
}

async function query(sql) {
  const client = new pg.Client(postgres.url);
  await client.connect();
  const { rows } = await client.query(sql).finally(() => client.end());
  return rows;
}

async function stopsCleanly(t, service) {
  t.strictSame([await service.stop(), service.errors], [[0, null], []], 'it stops with status 0, and no warning');
}

/** Staff change a price on the first service, and customers see it on the last. */
async function serves(t, services) {
  const [first, last] = [services[0], services.at(-1)];
  t.strictSame(await first.ask('none', 'GET', '/ready'), { status: 200, body: { state: 'running' } }, 'it is ready');

  t.equal(await priceOfTea(last), 450);
  const tokens = Array.from({ length: 20 }, (_, index) => (index % 2 ? STAFF : CUSTOMER));
  const changes = await Promise.all(tokens.map((token) => setPriceOfTea(first, token, 500)));
  t.strictSame(
    changes.map(({ status }) => status),
    tokens.map((token) => (token === STAFF ? 200 : 403)),
    'the guard keeps overlapping callers apart',
  );
  t.equal(await priceOfTea(last), 500, 'a new price evicts the old one');

  const answers = await Promise.all(tokens.map((_, index) => order(services[index % services.length], 'pot', 1)));
  const count = (status) => answers.filter((answer) => answer.status === status).length;
  t.strictSame([count(201), count(409)], [5, 15], 'of twenty orders at once, five get the five teapots');
  for (const service of services) await answersBeforeItStops(t, service);
  const confirmations = services.flatMap((service) => service.linesWith('confirmation sent'));
  t.equal(confirmations.length, 5 + services.length, 'only the orders that were committed are confirmed');
}

async function answersBeforeItStops(t, service) {
  const finish = service.begin(CUSTOMER, 'POST', '/orders?last', basket('tea', 1));
  await service.waitFor('/orders?last');
  const stopped = stopsCleanly(t, service);
  await until('the port is closed', service.refusesConnections);
  t.match(await finish(), { status: 201 }, 'a request that is open at SIGTERM is answered');
  await stopped;
}

/** The teapots of `serves` are still unpaid. Here the job runs every second, and the carrier is down. */
async function expiresAndFallsBack(t, env) {
  const hurried = { ORDERS_EXPIRY_CRON: '* * * * * *', ORDERS_HOLD_HOURS: '0', CARRIER_FAILURE_RATE: '1' };
  const service = await start(t, { ...env, ...hurried });
  await until('the job has given the teapots back', async () => (await order(service, 'pot', 5)).status === 201);
  for (let count = 0; count < 4; count++) t.match(await order(service, 'tea', 1), { body: { shippingCents: 900 } });
  await stopsCleanly(t, service);
  t.match(service.linesWith('flat rate').at(-1), /circuit/i, 'the breaker has opened');
}

t.test('its tests pass on SQLite, and it builds', async (t) => {
  await succeeds(t, 'npm test');
  await Promise.all([succeeds(t, 'npm run build'), succeeds(t, 'npm run typecheck')]);
});

t.test('on SQLite and a memory cache', async (t) => {
  await serves(t, [await start(t, LOCAL)]);
  await expiresAndFallsBack(t, LOCAL);
});

t.test('its tests pass on PostgreSQL and Redis, and leave nothing behind', async (t) => {
  await succeeds(t, 'npx --offline vitest run', PROD);
  t.strictSame(await query('select * from purchase'), []);
  t.strictSame(await query('select sku, cents, stock from product order by sku'), [
    { sku: 'pot', cents: 3200, stock: 5 },
    { sku: 'tea', cents: 450, stock: 100 },
  ]);
});

t.test('as two replicas on PostgreSQL and Redis', async (t) => {
  await query('drop schema public cascade; create schema public');
  await serves(t, await Promise.all([start(t, PROD), start(t, PROD)]));
  await expiresAndFallsBack(t, PROD);

  const { Redis } = createRequire(join(folder, 'package.json'))('ioredis');
  const redis = new Redis(redisServer.url);
  t.teardown(() => redis.disconnect());
  t.match(await redis.keys('*task-lock*'), [/orders\.expireUnpaid/], 'the job has taken its lock');
});

t.test('it outlives the loss of its connections', async (t) => {
  const [database, cache] = [await relay(t, postgres.url), await relay(t, redisServer.url)];
  const service = await start(t, { ...PROD, DATABASE_URL: database.url, REDIS_URL: cache.url });
  t.equal(await priceOfTea(service), 500);
  cache.cut();
  database.cut();
  t.match(await order(service, 'tea', 1), { status: 500 }, 'without the database, an order fails');
  database.mend();
  t.match(await order(service, 'tea', 1), { status: 201 }, 'without Redis, it is taken');
  t.strictSame(await service.stop(), [0, null]);
});

t.test('`npm run dev` restarts it with a changed config', async (t) => {
  const service = await start(t, { CARRIER_FAILURE_RATE: '1', SQLITE_FILE: ':memory:' }, ['npm', 'run', 'dev']);
  // The second of these lines is the watcher's.
  await service.waitFor('src/beans.ts: ', 2);
  const config = readFileSync(join(folder, 'app.yaml'), 'utf8');
  writeFiles(folder, { 'app.yaml': config.replace('cents: 900', 'cents: 950') });
  await service.waitFor('Server listening', 2);
  t.match(await order(service, 'tea', 1), { body: { shippingCents: 950 } });
  await service.stop('SIGINT');
});
