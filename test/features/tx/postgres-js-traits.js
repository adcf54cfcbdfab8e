// What is peculiar to postgres.js, in each version.
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { finished } from 'node:stream/promises';
import { postgresJs } from './libraries.js';
import { outcomeOf, until } from './support.js';

export function postgresJsTraits(test, server, from) {
  const subject = postgresJs(server, from);

  test(`${from}: fragments, helpers and the forms of a result`, subject, async (t, { db: sql, run, undone }) => {
    const folder = mkdtempSync(join(tmpdir(), 'beanweave-'));
    t.teardown(() => rmSync(folder, { recursive: true }));
    writeFileSync(join(folder, 'add.sql'), 'insert into ledger values ($1)');
    await undone(async () => {
      await sql`insert into ${sql('ledger')} ${sql([{ n: 1 }, { n: 2 }])}`;
      await sql.file(join(folder, 'add.sql'), [3]);
      const above = (n) => sql`where n > ${n}`;
      t.same([...(await sql`select n from ledger ${above(1)} order by n`.values())], [[2], [3]]);
      const seen = [];
      await sql`select n from ledger order by n`.forEach(({ n }) => seen.push(n));
      t.strictSame(seen, [1, 2, 3]);
      t.equal((await sql`select n from ledger`.describe()).columns[0].name, 'n');
      if (sql.batch)
        t.equal((await sql.batch([sql`delete from ledger where n = 1`, sql`select n from ledger`]))[1].length, 2);
      t.strictSame(await sql.begin((own) => [own`select 1`, own`select 2`]).then(({ length }) => length), 2);
    });
    t.equal(await outcomeOf(run(() => sql`${sql.unsafe('commit')}`)), 'BW_TRANSACTION_STATE');
    t.strictSame(await server.kept(), []);
  });

  test(`${from}: COPY, a cursor with a function, and large objects join`, subject, async (t, { db: sql, undone }) => {
    await undone(async () => {
      await finished((await sql`copy ledger from stdin`.writable()).end('1\n2\n3\n'));
      const copied = await sql`copy ledger to stdout`.readable();
      t.equal((await sql`select n from ledger`).length, 3, 'a statement does not wait for the reader');
      t.equal((await copied.toArray()).join(''), '1\n2\n3\n');
      const sizes = [];
      await sql`select n from ledger`.cursor(2, (rows) => void sizes.push(rows.length));
      await sql`select n from ledger`.cursor(1, () => (sizes.push(0), sql.CLOSE));
      t.strictSame(sizes, [2, 1, 0]);
      const object = await sql.largeObject();
      await object.write(Buffer.from('abc'));
      await object.close();
    });
    t.strictSame([await server.kept(), await server.rows('select 1 from pg_largeobject_metadata')], [[], []]);
  });

  test(
    `${from}: a notification waits for the commit, and a query can be cancelled`,
    subject,
    async (t, { db: sql, run, undone }) => {
      const heard = new EventTarget();
      const payloads = [];
      await sql.listen('news', (payload) => (payloads.push(payload), heard.dispatchEvent(new Event('news'))));
      await undone(() => sql.notify('news', 'undone'));
      await Promise.all([once(heard, 'news'), run(() => sql.notify('news', 'kept'))]);
      t.strictSame(payloads, ['kept']);
      const cancelled = async () => {
        const slow = sql.unsafe(server.sleepSql).execute();
        await until(
          async () => (await server.rows("select 1 from pg_stat_activity where wait_event = 'PgSleep'")).length,
        );
        slow.cancel();
        await slow;
      };
      await t.rejects(run(cancelled), { code: '57014' });
    },
  );
}
