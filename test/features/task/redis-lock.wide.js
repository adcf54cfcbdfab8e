import { RedisTaskLock } from 'beanweave/task';
import t from 'tap';
import { CLIENTS, connect, OLDER_CLIENTS, startRedis } from '../../support/redis.js';
import { lockContract } from './lock-contract.js';

const { url } = await startRedis(t);

for (const name of [...CLIENTS, ...OLDER_CLIENTS]) {
  t.test(name, async (t) => {
    await (await connect(t, 'ioredis', url)).flushall();
    const open = async (t, at) => ({ client: await connect(t, name, at) });
    lockContract(t, { Lock: RedisTaskLock, url, connect: open });
  });
}

t.test('a job has one key of version 1, which expires', async (t) => {
  const client = await connect(t, 'ioredis', url);
  await client.flushall();
  await new RedisTaskLock({ client }).acquire('reports.nightly', 1_800_000_000_000, t.fail);
  const key = 'beanweave:task-lock:v1:reports.nightly';
  t.strictSame(await client.keys('*'), [key]);
  t.match(await client.hgetall(key), { holder: /^[\w-]{36}$/, until: /^\d{13}$/, instant: '1800000000000' });
  t.ok((await client.pttl(key)) > 0);
});
