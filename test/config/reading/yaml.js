import assert from 'node:assert/strict';
import t from 'tap';
import { parse } from 'yaml';
import { documentOf, problemsOf, read, refuses, times, valueOf, yamlValue } from './read.js';

t.test('scalars keep their YAML 1.2 type', async (t) => {
  t.strictSame(valueOf(yamlValue("[007, '007', 0x10, 1.50, 1e30, -.inf, true, no, ~, 2024-02-01, 1:30, !!str 7]")), [
    ...[7, '007', 16, 1.5, 1e30, -Infinity],
    ...[true, 'no', null, '2024-02-01', '1:30', '7'],
  ]);
  t.strictSame(valueOf(yamlValue('{ 007: a, true: b, null: c }')), { '007': 'a', true: 'b', null: 'c' });
  t.strictSame([valueOf(yamlValue('${b:c}')), valueOf(yamlValue('# nothing'))], ['${b:c}', null]);
});

t.test('a mapping that only resembles a kind of value is a plain object', async (t) => {
  for (const value of [{ max: 5 }, { parent: 'b' }, { href: 'b', title: 'c' }, { props: { rfe: 'b' } }]) {
    t.strictSame(valueOf(yamlValue(JSON.stringify(value))), value);
  }
});

t.test('own keys win over merged ones, and earlier merged ones over later', async (t) => {
  const text = `beans:
  a: &a { class: A, scope: prototype, args: &list [1] }
  b: &b { class: B, primary: true }
  c: { scope: request, <<: [*a, *b] }
  d: { <<: *b, class: D, properties: { list: *list, '<<': text } }
  e: *b`;
  const { beans } = documentOf(text);
  t.strictSame(beans.c, { class: 'A', scope: 'request', args: [1], primary: true });
  t.strictSame(beans.d, { class: 'D', primary: true, properties: { list: [1], '<<': 'text' } });
  t.strictSame(beans.e, beans.b);
  t.not(beans.e, beans.b, 'each has a place of its own');
});

t.test('a mistake in an anchor is reported once', async (t) => {
  t.strictSame(problemsOf('beans:\n  a: &a { scop: request }\n  b: *a\n  c: { <<: *a }'), [
    "BW_SCHEMA 2:11 Bean 'a': 'scop' is not a key of a bean. / Did you mean 'scope'?",
  ]);
});

t.test('a merge never reaches a prototype', async (t) => {
  const value = valueOf(yamlValue('{ <<: { __proto__: { polluted: 1 } } }'));
  t.strictSame([Object.keys(value), value.polluted, {}.polluted], [['__proto__'], undefined, undefined]);
});

t.test('a long section reads as it does in one piece', async (t) => {
  const bodies = [
    '&shared { class: A }',
    '\n    class: B\n    # inner\n\n  # outer',
    '*shared # note',
    '\n    description: |\n      c',
  ];
  for (const start of [(index) => `b${index}:`, () => '-']) {
    const text = `beans:\n${times(333, (index) => `  ${start(index)} ${bodies[index % 4]}\n`).join('')}aliases: { c: b0 }`;
    t.equal(JSON.stringify(documentOf(text)), JSON.stringify(parse(text, { maxAliasCount: -1 })));
  }
  const lines = times(200, (index) => `  b${index}: {}`);
  t.match(problemsOf(['beans:', ...lines.with(9, '  b9: @'), '  z: @'].join('\n')), ['BW_SYNTAX 11:7 ']);
  t.match(read(['beans:', ...lines, '  b0: {}'].join('\n')).findings, [{ message: 'it is also on line 2.' }]);
});

t.test('a long collection reads the same at any depth, in brackets too, and wherever it is divided', async (t) => {
  const entries = [
    'a',
    "'b' ",
    '[c, d, e, f]',
    '{ g: 1, h: 2, i: [], j: 4 }',
    'k: l',
    '&m n',
    '*m',
    '"o" # note\n        ',
  ];
  const flow = times(400, (index) => entries[index % 8]).join(', ');
  const block = times(
    400,
    (index) => `\n        k${index}:\n          - 1\n          # note\n          - 2\n\n          - - 3\n          -`,
  );
  for (let padding = 0; padding < 40; padding++) {
    for (const value of [`[${flow}]`, `{ ${times(600, (index) => `k${index}: v`).join(',')} }`, block.join('')]) {
      const text = '\n'.repeat(padding) + yamlValue(value);
      assert.equal(JSON.stringify(documentOf(text)), JSON.stringify(parse(text, { maxAliasCount: -1 })));
    }
    for (const slip of [',, 1', ' [2]', ', [2] [3]'])
      assert.match(
        problemsOf(yamlValue(`[${'[1],'.repeat(380 + padding)}[1]${slip}${',1'.repeat(900)}]`))[0],
        /^BW_SYNTAX 5:/,
      );
  }
  t.pass();
});

