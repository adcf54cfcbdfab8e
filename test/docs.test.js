// Runs the examples of the README and docs/. In each page:
// - a block with `title=name` is a file of the page's folder;
// - any other js block is run there, and its lines `console.log(x); // => text` must print that text;
// - xml and yaml blocks must be valid, and a yaml block that directly follows an xml one must give the same document;
// - in a console block, the commands after `$ ` must print the other lines.
// The guide and its recipes need tools that are not installed here: test/toolchains runs those, and the `npx` commands.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { readConfig } from 'beanweave';
import t from 'tap';
import { CATALOGUE } from './support/codes.js';
import { blocksOf, filesOf, textOf } from './support/pages.js';
import { command, node, project, root, run, writeFiles, xml } from './support/project.js';

const inDocs = readdirSync(join(root, 'docs'), { recursive: true }).filter((name) => name.endsWith('.md'));
const allPages = ['README.md', ...inDocs.map((name) => `docs/${name}`)];
// To try some pages alone: node test/docs.test.js PART-OF-A-PATH
const pages = allPages.filter((page) => page.includes(process.argv[2] ?? ''));

function asFile({ language, code }) {
  return language === 'xml' && !/^(<\?xml|<!DOCTYPE|<beans xmlns)/.test(code) ? xml(code) : code;
}

/** A nested block that only has defaults stands for the file in an example. */
const plain = ({ beans, ...rest }) => (Array.isArray(beans) && beans[0].defaults ? beans[0] : { beans, ...rest });

/** XML's values are text, where YAML may have a number or a flag. */
const withTextValues = (document) =>
  JSON.parse(
    JSON.stringify(document, (_, value) => (['number', 'boolean'].includes(typeof value) ? String(value) : value)),
  );

async function checkScript(t, folder, { code }, index) {
  writeFiles(folder, { [`example${index}.js`]: code });
  const { status, stdout, stderr } = await node(folder, `example${index}.js`);
  const expected = Array.from(code.matchAll(/\/\/ => (.*)/g), ([, text]) => text);
  const lines = stdout.split('\n');
  const printed = expected.filter((text) => lines.includes(text) && lines.splice(0, lines.indexOf(text) + 1));
  t.strictSame({ status, stderr, printed }, { status: 0, stderr: '', printed: expected }, `example ${index} runs`);
}

async function checkSession(t, folder, { code }) {
  let printed = '';
  for (const [, line] of code.matchAll(/^\$ (.*)/gm)) {
    const isOfSample = line.includes(' samples/');
    const { stdout, stderr } = await run(line.replace(/^beanweave/, `node "${command}"`), [], {
      cwd: isOfSample ? root : folder,
      shell: true,
    });
    printed += stdout + stderr;
  }
  t.equal(printed, code.replace(/^\$ .*\n/gm, ''), code.split('\n')[0]);
}

for (const page of pages) {
  t.test(page, async (t) => {
    const blocks = blocksOf(textOf(page));
    const folder = project(filesOf(blocks));
    const documents = [];
    for (const [index, block] of blocks.entries()) {
      if (block.language === 'js' && !block.title) await checkScript(t, folder, block, index);
      if (block.language === 'console' && !block.code.startsWith('$ npx')) await checkSession(t, folder, block);
      if (block.language !== 'xml' && block.language !== 'yaml') continue;
      const name = `block${index}.${block.language}`;
      documents[index] = withTextValues(
        plain(await readConfig(join(writeFiles(folder, { [name]: asFile(block) }), name))),
      );
      const previous = blocks[index - 1];
      if (block.language === 'yaml' && previous?.language === 'xml' && previous.end === block.start) {
        t.strictSame(documents[index], documents[index - 1], `blocks ${index - 1} and ${index} say the same`);
      }
    }
    const anchorsOf = (file) =>
      Array.from(readFileSync(file, 'utf8').matchAll(/^#+ (.*)/gm), ([, heading]) =>
        heading
          .toLowerCase()
          .replace(/[^\w -]/g, '')
          .replaceAll(' ', '-'),
      );
    const broken = Array.from(textOf(page).matchAll(/\]\(([^):\s]+)\)/g), ([, link]) => link).filter((link) => {
      const [path, anchor] = link.split('#');
      const file = path ? join(root, dirname(page), path) : join(root, page);
      return !existsSync(file) || (anchor && !anchorsOf(file).includes(anchor));
    });
    t.strictSame(broken, [], 'its links lead somewhere');
  });
}

t.test('the page of error codes is the catalogue', async (t) => {
  const rows = Array.from(
    textOf('docs/reference/errors.md').matchAll(/^\| `(BW_\w+)` +\| (.*?) +\|$/gm),
    ([, code, text]) => [code, text.toLowerCase()],
  );
  const catalogue = Object.entries(CATALOGUE).map(([code, text]) => [
    code,
    text.replace(/^Warning: /, '').toLowerCase(),
  ]);
  t.strictSame(Object.fromEntries(rows), Object.fromEntries(catalogue));
});

t.test("the README's graph is that of the basic sample", async (t) => {
  const { stdout } = await node(root, command, 'graph', 'samples/basic/aop.xml');
  t.equal(blocksOf(textOf('README.md')).find(({ language }) => language === 'mermaid').code, stdout);
});
