// What every store does with keys and values.
import { deepStrictEqual } from 'node:assert';
import { FIND, open, SAVE, times, until, UPDATE } from './support.js';

class Isbn {
  constructor(code) {
    this.code = code;
  }
}

class Money {
  constructor(cents) {
    Object.assign(this, { cents, since: new Date(7) });
  }
}
class Euros extends Money {}

class Secret {
  #word;
  kind = 'secret';
  constructor(word) {
    this.#word = word;
  }
  get word() {
    return this.#word;
  }
}

const words = new WeakMap();
class OlderSecret {
  constructor(word) {
    words.set(this, word);
  }
}

export function keysContract(t, store) {
  t.test('arguments that differ have entries of their own', async (t) => {
    const { shop, backend } = await open(t, store);
    const singles = [
      1,
      '1',
      1n,
      '1n',
      '~1n',
      true,
      'true',
      null,
      'null',
      undefined,
      NaN,
      Infinity,
      '',
      '\ud800',
      '\ud801',
    ];
    singles.push('a,b', ['a', 'b'], '["a","b"]', [], {}, { code: 1 }, { code: '1' }, { code: undefined }, new Isbn(1));
    singles.push(new Date(0), new Date(1), new Date(0).toISOString(), /a/, /a/g, new URL('http://localhost/'));
    singles.push(
      new Map([['code', 1]]),
      new Map([['code', 2]]),
      new Set(['a', 'b']),
      Buffer.from('a'),
      new Uint8Array([97]),
    );
    singles.push(`${'x'.repeat(300)}1`, `${'x'.repeat(300)}2`);
    const lists = [[], ['a', 'b'], ['a', undefined], ['a'], ...singles.map((single) => [single])];
    backend.read = () => backend.loads;
    const results = [];
    for (const args of [...lists, ...lists]) results.push(await shop.find(...args));
    t.strictSame(
      results,
      times(2 * lists.length, (at) => (at % lists.length) + 1),
    );
  });

  t.test('equal arguments share an entry', async (t) => {
    const { shop, isHit } = await open(t, store);
    const pairs = [
      [
        { a: 1, b: { c: 2, d: 3 } },
        { b: { d: 3, c: 2 }, a: 1 },
      ],
      [new Set([1, 2]), new Set([2, 1])],
      [
        new Map([
          [1, [1]],
          [2, []],
        ]),
        new Map([
          [2, []],
          [1, [1]],
        ]),
      ],
      ...[() => new Date(5), () => Buffer.from('a'), () => new Isbn(1)].map((make) => [make(), make()]),
    ];
    for (const [first, second] of pairs)
      t.strictSame([await isHit(() => shop.find(first)), await isHit(() => shop.find(second))], [false, true]);
  });

  t.test('what cannot be compared by value is an error, unless the key leaves it out', async (t) => {
    const { shop, isHit } = await open(t, store, { operations: [{ ...FIND, key: '#id' }] });
    const circle = {};
    circle.self = [circle];
    const unfit = [() => 1, { deep: Symbol('s') }, { [Symbol('s')]: 1 }, circle, new Secret('a'), new OlderSecret('a')];
    for (const key of [...unfit, new WeakMap(), Object.create({ inherited: 1 }), null, undefined])
      await t.rejects(shop.find(key), { code: 'BW_CACHE_KEY' });
    await shop.find('a', () => 1);
    t.ok(await isHit(() => shop.find('a', circle)));
  });

  t.test('an argument that changes during the call does not put its value under another key', async (t) => {
    const { shop, backend } = await open(t, store);
    backend.read = ({ id }) => id;
    const query = { id: 1 };
    const first = shop.find(query);
    query.id = 2;
    await first;
    t.strictSame([await shop.find({ id: 1 }), await shop.find({ id: 2 })], [1, 2]);
  });

  t.test('a method may give its argument the id that is the key', async (t) => {
    const { shop, backend, manager } = await open(t, store, { operations: [{ ...SAVE, key: '#id.id' }] });
    const cache = manager.getCache('books');
    backend.write = (book) => (book.id = 7);
    await shop.save({}, 'first');
    t.equal(await cache.get(7), 'first');
    await cache.put(0, 'none');
    await shop.save({ id: 0 }, 'second');
    t.strictSame([await cache.get(0), await cache.get(7)], [undefined, undefined]);
  });

  t.test('a key that fails after the method has run stops no other eviction', async (t) => {
    const { shop } = await open(t, store, { operations: [FIND, { ...UPDATE, key: '#result' }, UPDATE] });
    await shop.find('a');
    await t.rejects(shop.update('a', 'new'), { code: 'BW_CACHE_KEY' });
    t.equal(await shop.find('a'), 'new');
  });

  t.test('getCache reaches the entries that the advice uses', async (t) => {
    const { shop, manager } = await open(t, store);
    const cache = manager.getCache('books');
    for (const id of 'aaab') await shop.find(id);
    t.strictSame(await cache.getStats(), { hits: 2, misses: 2 });
    const first = cache.get('a');
    t.equal(first instanceof Promise, store.name !== 'memory');
    t.equal(await first, 'old');
    await cache.put({ isbn: 1 }, 'given');
    t.equal(await shop.find({ isbn: 1 }), 'given');
    await cache.evict('a');
    t.strictSame([await cache.get('a'), await cache.get('b')], [undefined, 'old']);
    await cache.clear();
    t.equal(await cache.get('b'), undefined);
  });
}

