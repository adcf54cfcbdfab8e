import { truncateSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { folder, problemsOf, read, readPath, times, valueOf, xmlValue, yamlValue } from './read.js';

const TOO_DEEP = /^BW_LIMIT \d+:\d+ The nesting here is deeper than the limit of 200 levels\./;
const nested = (levels, open, close) => open.repeat(levels) + close.repeat(levels);

t.test('a file may have 32 MiB', async (t) => {
  const path = join(folder, 'large.xml');
  read('', 'large.xml');
  truncateSync(path, 32 * 2 ** 20 + 1);
  t.match(readPath(path).findings, [{ code: 'BW_LIMIT', message: 'is larger than the limit of 32 MiB a file.' }]);
});

t.test('nesting may have 200 levels', async (t) => {
  // The value itself is on level 4 in XML, and on level 5 in YAML.
  t.strictSame(problemsOf(xmlValue(nested(197, '<list>', '</list>'))), []);
  t.strictSame(problemsOf(yamlValue(nested(196, '[', ']'))), []);
  for (const text of [
    xmlValue(nested(198, '<list>', '</list>')),
    xmlValue('<list>'.repeat(100_000)),
    yamlValue(nested(197, '[', ']')),
    yamlValue('{a: '.repeat(100_000)),
    '- '.repeat(100_000),
    ['a0: &a0 []', ...times(200, (index) => `a${index + 1}: &a${index + 1} [*a${index}]`)].join('\n'),
  ]) {
    t.match(problemsOf(text), [TOO_DEEP]);
  }
});

t.test('aliases may not run away', async (t) => {
  const doubling = times(40, (index) => `a${index + 1}: &a${index + 1} [*a${index}, *a${index}]`);
  t.strictSame(problemsOf(['a0: &a0 text', ...doubling].join('\n')), [
    "BW_LIMIT 19:18 The alias '*a17' takes the file past the limit of 1,000,000 values from aliases. / Make the shared part a bean, and use 'ref' or 'parent'.",
  ]);
  t.match(problemsOf(`a: &a ${'x'.repeat(200_000)}\nb: [${'*a, '.repeat(600)}]`), [/^BW_LIMIT .* 1,000,000 values/]);
  t.strictSame(problemsOf('a: &a [*a]'), [
    "BW_LIMIT 1:8 The alias '*a' is inside its own anchor, so it would never end. / Use 'ref' for beans that refer to each other.",
  ]);
});

t.test('a file may have 2,000,000 parts', async (t) => {
  const many = (part) => part.repeat(2_000_001);
  for (const text of [
    xmlValue(`<list>${many('<null/>')}</list>`),
    xmlValue(`<null${many(' a=""')}/>`),
    xmlValue(`<value>${many('&lt;')}</value>`),
    xmlValue(many('<!---->')),
    yamlValue(`[${many('1,')}]`),
    yamlValue(`!!seq [${many('"",')}]`),
    `{"beans":[${many('{},')}]}`,
    `beans:\n${many('- a\n')}`,
    `beans:\n${'- - - a\n'.repeat(700_000)}`,
    `beans: {}${many('\r\n')}`,
  ]) {
    t.match(problemsOf(text), [/^BW_LIMIT The file has more than the limit of 2,000,000 parts/], text.slice(-30));
  }
  t.match(problemsOf(`beans: ${many('"" ')}`), [/^BW_SYNTAX 1:\d+ .* Values follow each other/]);
});

t.test('the commas of a long text are not parts', async (t) => {
  const text = 'a,'.repeat(2_000_001);
  for (const value of [text, `['${text}']`]) t.strictSame(problemsOf(yamlValue(value)), []);
});

t.test('a long element reads the same at any depth, and its stray text is still refused', async (t) => {
  const items = times(3000, String);
  const list = (more = '') =>
    `<list>${items.map((item) => `<value>${item}</value><!-- note -->\n`).join('')}${more}</list>`;
  t.strictSame(valueOf(xmlValue(`<list>${list()}${list(list())} <null/>${list()}</list>`)), [
    items,
    [...items, items],
    null,
    items,
  ]);
  t.match(problemsOf(xmlValue(`<list>${list()}stray</list>`)), [/^BW_SCHEMA 3002:8 /]);
});
