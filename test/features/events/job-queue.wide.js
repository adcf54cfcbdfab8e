// Runs the manual's recipe for events that must survive a crash, with the files that the page shows.
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { currentTransaction } from 'beanweave/tx';
import t from 'tap';
import { boom, errorOf, explode, recorder } from '../../support/beans.js';
import { blocksOf, filesOf, textOf } from '../../support/pages.js';
import { emptyFolder, root } from '../../support/project.js';
import { gate, postgresServer, until } from '../tx/support.js';

const server = await postgresServer();
t.teardown(server.stop);

const folder = emptyFolder({
  ...filesOf(blocksOf(textOf('docs/reference/events.md'))),
  'package.json': '{ "type": "module" }',
});
symlinkSync(join(root, 'test/databases/node_modules'), join(folder, 'node_modules'), 'junction');
const { Placed } = await import(pathToFileURL(join(folder, 'shop.js')));
process.env.NO_LOG_SUCCESS = '1';

t.test('a job exists exactly if its transaction committed, and a later process runs it', async (t) => {
  const { load, say, log, codes } = recorder(t);
  const resume = gate();
  const mailer = { confirm: ({ total }) => (say(`confirming ${total}`), resume.then(() => say('confirmed'))) };
  const options = { properties: { DATABASE_URL: server.url }, overrides: { mailer } };
  const jobs = async () => (await server.rows('select id from graphile_worker.jobs')).length;

  const first = await load(join(folder, 'jobs.yaml'), { ...options, autoStart: false });
  const place = (total, then) =>
    first.getBean('transactionManager').run(async () => {
      await first.getBean('db').query('insert into ledger values ($1)', [total]);
      first.publishEvent(new Placed(total));
      then?.();
    });
  await place(1);
  t.equal(await errorOf(() => place(2, explode)), boom);
  t.equal(
    await errorOf(() => place(3, () => currentTransaction().beforeCommit(explode))),
    boom,
    'after the job was written',
  );
  await first.close();
  t.strictSame([await server.kept(), await jobs(), log], [[1], 1, []]);

  const second = await load(join(folder, 'jobs.yaml'), options);
  await until(() => log.length > 0);
  const closing = second.close().then(() => say('closed'));
  setTimeout(resume.open, 50);
  await closing;
  t.strictSame([log, await jobs(), codes()], [['confirming 1', 'confirmed', 'closed'], 0, []]);
});
