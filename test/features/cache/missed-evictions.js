// An eviction that cannot reach its entries is warned of at load, and one that may be meant is not.
import { annotate } from 'beanweave';
import { Cacheable, CacheEvict } from 'beanweave/cache';
import pg from 'pg';
import t from 'tap';
import { join } from 'node:path';
import { emptyFolder } from '../../support/project.js';
import { load } from './support.js';

class Catalogue {
  async findPrice(item) {
    return item;
  }
  async findOffer(item, day) {
    return [item, day];
  }
  async setPrice(item, price) {
    return [item, price];
  }
  async drop(item, reason = 'none') {
    return [item, reason];
  }
  async reset() {}
}

const MEMORY = { class: 'MemoryCacheManager' };
const REDIS = { class: 'RedisCacheManager', properties: { client: { value: { eval() {}, evalSha() {} } } } };
const FIND = { cacheable: 'findPrice', cache: 'prices', key: '#item' };
const SET = { cacheEvict: 'setPrice', cache: 'prices', key: '#item' };
const KEYLESS = { cacheEvict: 'setPrice', cache: 'prices' };
const BEANS = { catalogue: { class: Catalogue }, cacheManager: MEMORY };

async function warningsOf(t, operations, beans, pointcut = 'bean(catalogue)') {
  const config = {
    beans: { ...BEANS, ...beans },
    cacheAdvice: { id: 'caching', operations },
    aop: { advisors: [{ adviceRef: 'caching', pointcut }] },
  };
  return (await load(t, config)).warnings;
}

const onRedis = { cacheManager: REDIS };
const unadvised = {
  importer: {
    class: class {
      setPrices() {}
    },
  },
};
const withPool = { db: { class: pg.Pool } };

t.test('each mistake gets one warning, with its fix', async (t) => {
  const cases = [
    ["Did you mean 'prices'?", [FIND, { ...SET, cache: 'price' }]],
    ["Did you mean 'prices'?", [FIND, { ...SET, cache: 'price' }], onRedis],
    ["Did you mean 'prices'?", [FIND, { cachePut: 'setPrice', cache: 'Prices', key: '#item' }]],
    ["such as 'prices'", [FIND, { ...SET, cache: 'costs' }], withPool],
    ["such as '#item'", [FIND, KEYLESS]],
    ["such as '#item'", [{ cacheable: 'findPrice', cache: 'prices' }, KEYLESS], onRedis],
    ["such as '#item'", [FIND, { cachePut: 'set*', cache: 'prices' }]],
    ["or 'allEntries'", [FIND, { ...KEYLESS, cacheEvict: 'reset' }]],
    ["nothing evicts from 'prices'", [FIND, { ...SET, cacheEvict: 'update' }], withPool],
    ["nothing evicts from 'prices'", [FIND, { ...SET, cacheEvict: 'update*' }]],
    ["nothing evicts from 'prices'", [FIND, SET], {}, 'execution(* find*(..))'],
    [
      "Did you mean 'setPrice'?",
      [FIND, { ...SET, cacheEvict: 'drop' }, { ...SET, cacheEvict: 'setPrices' }],
      unadvised,
    ],
    ["Did you mean 'drop'?", [FIND, { ...SET, cacheEvict: 'dro' }], onRedis],
  ];
  for (const [message, ...config] of cases) {
    const warnings = await warningsOf(t, ...config);
    t.match([warnings.length, warnings], [1, [{ code: 'BW_EVICTION_MISSED', message }]], message);
  }
});

t.test('what may be meant gets none', async (t) => {
  const listed = { cacheManager: { ...MEMORY, properties: { caches: { price: {} } } } };
  const named = { cacheManager: { class: 'ConcurrentMapCacheManager', properties: { cacheNames: 'price, prices' } } };
  const holder = { holder: { class: class {}, properties: { manager: { ref: 'cacheManager' } } } };
  const made = {
    factory: { export: { make: () => ({ update: (item) => item }) } },
    admin: { factoryBean: 'factory', factoryMethod: 'make' },
  };
  const cases = {
    'a sound eviction': [[FIND, SET]],
    'a cache that another process fills': [[FIND, { ...SET, cache: 'costs' }], onRedis],
    'a cache that another process evicts from': [[FIND, { ...SET, cacheEvict: 'update' }], onRedis],
    'a cache that is listed': [[FIND, { ...SET, cache: 'price' }], listed],
    "a cache among a Spring manager's names": [[FIND, { ...SET, cache: 'price' }], named],
    'a cache that a bean may fill': [[FIND, { ...SET, cache: 'costs' }], holder],
    'both of two similar caches': [[FIND, { ...SET, cache: 'price, prices' }]],
    'a reader with the same arguments': [[FIND, { cacheable: 'findOffer', cache: 'prices' }, KEYLESS]],
    'a parameter with a default': [[FIND, { ...KEYLESS, cacheEvict: 'drop' }]],
    'shared advice that names more methods': [[FIND, SET, { ...SET, cacheEvict: 'update' }]],
    'a method that a factory may bring': [
      [FIND, { ...SET, cacheEvict: 'update' }],
      made,
      'bean(catalogue) or bean(admin)',
    ],
    'a method of a lazy bean': [
      [FIND, { ...SET, cacheEvict: 'update' }],
      {
        admin: {
          class: class {
            update(item) {
              return item;
            }
          },
          lazyInit: true,
        },
      },
      'bean(catalogue) or bean(admin)',
    ],
  };
  for (const [name, config] of Object.entries(cases)) t.strictSame(await warningsOf(t, ...config), [], name);
});

t.test('strict refuses the mistake, at the line of the operation', async (t) => {
  const folder = emptyFolder({
    'app.yaml': `cacheAdvice:
  id: caching
  operations:
    - { cacheable: findPrice, cache: prices }
    - { cacheEvict: setPrice, cache: prices }
aop: { advisors: [{ adviceRef: caching, pointcut: bean(catalogue) }] }`,
  });
  await t.rejects(
    load(t, [{ beans: BEANS }, join(folder, 'app.yaml')], { strict: true }),
    /BW_EVICTION_MISSED +\S*app.yaml:5:/,
  );
});

t.test('decorators are looked at too, across beans', async (t) => {
  class Reader extends Catalogue {
    async findPrice(item) {
      return item;
    }
  }
  class Writer {
    async setPrice(item, price) {
      return [item, price];
    }
    async drop(item) {
      return item;
    }
  }
  annotate(Reader, 'findPrice', Cacheable('prices'));
  annotate(Writer, 'setPrice', CacheEvict('prices'));
  annotate(Writer, 'drop', CacheEvict('price'));
  const beans = { cacheManager: MEMORY, writer: { class: Writer }, reader: { class: Reader } };
  const { warnings } = await load(t, { beans, cacheAnnotationDriven: true });
  t.match(warnings, [
    { bean: 'writer', message: /'Writer.setPrice' has the default key/ },
    { bean: 'writer', message: /'Writer.drop'[^]*Did you mean 'prices'/ },
  ]);
});
