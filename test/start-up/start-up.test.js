// The short cuts that a start takes must give what the long way gives.
import fc from 'fast-check';
import t from 'tap';
import { instanceFieldsOf } from '../../dist/factorybean/stand-ins/instance-fields.js';
import { readSimpleClass } from '../../dist/factorybean/stand-ins/simple-class.js';
import { UnicodePattern } from '../../dist/unicode-pattern.js';
import { load, refusal } from '../factorybean/container/support.js';

const VALUES = [
  ...['1', '-2.5', '30_000', '1e3', '10n', "'a;b'", '"this"', "'\\n'", '`a`', 'true', 'null', 'undefined', 'void(0)'],
  ...['[]', '[1]', '{}', '{ a: this }', 'new Map()', 'new Set(given)', 'new Map', 'new Date()', '!given', '/;/'],
  ...['given', 'given.size ?? 10', 'new Map() || {}', 'make(this)', 'this.run.bind(this)', 'this.run()', '() => {}'],
  ...['(1, this.b = 2)', 'this.c = 3', 'function () {}', "make(')')", '1 /* one */'],
];
const STATEMENTS = [
  ...[
    'count++;',
    'this.a = 1, this.b = 2;',
    "if (!given) throw new Error('no');",
    'if (given) this.a = 1;',
    'for (; this.b = 1; );',
    ';',
  ],
  ...['return {};', 'Object.assign(this, given);', 'super.run();', '// this.a = 1;', 'this.a ??= 1;', 'count++\n'],
  ...['if (given) count++; else this.a = 2;', 'this.a == 1;', 'this[given] = 1;', 'if (given) {} this.b = 1;'],
];
const MEMBERS = [
  ...['run() { this.late = /}/; }', 'rerun() { this.late = /}/; }', 'get size() { return `}`; }', 'c;', 'get;'],
  ...['static make() {}', 'async *all() {}', '#inner() {}', '/* b = 1; */', 'static\nrun() {}', "'d' = 1;", 'e\nf;'],
];

const anyOf = (texts) => fc.constantFrom(...texts);
const setting = (targets) =>
  fc.tuple(anyOf(targets), anyOf(VALUES), anyOf([';', ';', '\n'])).map(([to, value, end]) => `${to} = ${value}${end}`);
const linesOf = (...kinds) => fc.array(fc.oneof(...kinds), { maxLength: 2 }).map((lines) => `${lines.join('\n')}\n`);
const bodies = fc
  .tuple(
    linesOf(anyOf(MEMBERS), setting(['a', 'b'])),
    linesOf(anyOf(STATEMENTS), setting(['this.a', 'this.b', 'this.#own'])),
  )
  .map(([members, statements]) => `#own; ${members}; constructor(given = {}) { super(given); ${statements} }`);

function classFrom(body) {
  return new Function(`return class Sample extends Object { ${body} }`)();
}

function fieldsIn(body) {
  const { fields, isOpen } = instanceFieldsOf(classFrom(body));
  return { isOpen, fields: [...fields].map(([name, { value, isKnown, fn }]) => [name, value, isKnown, fn?.type]) };
}

function isValid(body) {
  try {
    return Boolean(classFrom(body));
  } catch {
    return false;
  }
}

function isSimple(body) {
  const type = classFrom(body);
  return readSimpleClass(type, String(type)) !== undefined;
}

t.test('a class that is read without the parser has the fields that the parser finds', async (t) => {
  const FORCE_PARSER = 'static {}';
  t.notOk(isSimple(FORCE_PARSER));
  const simple = fc.sample(bodies, { seed: 1, numRuns: 3000 }).filter(isValid).filter(isSimple);
  t.ok(simple.length > 200);
  t.strictSame(
    simple.map((body) => [body, fieldsIn(body)]),
    simple.map((body) => [body, fieldsIn(`${body} ${FORCE_PARSER}`)]),
  );
});

t.test('an ordinary class needs no parser', async (t) => {
  t.ok(
    isSimple(`/** Orders. */ static limit = 3; store; retries = 2; #open = new Map();
      constructor(store, options = {}) { this.store = store; this.size = options.size ?? 10; }
      async place(order) { return \`\${await this.store.put(order)}\`; }`),
  );
});

t.test('a pattern with a Unicode property matches the same characters in ASCII as beyond it', async (t) => {
  const characters = Array.from({ length: 0x180 }, (_, code) => String.fromCharCode(code));
  for (const property of ['L', 'Lu', 'Ll', 'N', 'ID_Continue', 'C', 'Cc', 'Z']) {
    const source = `[\\p{${property}}]`;
    const matchedBy = (pattern) => characters.filter((character) => pattern.test(character));
    t.strictSame(matchedBy(new UnicodePattern(source)), matchedBy(new RegExp(source, 'u')), property);
  }
});

class Job {
  retries = 0;
  run() {
    return this.label;
  }
}

class Marker {
  wrap(call) {
    return `[${call.proceed()}]`;
  }
}

const advising = (pointcut) => `<bean id="marker" class="Marker"/>
  <aop:config><aop:aspect ref="marker"><aop:around method="wrap" pointcut="${pointcut}"/></aop:aspect></aop:config>`;
const job = (id, name = 'label', value = id) =>
  `<bean id="${id}" class="Job"><property name="${name}" value="${value}"/></bean>`;

t.test('beans of one class each get their own proxy, or none, as the pointcut says', async (t) => {
  const config = job('a') + job('b') + job('c') + advising('execution(* run()) and !bean(b)');
  const context = await load(config, { Job, Marker });
  t.strictSame(
    ['a', 'b', 'c'].map((name) => context.getBean(name).run()),
    ['[a]', 'b', '[c]'],
  );
  t.strictSame(context.warnings, []);
});

t.test('a mistake in the last of several like beans is found before any is made', async (t) => {
  let made = 0;
  class CountedJob extends Job {
    serial = ++made;
  }
  const config = job('a', 'retries', '1') + job('b', 'retries', 'many') + advising('execution(* run())');
  const error = await refusal(config, { Job: CountedJob, Marker });
  t.match(error, { code: 'BW_INVALID_VALUE', message: /Bean 'b'/ });
  t.equal(made, 0);
});

t.test('an aspect is destroyed after every bean that it advises', async (t) => {
  const closed = [];
  const closing = (Base) =>
    class extends Base {
      [Symbol.dispose]() {
        closed.push(this.label ?? 'marker');
      }
    };
  const config = job('a') + job('b') + job('c') + advising('execution(* run())');
  await (await load(config, { Job: closing(Job), Marker: closing(Marker) })).close();
  t.strictSame(closed, ['c', 'b', 'a', 'marker']);
});
