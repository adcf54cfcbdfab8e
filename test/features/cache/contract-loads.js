// What every store does about calls that overlap.
import { AopContext } from 'beanweave';
import { FIND, gate, open, times, WRITERS } from './support.js';

class Front {
  constructor(shop) {
    this.shop = shop;
  }
  async find(id) {
    return this.shop.find(id);
  }
}

/** Calls through `hurried` time out after 50 ms. Their timer is mocked, so the test says when that is. */
async function openWithTimeout(t, store) {
  const beans = {
    front: { class: Front, args: [{ ref: 'shop' }] },
    limit: { class: 'TimeoutInterceptor', properties: { timeout: 50 } },
  };
  const app = await open(t, store, { beans, advisors: [{ adviceRef: 'limit', pointcut: 'bean(front)' }] });
  function hurried(id) {
    const { setTimeout } = globalThis;
    let timeOut;
    globalThis.setTimeout = (fn, ms, ...args) => (ms === 50 ? void (timeOut = fn) : setTimeout(fn, ms, ...args));
    const result = app.ctx.getBean('front').find(id);
    globalThis.setTimeout = setTimeout;
    return Object.assign(result, { timeOut });
  }
  return { ...app, hurried };
}

export function loadsContract(t, store) {
  t.test('concurrent misses share one load, which other keys do not wait for', async (t) => {
    const { shop, backend, missed } = await open(t, store);
    const load = await backend.hold(() => shop.find('a'));
    const others = times(50, () => shop.find('a'));
    t.equal(await shop.find('b'), 'old');
    await missed(52);
    t.strictSame(new Set(await Promise.all([load.release(), ...others])), new Set(['old']));
    await Promise.all(times(20, () => shop.find('c')));
    t.equal(backend.loads, 3);
  });

  t.test('calls whose condition is false share nothing', async (t) => {
    const { shop, backend } = await open(t, store, { operations: [{ ...FIND, condition: "#id != 'a'" }] });
    await Promise.all(times(3, () => shop.find('a')));
    t.equal(backend.loads, 3);
  });

  for (const writer of WRITERS) {
    t.test(`${writer} during a load: no later call joins it, and it is not stored`, async (t) => {
      const { shop, backend } = await open(t, store);
      const load = await backend.hold(() => shop.find('a'));
      await shop[writer]('a', 'new');
      t.equal(await shop.find('a'), 'new');
      t.equal(await load.release(), 'old');
      t.equal(await shop.find('a'), 'new');
    });

    t.test(`a put that overlaps ${writer} does not store its older value`, async (t) => {
      const { shop, backend } = await open(t, store);
      const put = await backend.hold(() => shop.save('a', 'first'));
      await shop[writer]('a', 'second');
      await put.release();
      t.equal(await shop.find('a'), 'second');
    });
  }

  t.test('a put that overlaps an eviction still evicts, since its own write may have been the later', async (t) => {
    const { shop, backend, db } = await open(t, store);
    const put = await backend.hold(() => shop.save('a', 'last'));
    await shop.save('a', 'between');
    await db.write('a', 'last');
    await put.release();
    t.equal(await shop.find('a'), 'last');
  });

  t.test('an eviction from any of its caches ends the sharing of a load', async (t) => {
    const operations = [
      { ...FIND, cache: 'books, shelf' },
      { cacheEvict: 'update', cache: 'shelf', key: '#id' },
    ];
    const { shop, backend } = await open(t, store, { operations });
    const load = await backend.hold(() => shop.find('a'));
    await shop.update('a', 'new');
    t.equal(await shop.find('a'), 'new');
    await load.release();
  });

  t.test('all who shared a failed load get the very error, and nothing is stored', async (t) => {
    const { shop, backend, missed } = await open(t, store);
    const error = new RangeError('no such book');
    backend.read = () => Promise.reject(error);
    const load = await backend.hold(() => shop.find('a'));
    const others = times(3, () => shop.find('a'));
    await missed(4);
    for (const { reason } of await Promise.allSettled([load.release(), ...others])) t.equal(reason, error);
    backend.read = () => 'found';
    t.strictSame([await shop.find('a'), backend.loads], ['found', 2]);
  });

  t.test('falsy values are cached as themselves', async (t) => {
    const { shop, backend } = await open(t, store);
    const values = [null, undefined, 0, -0, '', false, NaN, 0n];
    backend.read = (at) => values[at];
    for (const at of [...values.keys(), ...values.keys()]) t.ok(Object.is(await shop.find(at), values[at]));
    t.equal(backend.loads, values.length);
  });

  t.test('a load that asks for its own key runs the method again', async (t) => {
    const { shop, backend } = await open(t, store);
    backend.read = async (id) => (backend.loads === 1 ? `outer of ${await shop.find(await id)}` : 'inner');
    t.equal(await shop.find('a'), 'outer of inner');
  });

  t.test('loads that were begun apart and ask for each other do not hang', async (t) => {
    const { shop, backend } = await open(t, store);
    const allBegun = gate();
    backend.read = async (id) => {
      if (backend.loads > 3) return 'inner';
      if (backend.loads === 3) allBegun.open();
      await allBegun;
      return shop.find((id + 1) % 3);
    };
    t.strictSame(await Promise.all([0, 1, 2].map((id) => shop.find(id))), ['inner', 'inner', 'inner']);
  });

  t.test('a caller that times out leaves its load to those who joined', async (t) => {
    const { shop, backend, hurried, missed } = await openWithTimeout(t, store);
    const released = gate();
    backend.read = () => released.then(() => (AopContext.currentSignal().aborted ? 'aborted' : 'found'));
    const first = hurried('a');
    await missed(1);
    const second = shop.find('a');
    await missed(2);
    first.timeOut();
    await t.rejects(first, { code: 'BW_TIMEOUT' });
    released.open();
    t.strictSame([await second, backend.loads], ['found', 1]);
  });

  t.test('once all of its callers have timed out, a load is aborted, and neither joined nor stored', async (t) => {
    const { shop, backend, hurried, missed } = await openWithTimeout(t, store);
    const released = gate();
    let signal;
    backend.read = () => ((signal = AopContext.currentSignal()), released);
    const calls = [hurried('a'), hurried('a')];
    await missed(2);
    for (const call of calls) {
      t.notOk(signal.aborted);
      call.timeOut();
      await t.rejects(call, { code: 'BW_TIMEOUT' });
    }
    t.ok(signal.aborted);
    backend.read = () => 'anew';
    t.equal(await shop.find('a'), 'anew');
    released.open('cut off');
    await shop.find('b');
    t.equal(await shop.find('a'), 'anew');
  });
}
