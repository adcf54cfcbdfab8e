import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readConfig } from 'beanweave';
import t from 'tap';
import { bundleOf, generate, mainOf, resultOf, typeScriptProject } from '../../cli/generate/support.js';
import { command, node, project, xml } from '../../support/project.js';

const BODY = `<bean id="books" class="./app.js#Books"/>
<bean id="redis" class="./app.js#Client"/>
<bean id="cacheManager" class="RedisCacheManager" p:client-ref="redis" p:classes="./app.js#Books">
  <property name="caches"><map><entry key="books"><props><prop key="ttl">5000</prop></props></entry></map></property>
</bean>
<bean id="limit" class="TimeoutInterceptor"/>
<cache:advice id="caching">
  <cache:caching cache="books" key="#isbn"><cache:cacheable method="find"/></cache:caching>
  <cache:caching cache="books"><cache:cache-evict method="reset" all-entries="true"/></cache:caching>
</cache:advice>
<aop:config>
  <aop:advisor advice-ref="caching" pointcut="bean(books)"/>
  <aop:advisor advice-ref="limit" pointcut="bean(books)"/>
</aop:config>`;
const fileOf = (body) => xml(body, 'xmlns:cache="http://www.springframework.org/schema/cache"');

t.test("the commands know of caching, and run none of the user's code", async (t) => {
  const folder = project({
    'app.js': `export class Client { constructor() { throw new Error('ran'); } }
      export class Books { async find(isbn) {} async reset() {} count(isbn) {} }`,
    'app.xml': fileOf(BODY),
    'sync.xml': fileOf(BODY.replace('"find"', '"count"')),
  });
  const run = (...args) => node(folder, command, ...args);
  const [valid, invalid, explained, converted] = await Promise.all([
    run('validate', '--strict', 'app.xml'),
    run('validate', 'sync.xml'),
    run('explain', 'app.xml', 'books'),
    run('convert', 'app.xml'),
  ]);
  t.match(valid, { status: 0, stderr: /^$/ });
  t.match(invalid, { status: 1, stderr: /BW_ASYNC_ADVICE +sync.xml:9:.*'Books.count'/s });
  t.match(explained.stdout, /cacheable in 'books', key #isbn\n.*limit.*\n.*\n +skipped on a cache hit\n/);
  writeFileSync(join(folder, 'app.yaml'), converted.stdout);
  const [yaml, original] = await Promise.all(['app.yaml', 'app.xml'].map((name) => readConfig(join(folder, name))));
  t.strictSame(yaml.cacheAdvice, original.cacheAdvice);
});

for (const experimentalDecorators of [false, true]) {
  t.test(
    `a generated module caches when minified, with ${experimentalDecorators ? 'legacy' : 'standard'} decorators`,
    async (t) => {
      const files = {
        'src/books.ts': `import { Cacheable, CacheConfig, CacheEvict } from 'beanweave/cache';
        @CacheConfig('books')
        export class Books {
          runs = 0;
          @Cacheable({ key: '#isbn', unless: '#result > 5' })
          find(isbn: string): number { return isbn ? ++this.runs : 0; }
          @CacheEvict({ key: (book) => book.isbn })
          remove(book: { isbn: string }): void { void book; }
        }
        export class Shelf {
          runs = 0;
          count(section: string): Promise<number> { return Promise.resolve(section ? ++this.runs : 0); }
        }`,
        'aop.yaml': `
        beans:
          books: { class: ./src/books.ts#Books }
          shelf: { class: ./src/books.ts#Shelf }
          cacheManager: { class: MemoryCacheManager, properties: { clone: true } }
        cacheAnnotationDriven: true
        cacheAdvice: { id: caching, operations: [{ cacheable: count, cache: counts, key: '#section' }] }
        aop: { advisors: [{ adviceRef: caching, pointcut: bean(shelf) }] }`,
        'src/main.ts': mainOf(`
        const [books, shelf] = [ctx.getBean('books'), ctx.getBean('shelf')];
        const found = [books.find('a'), books.find('a'), (books.remove({ isbn: 'a' }), books.find('a'))];
        ctx.getBean('cacheManager').getCache('counts').put('given', 7);
        return [...found, await shelf.count('given').then((count) => count), await shelf.count('x'), await shelf.count('x')];`),
      };
      const folder = typeScriptProject(files, { experimentalDecorators });
      t.match(await generate(folder), { status: 0, stderr: /^$/ });
      t.strictSame(resultOf(await (await bundleOf(folder))()), [1, 1, 2, 7, 1, 1]);
    },
  );
}
