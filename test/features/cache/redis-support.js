import { randomUUID } from 'node:crypto';
import { connect } from '../../support/redis.js';

/** A store whose managers each have a prefix of their own. The timeout is long, so that a busy machine is no outage. */
export function redisStore(name, url) {
  return {
    name,
    async manager(t, { client, ...settings }) {
      const properties = { timeout: 20_000, prefix: `${randomUUID()}:`, ...settings };
      return {
        class: 'RedisCacheManager',
        properties: { ...properties, client: { value: client ?? (await connect(t, name, url)) } },
      };
    },
  };
}
