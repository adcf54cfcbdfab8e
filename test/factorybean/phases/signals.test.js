import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { get } from 'node:http';
import { createInterface } from 'node:readline';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { loadContext } from 'beanweave';
import pg from 'pg';
import t from 'tap';
import { gate, outcomeOf, postgresServer, until } from '../../features/tx/support.js';
import { never, recorder } from '../../support/beans.js';
import { childEnv, node, project } from '../../support/project.js';

const server = await postgresServer();
t.teardown(server.stop);

t.test('after SIGTERM under load, what was accepted is answered and committed, and the process ends', async (t) => {
  const shop = spawn(process.execPath, [fileURLToPath(new URL('shop.js', import.meta.url)), server.url], {
    env: childEnv(),
  });
  t.teardown(() => shop.kill('SIGKILL'));
  const [lines, stderr, ended] = [[], text(shop.stderr), once(shop, 'close')];
  createInterface(shop.stdout).on('line', (line) => lines.push(line));
  await until(() => lines.length > 0);
  const port = lines[0].slice('port '.length);
  const ask = (n) =>
    new Promise((resolve, reject) =>
      get({ host: '127.0.0.1', port, path: `/${n}`, agent: false }, resolve).on('error', reject),
    ).then(text);

  const [answered, askedAfterSignal] = [[], new Set()];
  let count = 0;
  const clients = Array.from({ length: 5 }, async () => {
    while (count < 2000) {
      const n = count++;
      if (lines.includes('signalled stopping')) askedAfterSignal.add(n);
      if ((await ask(n).catch(() => 'refused')) !== 'saved') return;
      answered.push(n);
    }
  });
  await until(() => answered.length >= 15);
  shop.kill('SIGTERM');
  t.strictSame([await ended, await stderr], [[0, null], '']);
  await Promise.all(clients);

  const ascending = (a, b) => a - b;
  const accepted = lines
    .flatMap((line) => /^accepted (\d+)/.exec(line)?.[1] ?? [])
    .map(Number)
    .sort(ascending);
  t.strictSame([answered.sort(ascending), await server.kept()], [accepted, accepted]);
  t.ok(askedAfterSignal.size > 0, 'clients went on asking');
  t.strictSame(
    accepted.filter((n) => askedAfterSignal.has(n)),
    [],
  );
});

t.test('a transaction that is stuck on PostgreSQL frees its connection, so that the pool can end', async (t) => {
  await server.rows('truncate ledger');
  const { load, codes } = recorder(t);
  const pool = new pg.Pool({ connectionString: server.url });
  const manager = { class: 'DataSourceTransactionManager', properties: { dataSource: { ref: 'db' } } };
  const ctx = await load({ beans: { db: { export: pool, destroyMethod: 'end' }, manager } }, { gracePeriod: 10 });
  const [db, written] = [ctx.getBean('db'), gate()];
  const call = outcomeOf(
    ctx.getBean('manager').run(() => db.query('insert into ledger values (1)').then(written.open).then(never)),
  );
  await written;
  await ctx.close();
  t.strictSame(
    [await call, pool.ended, await server.kept(), codes()],
    ['BW_CONTEXT_CLOSED', true, [], ['BW_CUT_SHORT']],
  );
});

t.test('the status is 1 if a stop fails or hangs, and a parent closes after its child', async (t) => {
  const main = `import { loadContext } from 'beanweave';
    const ways = { fails() { throw new Error('cannot stop'); }, hangs: () => new Promise(() => {}) };
    const options = { gracePeriod: 50 };
    const part = (stop) => ({ beans: { part: { export: { stop }, lifecycle: true } } });
    const parent = await loadContext(part(() => console.log('parent')), options);
    const child = await loadContext(part(async () => { await null; console.log('child'); await ways[process.argv[2]](); }), { ...options, parent });
    for (const each of [parent, child, child]) each.registerShutdownHook();
    setInterval(() => {}, 1000);
    for (const signal of ['SIGINT', 'SIGTERM']) process.kill(process.pid, signal);`;
  const folder = project({ 'main.js': main });
  const [fails, hangs] = await Promise.all(['fails', 'hangs'].map((way) => node(folder, 'main.js', way)));
  t.match(fails, { status: 1, stdout: /^child\nparent\n$/, stderr: /BW_DESTROY_FAILED[^]*cannot stop/ });
  t.match(hangs, { status: 1, stdout: /^child\nparent\n$/, stderr: /BW_CUT_SHORT/ });
});

t.test('a closed context listens for no signal', async (t) => {
  const listeners = () => process.listenerCount('SIGTERM') + process.listenerCount('SIGINT');
  const [before, ctx] = [listeners(), await loadContext({})];
  ctx.registerShutdownHook();
  ctx.registerShutdownHook();
  t.equal(listeners(), before + 2);
  await ctx.close();
  ctx.registerShutdownHook();
  t.equal(listeners(), before);
});
