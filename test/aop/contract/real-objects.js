// Objects that were not written with a proxy in mind.
import assert from 'node:assert/strict';
import { EventEmitter, once } from 'node:events';
import { createRequire } from 'node:module';
import { PassThrough, Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { inspect } from 'node:util';
import t from 'tap';

const requireClient = createRequire(new URL('../../clients/', import.meta.url));
const axios = requireClient('axios');

/** npm leaves an optional dependency out if it could not be built. */
function sqliteClauses() {
  const sentence = 'a better-sqlite3 database and statement';
  try {
    requireClient.resolve('better-sqlite3');
  } catch {
    t.skip(`${sentence}: it could not be built here`);
    return {};
  }
  const Database = requireClient('better-sqlite3');
  return {
    async [sentence]({ watch, seen }) {
      const { proxy: db } = await watch(new Database(':memory:'));
      assert.equal(db.exec('create table users (name text unique)'), db);
      const { proxy: insert } = await watch(db.prepare('insert into users values (?)'));
      const insertAll = db.transaction((names) => names.map((name) => insert.run(name)));
      insertAll(['Ada']);
      assert.throws(() => insertAll(['Grace', 'Ada']), { code: 'SQLITE_CONSTRAINT_UNIQUE' });
      assert.deepEqual([...db.prepare('select name from users').iterate()], [{ name: 'Ada' }]);
      assert.deepEqual([db instanceof Database, db.open, insert.reader, db.close().open], [true, true, false, false]);
      assert.deepEqual(seen, ['exec', 'prepare', 'transaction', 'run', 'run', 'run', 'prepare', 'close']);
    },
  };
}

// The adapter answers in place of the network.
const echoClient = () =>
  axios.create({ adapter: async (config) => ({ status: 200, data: `${config.method} ${config.url}`, config }) });

export const realObjectClauses = {
  async 'a Map and a Set'({ watch, seen }) {
    const { proxy: map } = await watch(new Map());
    assert.equal(map.set('a', 1).set('b', 2), map);
    assert.deepEqual([map.get('a'), map.size, Object.fromEntries(map)], [1, 2, { a: 1, b: 2 }]);
    assert.deepEqual([inspect(map), String(map)], [inspect(new Map(map)), '[object Map]']);
    assert.deepEqual([...(await watch(new Set([1]))).proxy.add(2)], [1, 2]);
    assert.deepEqual(seen, ['set', 'set', 'get', 'add']);
  },

  async 'an array'({ watch, seen }) {
    const { proxy } = await watch([3, 1]);
    assert.deepEqual([proxy.push(2), proxy.length, proxy[2], [...proxy.sort()]], [3, 3, 2, [1, 2, 3]]);
    assert.deepEqual(seen, ['push', 'sort']);
  },

  async 'a Date'({ watch, seen }) {
    const { proxy } = await watch(new Date(0));
    proxy.setUTCFullYear(1971);
    assert.deepEqual([+proxy, JSON.stringify(proxy)], [Date.UTC(1971), '"1971-01-01T00:00:00.000Z"']);
    assert.deepEqual(seen, ['setUTCFullYear', 'toJSON']);
  },

  async 'a URL'({ watch, seen }) {
    const target = new URL('file:///a');
    const { proxy } = await watch(target);
    proxy.pathname = '/b';
    proxy.searchParams.set('q', '1');
    assert.deepEqual([proxy.toJSON(), new URL(proxy).href], ['file:///b?q=1', 'file:///b?q=1']);
    assert.deepEqual([inspect(proxy), seen], [inspect(target), ['toJSON']]);
  },

  async 'an EventEmitter'({ watch, seen }) {
    const target = new EventEmitter();
    const { proxy } = await watch(target);
    const heard = [];
    const listener = (value) => heard.push(value);
    proxy.on('data', listener).emit('data', 1);
    proxy.off('data', listener).emit('data', 2);
    assert.deepEqual([heard, seen], [[1], ['on', 'emit', 'off', 'emit']]);
    const waiting = once(proxy, 'ready');
    target.emit('ready', 3);
    assert.deepEqual(await waiting, [3]);
  },

  async streams({ watch, seen }) {
    const { proxy: source } = await watch(Readable.from(['a', 'b']));
    const { proxy: middle } = await watch(new PassThrough());
    const [received] = await Promise.all([text(middle), pipeline(source, middle)]);
    assert.deepEqual([received, source.readableEnded], ['ab', true]);
    assert.equal(seen.filter((name) => name === 'write').length, 2);
  },

  async 'a frozen object'({ watch, seen }) {
    const { proxy } = await watch(Object.freeze({ limit: 1, double: Object.freeze((n) => n * 2) }));
    assert.throws(() => (proxy.limit = 2), TypeError);
    assert.throws(() => (proxy.other = 2), TypeError);
    assert.deepEqual([proxy.double(proxy.limit), seen], [2, ['double']]);
  },

  async 'a plain object, one without a prototype, and a module'({ watch, seen }) {
    const counter = {
      count: 0,
      next() {
        return ++this.count;
      },
    };
    for (const target of [{ ...counter }, Object.assign(Object.create(null), counter)]) {
      const { proxy } = await watch(target);
      assert.deepEqual([proxy.next(), proxy.count, Object.keys(proxy)], [1, 1, ['count', 'next']]);
    }
    const { proxy: path } = await watch(await import('node:path/posix'));
    assert.deepEqual([path.join('a', 'b'), path.sep, seen], ['a/b', '/', ['next', 'next', 'join']]);
  },

  async 'a class whose static methods are the service'({ watch, seen }) {
    class Model {
      static #table = 'models';
      static table() {
        return this.#table;
      }
    }
    const { proxy: Proxied } = await watch(Model);
    class Special extends Proxied {}
    assert.deepEqual([Proxied.table(), Proxied.name, new Proxied(), seen], ['models', 'Model', new Model(), ['table']]);
    assert.ok(new Model() instanceof Proxied && new Special() instanceof Special && new Special() instanceof Model);
    assert.equal(new Model() instanceof Special, false);
  },

  async 'an axios instance, as the target and as a field'({ watch, seen }) {
    const { proxy: http } = await watch(echoClient());
    http.interceptors.response.use(({ data }) => data);
    assert.deepEqual(
      [await http.post('/a'), await http('/b'), await http.call(null, '/c')],
      ['post /a', 'get /b', 'get /c'],
    );
    assert.deepEqual(seen, ['post', 'call', 'call']);
    const { proxy: service } = await watch({ http: echoClient(), ping() {} });
    service.http.defaults.method = 'put';
    assert.deepEqual([(await service.http.get('/a')).data, (await service.http('/b')).data], ['get /a', 'put /b']);
  },

  ...sqliteClauses(),
};
