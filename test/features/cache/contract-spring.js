// spring-traces.txt has what Spring 4.3.30 did for each <cache:advice>, on Java twins of these classes. The scenarios
// are model-written or generated. After a trace's name and its XML come the calls:
//   find(a)>3   the method ran, as the third run of any, and that result came back
//   find(a)=3   it did not run, and that result came back
//   find(a)?    if it runs it gives null, and with ! it throws
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { emptyFolder, xml } from '../../support/project.js';
import { load } from './support.js';

class Failure extends Error {}

const METHODS = {
  'find(id)': 'id',
  'findAgain(id)': 'id',
  'findPage(id, page)': 'id',
  'list()': "'all'",
  'save(book)': 'book.id',
  'savePage(id, page)': 'id',
  'remove(id)': 'id',
  'removePage(id, page)': 'id',
  'reset()': "'all'",
};

/** As source, since the expressions go by the names of the parameters. */
function booksClass(modifier) {
  const methods = Object.entries(METHODS).map(([head, id]) => `${modifier} ${head} { return this.runner.run(${id}); }`);
  return new Function(
    `return class Books { region = 'eu'; constructor(runner) { this.runner = runner; } ${methods.join(' ')} }`,
  )();
}

const TRACES = readFileSync(new URL('spring-traces.txt', import.meta.url), 'utf8')
  .trim()
  .split('\n\n')
  .map((text) => {
    const [title, ...lines] = text.split('\n');
    const body = `<cache:advice id="caching">${lines.filter((line) => line.includes('<')).join('\n')}</cache:advice>
      <aop:config><aop:advisor advice-ref="caching" pointcut="bean(books)"/></aop:config>`;
    const calls = lines.filter((line) => !line.includes('<')).flatMap((line) => line.split(' '));
    return { title, calls, source: xml(body, 'xmlns:cache="http://www.springframework.org/schema/cache"') };
  });
const folder = emptyFolder(Object.fromEntries(TRACES.map(({ source }, at) => [`${at}.xml`, source])));

/** `modifier` is 'async' or nothing. */
export function springContract(t, store, modifier) {
  const Books = booksClass(modifier);
  t.test(`${modifier || 'synchronous'} methods do what they did in Spring`, async (t) => {
    for (const [at, { title, calls }] of TRACES.entries()) {
      let [runs, mood] = [0, ''];
      const run = (id) => {
        runs++;
        if (mood === '!') throw new Failure();
        return mood === '?' ? null : { id, run: runs };
      };
      const [cacheManager, second] = [await store.manager(t, {}), await store.manager(t, {})];
      const beans = { books: { class: Books, args: [{ value: { run } }] }, cacheManager, second };
      const books = (await load(t, [{ beans }, join(folder, `${at}.xml`)])).ctx.getBean('books');
      const played = [];
      for (const expected of calls) {
        const [call, method, list, sign] = /^(\w+)\((.*)\)([?!]?)/.exec(expected);
        const args = method === 'save' ? [{ id: list }] : JSON.parse(`[${list.replace(/\b[abc]\b/, '"$&"')}]`);
        const before = runs;
        mood = sign;
        let shown;
        try {
          const result = books[method](...args);
          const value = modifier ? await result.then((each) => each) : result;
          shown = value && value.run;
        } catch (error) {
          shown = error instanceof Failure ? 'error' : error;
        }
        played.push(`${call}${runs > before ? '>' : '='}${shown}`);
      }
      t.strictSame(played, calls, title.slice(2));
    }
  });
}
