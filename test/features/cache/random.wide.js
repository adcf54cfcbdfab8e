// Two processes on one PostgreSQL and one Redis. What each does is seeded, and how the two interleave is not.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import t from 'tap';
import { childEnv } from '../../support/project.js';
import { startRedis } from '../../support/redis.js';
import { postgresServer } from '../tx/support.js';

const redis = await startRedis(t);
const postgres = await postgresServer();
t.teardown(postgres.stop);

const SIZE = { keys: 4, flows: 4, steps: 400 };
await postgres.rows(`create sequence versions; create table item (id int primary key, version int);
  insert into item select generate_series(0, ${SIZE.keys - 1}), 0`);

function startWorker(settings) {
  const all = { ...SIZE, ...settings, redisUrl: redis.url, databaseUrl: postgres.url };
  const worker = fork(new URL('random-worker.js', import.meta.url), [JSON.stringify(all)], {
    env: childEnv(),
    execArgv: [],
  });
  t.teardown(() => worker.kill());
  const failed = once(worker, 'close').then(([status]) => Promise.reject(new Error(`A worker ended with ${status}.`)));
  return { worker, next: async () => (await Promise.race([once(worker, 'message'), failed]))[0] };
}

t.test('processes that read, write and roll back at random never see a stale or an uncommitted value', async (t) => {
  const workers = [
    startWorker({ seed: 1, clientName: 'ioredis', side: 'inside' }),
    startWorker({ seed: 2, clientName: 'redis', side: 'outside' }),
  ];
  await Promise.all(workers.map(({ next }) => next()));
  for (const { worker } of workers) worker.send('go');
  const reports = await Promise.all(workers.map(({ next }) => next()));
  const [reads, commits] = ['reads', 'commits'].map((key) => reports.flatMap((report) => report[key]));

  const committed = new Set([0, ...commits.map(({ version }) => version)]);
  const isStale = (read) =>
    commits.some(({ id, at, version }) => id === read.id && at < read.at && version > read.version);
  t.strictSame(reads.filter(isStale), []);
  t.strictSame(
    reads.filter(({ version }) => !committed.has(version)),
    [],
  );
  t.comment(`${reads.length} reads, ${commits.length} commits, hits: ${reports.map(({ hits }) => hits)}`);
  t.ok(commits.length > 100 && reports.every(({ hits }) => hits > 100), 'the run had both writes and hits');
});
