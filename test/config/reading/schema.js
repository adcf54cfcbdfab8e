import { readFileSync } from 'node:fs';
import Ajv from 'ajv';
import t from 'tap';
import { validate } from '../../../dist/config/document/schema-validator.js';

const path = new URL(import.meta.resolve('beanweave/schemas/beanweave.schema.json'));
const schema = JSON.parse(readFileSync(path, 'utf8'));

/** The keys that an editor would offer with no description. Those under a condition only restate others. */
function undescribed(node, place) {
  const members = Object.entries(node.properties ?? {}).filter(([, member]) => member !== false);
  return [
    ...(node.description ? [] : [place]),
    ...members.flatMap(([key, member]) => undescribed(member, `${place}.${key}`)),
  ];
}

t.test('every definition and key has a description', async (t) => {
  t.strictSame(
    Object.entries({ root: schema, ...schema.definitions }).flatMap(([name, node]) => undescribed(node, name)),
    [],
  );
});

t.test('a nested block has the sections of a file', async (t) => {
  t.strictSame({ $schema: schema.properties.$schema, ...schema.definitions.block.properties }, schema.properties);
});

t.test('plain ajv compiles the file, and agrees with the built validator', async (t) => {
  const plain = new Ajv({ strictTypes: false }).compile(schema);
  for (const [document, isValid] of [
    [{ $schema: 'beanweave.schema.json', beans: { a: { class: 'A', args: [{ ref: 'b' }, { size: [1] }] } } }, true],
    [{ beans: [{ import: 'b.xml' }, { profile: 'dev', beans: {} }, { id: 'a', list: [null] }] }, true],
    [{ aop: { advisors: [{ adviceRef: 'a', pointcut: 'bean(b)', order: '${order}' }] } }, true],
    [{ beans: { a: { scop: 'request' } } }, false],
    [{ beans: { a: { properties: { b: [{ ref: 1 }] } } } }, false],
    [{ aop: { advisors: [{ adviceRef: 'a' }] } }, false],
  ]) {
    t.strictSame([plain(document), validate(document)], [isValid, isValid], JSON.stringify(document));
  }
});
