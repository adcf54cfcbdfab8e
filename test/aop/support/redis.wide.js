import { once } from 'node:events';
import t from 'tap';
import { isRedisClient, RedisConnection } from '../../../dist/aop/support/redis.js';
import { CLIENTS, connect, OLDER_CLIENTS, relay, startRedis } from '../../support/redis.js';

const server = await startRedis(t);

for (const name of [...CLIENTS, ...OLDER_CLIENTS]) {
  t.test(`${name}: scripts and commands give the same replies`, async (t) => {
    const client = await connect(t, name, server.url);
    t.ok(isRedisClient(client));
    const redis = new RedisConnection(client, 10_000);
    t.equal(await redis.send('SET', name, ['é', 'PX', 60_000]), 'OK');
    t.equal(await redis.send('GET', name), 'é');
    t.equal(await redis.send('GET', 'absent'), null);
    t.strictSame(await redis.run('return {KEYS[1], ARGV[1], 2, false, {}}', ['k'], [1]), ['k', '1', 2, null, []]);
    await t.rejects(redis.send('HGET', name, ['field']), /WRONGTYPE/);
  });

  t.test(`${name}: a silent server is given up on, and a lost connection shows`, async (t) => {
    const wire = await relay(t, server.url);
    const client = await connect(t, name, wire.url);
    const redis = new RedisConnection(client, 20);
    wire.silence();
    await t.rejects(redis.send('GET', 'k'), /no answer within 20 ms/);
    t.ok(redis.isConnected);
    wire.cut();
    await once(client, 'reconnecting').catch(() => {});
    t.notOk(redis.isConnected);
  });
}

for (const name of CLIENTS) {
  t.test(`${name}: keys get the client's own prefix`, async (t) => {
    const redis = new RedisConnection(await connect(t, name, server.url, { keyPrefix: 'app:' }), 10_000);
    t.equal(await redis.run('return KEYS[1]', ['k']), 'app:k');
  });
}

t.test('other things are not taken for clients', async (t) => {
  for (const value of [null, 'redis://localhost', {}, { eval() {} }]) t.notOk(isRedisClient(value));
});
