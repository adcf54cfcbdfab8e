import { once } from 'node:events';
import { loadContext } from 'beanweave';
import t from 'tap';
import { isRedisClient, RedisConnection } from '../../../dist/aop/support/redis.js';
import { CLIENTS, connect, OLDER_CLIENTS, relay, startRedis } from '../../support/redis.js';

const GET = "return redis.call('GET', KEYS[1])";
const server = await startRedis(t);

for (const name of [...CLIENTS, ...OLDER_CLIENTS]) {
  t.test(`${name}: scripts give the same replies`, async (t) => {
    const client = await connect(t, name, server.url);
    t.ok(isRedisClient(client));
    const redis = new RedisConnection(client, 10_000);
    await client.set(name, 'é');
    t.strictSame([await redis.run(GET, [name]), await redis.run(GET, ['absent'])], ['é', null]);
    t.strictSame(await redis.run('return {KEYS[1], ARGV[1], 2, false, {}}', ['k'], [1]), ['k', '1', 2, null, []]);
    await t.rejects(redis.run("return redis.call('HLEN', KEYS[1])", [name]), /WRONGTYPE/);
  });

  t.test(`${name}: a silent server is given up on, and a lost connection shows`, async (t) => {
    const wire = await relay(t, server.url);
    const client = await connect(t, name, wire.url);
    const redis = new RedisConnection(client, 20);
    wire.silence();
    await t.rejects(redis.run(GET, ['k']), /no answer within 20 ms/);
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

const USERS = { RedisCacheManager: {}, RedisTaskLock: {}, RateLimitInterceptor: { limit: 1, period: 1000 } };
for (const [user, settings] of Object.entries(USERS)) {
  t.test(`${user}: a client of node-redis with no listener for errors outlives its connection`, async (t) => {
    const wire = await relay(t, server.url);
    const client = await connect(t, 'redis', wire.url);
    // `once` of node:events would itself listen for errors.
    const isBack = new Promise((resolve) => client.once('ready', resolve));
    client.removeAllListeners('error');
    const ctx = await loadContext({ beans: { user: { class: user, properties: { ...settings, client } } } });
    t.teardown(() => ctx.close());
    wire.cut();
    wire.mend();
    await isBack;
    t.equal(await client.ping(), 'PONG');
  });
}

t.test('other things are not taken for clients', async (t) => {
  for (const value of [null, 'redis://localhost', {}, { eval() {} }]) t.notOk(isRedisClient(value));
});