t.test('a %TAG directive holds for the whole of a long file', async (t) => {
  const beans = times(500, (index) => `  b${index}: { class: A, args: [!y!str 007] }\n`).join('');
  const read = documentOf(`%TAG !y! tag:yaml.org,2002:\n---\nbeans:\n${beans}`).beans;
  t.strictSame(new Set(Object.values(read).map(({ args }) => args[0])), new Set(['007']));
  const redefined = `%TAG !! tag:example.com,2000:\n---\nbeans:\n  a: { class: !!str A }\n${beans.replaceAll('!y!str', '')}`;
  t.match(problemsOf(redefined), [/^BW_UNSUPPORTED 4:15 The YAML tag '!!str'/]);
});

refuses('YAML that would lose what was meant is refused', yamlValue, [
  [
    '{ ref:b }',
    "BW_SCHEMA 5:12 'ref:b' is a key without a value. / Put ': ' after a key, and quotes around text that holds a comma.",
  ],
  [
    '{ greeting: hello, world }',
    "BW_SCHEMA 5:29 'world' is a key without a value. / Put ': ' after a key, and quotes around text that holds a comma.",
  ],
  [
    '{ ref: &factory }',
    "BW_SCHEMA 5:26 YAML takes '&factory' for an anchor, which leaves no value. / If it is meant as text, put it in quotes.",
  ],
  [
    '! within(app.*)',
    "BW_SCHEMA 5:12 YAML takes the '!' before this for a tag, and drops it. / If it is meant as text, put it in quotes.",
  ],
  [
    '#{b.size}',
    "BW_SCHEMA 5:10 YAML takes '#{b.size}' for a comment, which leaves no value. / If it is meant as text, put it in quotes.",
  ],
  [
    '9007199254740993',
    'BW_SCHEMA 5:10 The number 9007199254740993 is too large for JavaScript to hold exactly. / If it is meant as text, put it in quotes.',
  ],
  [
    '1e999',
    'BW_SCHEMA 5:10 The number 1e999 is too large for JavaScript to hold exactly. / If it is meant as text, put it in quotes.',
  ],
  ['{ b: 1, b: 2 }', "BW_SCHEMA 5:18 The key 'b' is repeated; it is also on line 5. / Remove or rename one of them."],
  [
    '{ rfe: b }',
    "BW_SCHEMA 5:12 Bean 'a': 'rfe' is not a kind of value. / Did you mean 'ref'? / If this is meant as a plain object, wrap it in 'props:'.",
  ],
  [
    '{ parent: b, properties: {} }',
    "BW_SCHEMA 5:12 Bean 'a': An inner bean without 'class' is written { bean: { parent: ... } }. / If this is meant as a plain object, wrap it in 'props:'.",
  ],
  [
    '{ ref: b, lazy: true }',
    "BW_SCHEMA 5:20 Bean 'a': 'lazy' is not a key of a 'ref' value. / If this is meant as a plain object, wrap it in 'props:'.",
  ],
]);

