import t from 'tap';
import { Box, brief, load, refusal } from '../../factorybean/container/support.js';

async function read(name, content) {
  const ctx = await load(`<util:properties id="p" location="${name}"/>`, {}, { files: { [name]: content } });
  return { entries: { ...ctx.getBean('p') }, warnings: brief(ctx.warnings) };
}

const SAVED = {
  'as it is': (text) => text,
  'with CRLF': (text) => text.replaceAll('\n', '\r\n'),
  'with CR': (text) => text.replaceAll('\n', '\r'),
  'with a byte-order mark': (text) => `\uFEFF${text}`,
  'as UTF-16': (text) => Buffer.from(`\uFEFF${text.replaceAll('\n', '\r\n')}`, 'utf16le'),
  'without the last line end': (text) => text.trimEnd(),
  'with space on its blank lines': (text) => text.replaceAll('\n\n', '\n \t \n'),
  'with its comments indented': (text) => text.replace(/^#/gm, '  #'),
};

t.test('a .env file reads the same however it was saved', async (t) => {
  const text =
    'A=1\n\nB = two words # note\n# it\'s "a" note\nEMPTY= \nexport C="x\\ny"\nBARE:\nD=\'a # b\'\nKEY="one\nE=two"\nurl=http://h/?a=b\nclé=é\nhosts[0]=h\n__proto__=p\nF: 6\n';
  const entries = {
    ...{ A: '1', B: 'two words', EMPTY: '', C: 'x\ny', BARE: '', D: 'a # b', KEY: 'one\nE=two' },
    ...{ url: 'http://h/?a=b', clé: 'é', 'hosts[0]': 'h', ['__proto__']: 'p', F: '6' },
  };
  for (const [way, save] of Object.entries(SAVED))
    t.strictSame(await read('x.env', save(text)), { entries, warnings: [] }, way);
});

t.test('a .properties file reads the same however it was saved', async (t) => {
  const text = 'a=1\n\n# C:\\users\nb : x, \\\n    y\nc=C:\\\\users\\u00e9\nflag\nd é\n';
  const entries = { a: '1', b: 'x, y', c: 'C:\\usersé', flag: '', d: 'é' };
  for (const [way, save] of Object.entries(SAVED))
    t.strictSame(await read('x.properties', save(text)), { entries, warnings: [] }, way);
});

t.test('what a .env file loses is warned of at its line, and takes no other line with it', async (t) => {
  const { entries, warnings } = await read('.env', 'A=\n"b"\nB 2\n=3\nexport C\nD=pa#ss\nE="open\nF=6\nG= #none\n');
  t.strictSame(entries, { A: '', D: 'pa', E: '"open', F: '6', G: '' });
  t.match(warnings, [
    ...[2, 3, 4, 5].map((line) => `BW_SYNTAX ${line}: This line is no assignment`),
    "BW_SYNTAX 6: The '#' in the value of 'D' starts a comment",
    "BW_SYNTAX 7: The \" that starts the value of 'E' is never closed",
  ]);
  t.equal(warnings.length, 6);
});

t.test('a malformed \\u is refused, and backslashes that are lost are warned of', async (t) => {
  const files = { 'x.properties': 'dir=C:\\users\\me\nk\\u12=1\nlast=a\\\n  \\u00g9\nok=\\\\user' };
  const config = '<context:property-placeholder location="x.properties"/><bean class="Box" c:_0="${dir}${ok}"/>';
  const { problems } = await refusal(config, { Box }, { files });
  t.strictSame(
    problems.map(({ code, line, column }) => `${code} ${line}:${column}`),
    ['BW_SYNTAX 1:7', 'BW_SYNTAX 2:2', 'BW_SYNTAX 4:3'],
  );
  t.match((await read('x.properties', 'dir=D:\\temp\nhosts=a, \\ \n  b')).warnings, [
    "BW_SYNTAX 1: The backslashes in the value of 'dir'",
    "BW_SYNTAX 2: The value of 'hosts' does not go on",
  ]);
});

t.test('the keys of a file that cannot be read are not also reported as missing', async (t) => {
  const user = '<bean class="Box" c:_0="${bw.a}" c:_1-ref="${bw.b}"/><import resource="${bw.c}.xml"/>';
  const files = {
    'a.properties': Buffer.from('bw.a=caf\xe9', 'latin1'),
    'a.yaml': 'bw: [',
    'b.env': '\n'.repeat(2e6 + 1),
  };
  for (const [source, code] of [
    ['<context:property-placeholder location="a.properties"/>', 'BW_ENCODING'],
    [
      '<util:properties id="p" location="a.properties"/><context:property-placeholder properties-ref="p"/>',
      'BW_ENCODING',
    ],
    ['<context:property-placeholder location="a.yaml"/>', 'BW_SYNTAX'],
    ['<context:property-placeholder location="b.env"/>', 'BW_LIMIT'],
    ['<context:property-placeholder location="none.env"/>', 'BW_FILE_UNREADABLE'],
  ]) {
    t.equal((await refusal(source + user, { Box }, { files })).code, code, source);
  }
  const apart = '<util:properties id="p" location="a.properties"/><bean class="Box" c:_0="${bw.a}"/>';
  t.equal((await refusal(apart, { Box }, { files })).problems.length, 2, 'unless it is no source of placeholders');
});