/** For a store that copies values, with the settings that have it do so. */
export function copiesContract(t, store, copying = {}) {
  const settings = { ...copying, classes: [Money] };

  t.test('a hit has the types that the miss gave, at any depth', async (t) => {
    const { shop, backend, codes } = await open(t, store, { settings });
    backend.read = () => {
      const price = new Money(150);
      price.self = price;
      const bare = Object.assign(Object.create(null), { text: '\ud800:\n' });
      const stock = new Map([[new Date(5), new Set([2n, price])]]);
      return [{ stock, bare, cover: Buffer.from([0, 255]), none: undefined, rating: NaN, pattern: /a/g }];
    };
    const [miss, hit] = [await shop.find('a'), await shop.find('a')];
    deepStrictEqual(hit, miss);
    t.strictSame([hit === miss, backend.loads, codes()], [false, 1, []]);
  });

  t.test('what cannot be restored is not cached, with one warning for each kind', async (t) => {
    const { shop, backend, codes } = await open(t, store, { settings: { ...copying, classes: [Money, Secret] } });
    const values = [new Isbn(1), new Euros(1), new Secret('a'), new (class Shelf extends Map {})(), new Error('e')];
    values.push(() => 1, { [Symbol('s')]: 1 }, Object.assign(new Date(1), { zone: 'UTC' }));
    backend.read = (at) => ({ deep: [values[at]] });
    for (const at of [...values.keys(), ...values.keys()]) t.equal((await shop.find(at)).deep[0], values[at]);
    t.strictSame(
      codes(),
      times(values.length, () => 'BW_NOT_CACHED'),
    );
  });

  t.test('a put that cannot be stored still evicts', async (t) => {
    const { shop } = await open(t, store, { settings });
    await shop.find('a');
    t.equal(await shop.save('a', new Isbn(1)), await shop.find('a'));
  });

  t.test('changing the result of a miss, a shared load or a hit changes no other', async (t) => {
    const { shop, backend } = await open(t, store, { settings });
    backend.read = async () => ['x'];
    const readAndSpoil = async () => (await shop.find('a')).push('spoilt');
    t.strictSame([...(await Promise.all(times(3, readAndSpoil))), await readAndSpoil()], [2, 2, 2, 2]);
    t.equal(backend.loads, 1);
  });
}

export function expiryContract(t, store) {
  t.test('ttl ends an entry however often it is read, and `caches` sets it by name', async (t) => {
    const operations = [FIND, { cacheable: 'browse', cache: 'lasting' }];
    const settings = { ttl: 50, caches: { lasting: { ttl: '600000' } } };
    const { shop, db } = await open(t, store, { operations, settings });
    await Promise.all([shop.browse('a'), shop.find('a')]);
    await db.write('a', 'new');
    await until(async () => (await shop.find('a')) === 'new');
    t.equal(await shop.browse('a'), 'old');
  });

  t.test('an eviction is remembered after its entry has expired', async (t) => {
    const { shop, backend, manager } = await open(t, store, { settings: { ttl: 20 } });
    const load = await backend.hold(() => shop.find('a'));
    await shop.save('a', 'new');
    await until(async () => (await manager.getCache('books').get('a')) === undefined);
    await load.release();
    t.equal(await shop.find('a'), 'new');
  });

  t.test('an eviction counts even when many more have followed it', async (t) => {
    const { shop, backend, manager, isHit } = await open(t, store);
    const load = await backend.hold(() => shop.find('a'));
    await shop.update('a', 'new');
    const cache = manager.getCache('books');
    const batches = store.name === 'memory' ? 21 : 11;
    for (let batch = 0; batch < batches; batch++)
      await Promise.all(times(1000, (at) => cache.evict(batch * 1000 + at)));
    await load.release();
    const next = await backend.hold(() => shop.find('a'));
    await cache.evict('other');
    t.equal(await next.release(), 'new');
    t.ok(await isHit(() => shop.find('a')));
  });
}