refuses('YAML that is not well-formed gets its first fault', yamlValue, [
  [
    '[${b}]',
    "BW_SYNTAX 5:12 The YAML is not well-formed. Missing , or : between flow sequence items. / Inside [ ] or { }, put a placeholder in quotes: '${key}'.",
  ],
  ['{{ b }}', 'BW_SYNTAX 5:11 The YAML is not well-formed. A key must be text, not a list, a mapping or an alias.'],
  [
    '@b',
    'BW_SYNTAX 5:10 The YAML is not well-formed. Plain value cannot start with reserved character @. / Put the text in quotes.',
  ],
  [
    'b: c',
    "BW_SYNTAX 5:10 The YAML is not well-formed. Nested mappings are not allowed in compact mappings. / Check the indentation of this line and the next, and put text that holds ': ' in quotes.",
  ],
  ['"b\n  c: {}', 'BW_SYNTAX 5:10 This " is never closed.'],
  [
    '"C:\\docs"',
    'BW_SYNTAX 5:13 The YAML is not well-formed. Invalid escape sequence \\d. / Put text with backslashes in single quotes.',
  ],
  [
    '!prod',
    "BW_UNSUPPORTED 5:10 The YAML tag '!prod' is not supported, or does not fit its value. / If it is meant as text, put it in quotes.",
  ],
  [
    '!!binary aGk=',
    "BW_UNSUPPORTED 5:10 The YAML tag '!!binary' is not supported, or does not fit its value. / If it is meant as text, put it in quotes.",
  ],
  ['*b', "BW_SYNTAX 5:10 The alias '*b' has no anchor before it. / If it is meant as text, put it in quotes."],
  ['{ <<: 1 }', "BW_SYNTAX 5:12 The merge key '<<' takes a mapping or a list of mappings."],
  [
    '1\n\ty: 2',
    'BW_SYNTAX 6:1 The YAML is not well-formed. Tabs are not allowed as indentation. / Indent with spaces.',
  ],
  [
    '1\n      y: 2\n      z: 3',
    'BW_SYNTAX 6:7 The YAML is not well-formed. Implicit keys need to be on a single line. / This line has a no-break space (U+00A0), which YAML does not take for a space.',
  ],
  ['b\u0000', 'BW_SYNTAX 5:11 YAML does not allow the character U+0000.'],
  [
    '1\n---\nbeans: {}',
    "BW_UNSUPPORTED 6:1 A second YAML document starts here, but a file holds only one. / Remove the '---', or move what follows it to another file.",
  ],
]);

refuses('what the schema refuses is put in words', String, [
  [
    '- a',
    "BW_SCHEMA The file is not a mapping of sections. / A YAML configuration starts with a key such as 'beans:'.",
  ],
  [
    'beans:\n  a: app.A',
    "BW_SCHEMA 2:3 Bean 'a': Its definition must be a mapping, but it is 'app.A'. / The shortest one is { class: ./file.js#Name }.",
  ],
  [
    'beans:\n  a: { lazy-init: true, size: 1 }',
    "BW_SCHEMA 2:8 Bean 'a': 'lazy-init' is not a key of a bean. / Did you mean 'lazyInit'?",
    "BW_SCHEMA 2:25 Bean 'a': 'size' is not a key of a bean. / To set a property of the bean, put it under 'properties:'.",
  ],
  [
    'beans:\n  a: { id: b, class: 1, autowire: byname }',
    "BW_SCHEMA 2:8 Bean 'a': 'id' has no place here, since the bean's key is its name. / Remove it, or use 'aliases' for further names.",
    "BW_SCHEMA 2:22 Bean 'a': 'class' must be text, but it is 1. / Put it in quotes.",
    "BW_SCHEMA 2:35 Bean 'a': 'autowire' must be 'no', 'byName', 'byType' or 'constructor', but it is 'byname'. / Did you mean 'byName'?",
  ],
  [
    'beans:\n  a: { list: [], args: [] }',
    "BW_SCHEMA 2:18 Bean 'a': 'args' cannot be used together with 'list'. / Remove one of them.",
  ],
  [
    'beans:\n  a: { parent: b, merge: true }',
    "BW_SCHEMA 2:19 Bean 'a': 'merge' needs 'list', 'set', 'map' or 'props' beside it.",
  ],
  [
    'beans:\n  - imprt: b.xml\n  - { defaults: {}, class: A }',
    "BW_SCHEMA 2:5 'imprt' is not a key of a bean. / Did you mean 'import'?",
    "BW_SCHEMA 3:21 'class' is not a key of a block. / Put the bean under 'beans:'.",
  ],
  [
    'profile: []\nimports: a.xml',
    "BW_SCHEMA 1:10 'profile' must not be empty.",
    "BW_SCHEMA 2:10 'imports' must be a list, but it is 'a.xml'.",
  ],
  [
    'aop:\n  advisors:\n    - { adviceRef: a, order: first }\n    - { adviceRef: a, pointcut: b, pointcutRef: c }',
    "BW_SCHEMA 3:7 Item 1 of 'advisors' needs 'pointcut' or 'pointcutRef'.",
    "BW_SCHEMA 3:30 'order' must be a whole number or a placeholder, but it is 'first'.",
    "BW_SCHEMA 4:36 'pointcutRef' cannot be used together with 'pointcut'. / Remove one of them.",
  ],
  [
    'aop:\n  aspects:\n    - ref: a\n      advice: [{ before: b, pointcut: c, returning: d }]',
    "BW_SCHEMA 4:42 'returning' needs 'afterReturning' beside it.",
  ],
]);
