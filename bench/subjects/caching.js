// Hits on 1,000 keys in turn, so that each also moves its entry to the front.
import assert from 'node:assert/strict';
import { createCache } from 'async-cache-dedupe';
import { LRUCache } from 'lru-cache';
import { times } from '../application.js';
import { importBuild } from '../build.js';
import { nanosecondsEach } from '../timing.js';

const { loadContext } = await importBuild();

const KEYS = times(1000, (at) => `isbn-${at}`);
const TOTAL = KEYS.reduce((sum, key) => sum + key.length, 0);
let loads = 0;

function load(isbn) {
  loads++;
  return { pages: isbn.length };
}

class Books {
  find(isbn) {
    return load(isbn);
  }
  async fetch(isbn) {
    return load(isbn);
  }
}

/** `readAll` gives the sum of the pages. */
async function timeHits(readAll) {
  const figure = await nanosecondsEach(KEYS.length, readAll);
  assert.deepEqual([await readAll(), loads], [TOTAL, KEYS.length]);
  return figure;
}

async function cachedBooks(method, properties) {
  const ctx = await loadContext({
    beans: { books: { class: Books }, cacheManager: { class: 'MemoryCacheManager', properties } },
    cacheAdvice: { id: 'caching', operations: [{ cacheable: method, cache: 'books' }] },
    aop: { advisors: [{ adviceRef: 'caching', pointcut: 'bean(books)' }] },
  });
  return ctx.getBean('books');
}

export async function ours() {
  const books = await cachedBooks('find', {});
  return timeHits(() => {
    let pages = 0;
    for (const key of KEYS) pages += books.find(key).pages;
    return pages;
  });
}

export function bare() {
  const cache = new LRUCache({ max: 10_000 });
  for (const key of KEYS) cache.set(key, load(key));
  return timeHits(() => {
    let pages = 0;
    for (const key of KEYS) pages += cache.get(key).pages;
    return pages;
  });
}

function timeAsyncHits(books) {
  return timeHits(async () => {
    let pages = 0;
    for (const key of KEYS) pages += (await books.fetch(key)).pages;
    return pages;
  });
}

/** With a ttl, since the peer caches nothing without one. */
export async function oursAsync() {
  return timeAsyncHits(await cachedBooks('fetch', { ttl: 3_600_000 }));
}

export function peer() {
  const cache = createCache({ ttl: 3600, storage: { type: 'memory', options: { size: 10_000 } } });
  return timeAsyncHits(cache.define('fetch', async (isbn) => load(isbn)));
}
