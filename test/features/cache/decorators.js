import { annotate } from 'beanweave';
import { Cacheable, CacheConfig, CacheEvict, CachePut, EnableCaching, MemoryCacheManager } from 'beanweave/cache';
import { Aspect, Bean, Before, Configuration } from 'beanweave/decorators';
import { Transactional } from 'beanweave/tx';
import Libsql from 'libsql';
import t from 'tap';
import { load } from './support.js';

const cacheManager = { class: 'MemoryCacheManager' };

/** A new class each time. `onClass` and each method's name lead to their decorators. */
function booksWith({ onClass = [], ...onMethods }) {
  class Books {
    runs = 0;
    async find(isbn) {
      return isbn && ++this.runs;
    }
    async save(book) {
      return book && 'saved';
    }
    async remove(book) {
      return book;
    }
    *list() {}
  }
  for (const decorator of [onClass].flat()) annotate(Books, decorator);
  for (const [method, all] of Object.entries(onMethods)) for (const each of [all].flat()) annotate(Books, method, each);
  return Books;
}

async function start(t, Books, { beans, ...more } = {}) {
  const config = { cacheAnnotationDriven: true, beans: { cacheManager, books: { class: Books }, ...beans }, ...more };
  const { ctx } = await load(t, config, { strict: true });
  return { ctx, books: ctx.getBean('books') };
}

t.test('they take a name, an expression or a function of the arguments, and several add up', async (t) => {
  const given = [];
  const key = (...args) => (given.push(args), args[0].isbn);
  const Books = booksWith({
    find: Cacheable(' books '),
    save: CachePut({ cacheNames: 'books', key: '#book.isbn' }),
    remove: [
      CacheEvict({ cacheNames: ['books'], key }),
      CacheEvict({ cacheNames: 'books', allEntries: true, condition: '#p1 == true' }),
    ],
  });
  const { books } = await start(t, Books);
  const both = async () => [await books.find('a'), await books.find('b')];
  t.strictSame(
    [await both(), await both()],
    [
      [1, 2],
      [1, 2],
    ],
  );
  await books.save({ isbn: 'a' });
  await books.remove({ isbn: 'b' }, false);
  t.strictSame([await both(), given], [['saved', 3], [[{ isbn: 'b' }, false]]]);
  await books.remove({ isbn: 'z' }, true);
  t.strictSame(await both(), [4, 5]);
});

t.test('CacheConfig gives the defaults, an override inherits, and EnableCaching turns them on', async (t) => {
  const Books = booksWith({ onClass: CacheConfig({ cacheNames: 'shelf', cacheManager: 'second' }), find: Cacheable() });
  class Novels extends Books {
    async find(isbn) {
      return super.find(isbn);
    }
  }
  class Config {
    first() {
      return new MemoryCacheManager();
    }
    second() {
      return new MemoryCacheManager({ ttl: 60_000 });
    }
  }
  for (const decorator of [Configuration(), EnableCaching()]) annotate(Config, decorator);
  for (const method of ['first', 'second']) annotate(Config, method, Bean());
  const { ctx } = await load(t, [Config, { beans: { books: { class: Novels } } }], { strict: true });
  t.strictSame([await ctx.getBean('books').find('a'), await ctx.getBean('books').find('a')], [1, 1]);
  t.equal(ctx.getBean('second').getCache('shelf').get('a'), 1);
});

t.test('one that nothing turns on is warned of', async (t) => {
  const { codes } = await load(t, { beans: { books: { class: booksWith({ find: Cacheable('books') }) } } });
  t.strictSame(codes(), ['BW_DECORATOR_IDLE']);
});

t.test('a mistake is refused where it is written, or else at load', async (t) => {
  t.throws(() => Cacheable({ cacheName: 'books' }), /Did you mean 'cacheNames'/);
  t.throws(() => Cacheable({ key: '#isbn +' }), { code: /^BW_/ });
  for (const options of [{ unless: 'true' }, { allEntries: true, key: '#a0' }, { cacheNames: [] }])
    t.throws(() => CacheEvict(options), { code: 'BW_INVALID_ARGUMENT' });
  const cases = [
    [{ find: Cacheable() }, 'BW_INVALID_DEFINITION'],
    [{ find: Cacheable({ cacheNames: 'books', key: '#id' }) }, 'BW_UNKNOWN_VARIABLE'],
    [{ find: Cacheable({ cacheNames: 'books', cacheManager: 'absent' }) }, 'BW_UNKNOWN_BEAN'],
    [{ find: CacheConfig('books') }, 'BW_INVALID_ARGUMENT'],
    [{ list: Cacheable('books') }, 'BW_UNSUPPORTED'],
  ];
  for (const [decorators, code] of cases) await t.rejects(start(t, booksWith(decorators)), { code });
});

class Guard {
  isOpen = true;
  before() {
    if (!this.isOpen) throw new RangeError('not allowed');
  }
}
class GuardAspect {
  isOpen = true;
  refuse() {
    if (!this.isOpen) throw new RangeError('not allowed');
  }
}
annotate(GuardAspect, Aspect());
annotate(GuardAspect, 'refuse', Before('bean(books)'));

const guarding = { adviceRef: 'guard', pointcut: 'bean(books)' };
const transacting = { adviceRef: 'tx', pointcut: 'bean(books)' };
const txAdvice = { id: 'tx', methods: [{ name: 'find' }] };
const ORDERS = [
  ['guard cache tx', Guard, { txAnnotationDriven: true, aop: { advisors: [guarding] } }],
  ['guard cache tx', Guard, { txAdvice, aop: { advisors: [guarding, transacting] } }],
  ['tx guard cache', Guard, { txAdvice, aop: { advisors: [transacting, guarding] } }],
  ['tx guard cache', GuardAspect, { txAnnotationDriven: true, aspectjAutoproxy: true }],
  ['tx guard cache', Guard, { txAnnotationDriven: { order: 1 }, aop: { advisors: [guarding] } }],
];
for (const [at, [order, guard, config]] of ORDERS.entries()) {
  t.test(`a guard runs on a hit, and a transaction only if it is outside the guard (${at}: ${order})`, async (t) => {
    const Books = booksWith({ find: [Cacheable('books'), ...(config.txAdvice ? [] : [Transactional()])] });
    const transactionManager = { class: 'DataSourceTransactionManager', args: [{ ref: 'db' }] };
    const beans = { guard: { class: guard }, db: { export: new Libsql(':memory:') }, transactionManager };
    const { ctx, books } = await start(t, Books, { ...config, beans });
    const { chain } = ctx.explain('books', 'find').methods[0];
    t.equal(chain.map(({ name }) => /^[a-z]+/.exec(name)[0]).join(' '), order);
    t.strictSame([await books.find('a'), await books.find('a')], [1, 1]);
    ctx.getBean('guard').isOpen = false;
    await t.rejects(books.find('a'), RangeError);
  });
}

t.test('an order that is given decides', async (t) => {
  const config = {
    cacheAnnotationDriven: { order: 1 },
    beans: { guard: { class: Guard } },
    aop: { advisors: [guarding] },
  };
  const { ctx } = await start(t, booksWith({ find: Cacheable('books') }), config);
  t.match(ctx.explain('books', 'find').methods[0].chain, [
    { name: /^cache/ },
    { name: 'guard', skipped: 'on a cache hit' },
  ]);
});
