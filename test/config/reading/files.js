import { join } from 'node:path';
import t from 'tap';
import { readSource } from '../../../dist/config/source/read-source.js';
import { documentOf, folder, messageOf, problemsOf, read, readPath } from './read.js';

const xml = (text, encoding) =>
  `${encoding ? `<?xml version="1.0" encoding="${encoding}"?>` : ''}<beans>\n<bean id="a" class="${text}"/>\n</beans>`;
const yaml = (text) => `beans:\n  a:\n    class: ${text}\n`;
const named = (text) => ({ beans: { a: { class: text } } });
const bytes = (text) => Buffer.from(text, 'latin1');

t.test('UTF-8 and UTF-16 need no declaration, with or without a byte-order mark', async (t) => {
  const encoders = {
    'UTF-8': (text) => Buffer.from(text),
    'UTF-16LE': (text) => Buffer.from(text, 'utf16le'),
    'UTF-16BE': (text) => Buffer.from(text, 'utf16le').swap16(),
  };
  for (const [encoding, encode] of Object.entries(encoders)) {
    const documents = ['', '\uFEFF', '\uFEFF\uFEFF'].flatMap((mark) => [
      documentOf(encode(mark + xml('Zoë€😀')), 'aop.xml'),
      documentOf(encode(mark + yaml('Zoë€😀')), 'aop.yaml'),
    ]);
    t.strictSame(documents, Array(6).fill(named('Zoë€😀')), encoding);
  }
});

t.test('a declared encoding is used, unless the bytes show another', async (t) => {
  for (const [label, content, text] of [
    ['GBK', bytes(xml('\xd6\xd0\xce\xc4', 'GBK')), '中文'],
    ['Shift_JIS', bytes(xml('\x93\xfa\x96\x7b', 'Shift_JIS')), '日本'],
    ['windows-1252', bytes(xml('\x80\xe9', 'windows-1252')), '€é'],
    ['ISO-8859-1', bytes(xml('\xe9', 'ISO-8859-1')), 'é'],
    ['a mark', `\uFEFF${xml('é', 'GBK')}`, 'é'],
    ['UTF-16 that is not', xml('é', 'utf-16'), 'é'],
    ["Windows' name for that", xml('é', 'Unicode'), 'é'],
  ]) {
    t.strictSame(documentOf(content, 'aop.xml'), named(text), label);
  }
});

t.test('bytes that do not fit are refused where they are', async (t) => {
  t.strictSame(problemsOf(bytes(xml('Zo\xeb')), 'aop.xml'), [
    'BW_ENCODING 2:23 The bytes here are not valid UTF-8. / Save the file as UTF-8, or declare the encoding that it has, as in <?xml version="1.0" encoding="windows-1252"?>.',
  ]);
  t.strictSame(problemsOf(bytes(yaml('Zo\xeb')), 'aop.yaml'), [
    'BW_ENCODING 3:14 The bytes here are not valid UTF-8. / Save the file with the UTF-8 encoding.',
  ]);
  t.strictSame(problemsOf(xml('A', 'Klingon')), [
    "BW_ENCODING The encoding 'Klingon' is not supported. / Save the file as UTF-8.",
  ]);
  t.strictSame(problemsOf(bytes('\xff\xfe\0\0<\0\0\0'), 'aop.xml'), [
    "BW_ENCODING The encoding 'UTF-32' is not supported. / Save the file as UTF-8.",
  ]);
});

t.test('a file that declares nothing can be given its encoding', async (t) => {
  read(bytes('price=\x80'), 'app.properties');
  t.equal(readSource(join(folder, 'app.properties'), { encoding: 'windows-1252' }, t.fail).text, 'price=€');
});

t.test('line ends change neither values nor line numbers', async (t) => {
  const texts = ['<beans>\n<description>é\nb</description>\n<oops/>\n</beans>', 'description: |-\n  é\n  b\noops: 1\n'];
  for (const text of texts) {
    for (const ends of [['\r\n'], ['\r'], ['\n', '\r\n']]) {
      let count = 0;
      const changed = text.replaceAll('\n', () => ends[count++ % ends.length]);
      t.strictSame([read(changed).document, problemsOf(changed)], [{ description: 'é\nb' }, problemsOf(text)]);
    }
  }
});

t.test('the extension tells the format in any letter case, and otherwise the content does', async (t) => {
  for (const [name, content] of [
    ['AOP.XML', xml('A')],
    ['aop.YML', yaml('A')],
    ['aop.Json', JSON.stringify(named('A'), null, '\t')],
    ['aop.conf', `\n${xml('A')}`],
    ['aop', yaml('A')],
  ]) {
    t.strictSame(documentOf(content, name), named('A'), name);
  }
  t.strictSame(problemsOf('a=b', 'app.properties'), [
    "BW_UNKNOWN_FORMAT The file is neither XML nor a YAML mapping. / A YAML configuration starts with a key such as 'beans:'.",
  ]);
});

t.test('an empty file is refused, but an empty configuration is not', async (t) => {
  t.strictSame(problemsOf('', 'aop.xml'), [
    'BW_SYNTAX 1:1 The file has no root element. / An empty configuration is <beans/>.',
  ]);
  t.strictSame(problemsOf('\n'), ['BW_SYNTAX The file is empty. / An empty configuration is {}.']);
  t.strictSame(
    ['<beans/>', '{}', '# beans: {}'].map((text) => documentOf(text)),
    [{}, {}, {}],
  );
});

t.test('a file that cannot be read is refused, with its cause', async (t) => {
  read('{}', 'services.yaml');
  const missing = readPath(join(folder, 'service.yaml'));
  t.equal(
    messageOf(missing),
    "service.yaml has 1 problem\n\n1) BW_FILE_UNREADABLE  service.yaml\n   The file 'service.yaml' does not exist.\n   Did you mean 'services.yaml'?",
  );
  t.equal(missing.findings[0].cause.code, 'ENOENT');
  t.match(readPath(folder).findings, [{ code: 'BW_FILE_UNREADABLE', message: /is a folder, not a file\.$/ }]);
});
