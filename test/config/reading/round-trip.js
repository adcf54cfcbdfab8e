import assert from 'node:assert/strict';
import fc from 'fast-check';
import t from 'tap';
import { validate } from '../../../dist/config/document/schema-validator.js';
import { writeYaml } from '../../../dist/config/yaml/write-yaml.js';
import { beans, documentOf, messageOf, read } from './read.js';

const RUNS = { seed: 1, numRuns: 300 };

function toYaml(content) {
  const { document, positions, findings } = read(content);
  assert.deepEqual(findings, []);
  return writeYaml(document, positions);
}

t.test('XML becomes the YAML that a person would write, with its comments', async (t) => {
  const content = `<import resource="base.xml"/>
    <!-- The one users see. -->
    <bean id="userProxy" class="ProxyFactoryBean">
      <property name="target" ref="users"/>
      <property name="interceptorNames"><list><value>audit</value><value>global*</value></list></property>
      <property name="pin" value="007"/> <!-- Not a number. -->
    </bean>
    <bean id="users" class="./users.js#Users"><constructor-arg value="\${db.url}"/></bean>
    <util:map id="cache"/>`;
  t.equal(
    toYaml(beans(content)),
    `imports: [base.xml]

beans:
  # The one users see.
  userProxy:
    class: ProxyFactoryBean
    properties:
      target: { ref: users }
      interceptorNames: [audit, global*]
      # Not a number.
      pin: '007'

  users:
    class: ./users.js#Users
    args: ['\${db.url}']

  cache:
    map: {}
`,
  );
});

const AWKWARD = [
  ...['007', '1e3', '0x1F', '0o7', '.inf', '1_000', '9007199254740993', 'true', 'no', 'null', '~', '2024-02-01'],
  ...['<<', '=', '---', '...', ': ', ' #', '- ', '? ', '${a}', '__proto__', 'constructor', 'ref', 'class', 'import'],
  ...' \t\n\r\n\u0085\u00A0\u2028\uFEFF\u007F!"#%&\'*,:<>@[\\]`{|}a1é😀',
];
const text = fc.array(fc.constantFrom(...AWKWARD), { maxLength: 4 }).map((parts) => parts.join(''));
const escape = (raw) => raw.replace(/[&<"\t\n\r]/g, (character) => `&#${character.charCodeAt(0)};`);
const escaped = text.map(escape);
const name = text.filter((raw) => raw.trim() !== '').map((raw) => escape(raw.trim()));

/** A template whose gaps are arbitraries. */
const xml = (strings, ...gaps) => fc.tuple(...gaps).map((values) => String.raw({ raw: strings }, ...values));
const some = (item) => fc.array(item, { maxLength: 3 }).map((items) => items.join(''));
const named = (content, write) =>
  fc
    .uniqueArray(fc.tuple(name, content), { maxLength: 3, selector: ([key]) => key })
    .map((pairs) => pairs.map(([key, value]) => write(key, value)).join('\n'));
const comment = fc.oneof(fc.constant(''), xml`<!-- ${text.filter((raw) => !raw.includes('-->'))} -->\n`);

const { value, members } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    xml`${comment}<value>${escaped}</value>`,
    xml`<value type="${name}">${escaped}</value>`,
    xml`<ref bean="${name}"/>`,
    fc.constant('<null/>'),
    xml`<list>${some(tie('value'))}</list>`,
    xml`<set>${some(tie('value'))}</set>`,
    xml`<map>${some(xml`<entry><key>${tie('value')}</key>${tie('value')}</entry>`)}</map>`,
    xml`<props>${some(xml`${comment}<prop key="${escaped}">${escaped}</prop>`)}</props>`,
    xml`<bean parent="${name}">${tie('members')}</bean>`,
  ),
  members: xml`${some(xml`<constructor-arg>${tie('value')}</constructor-arg>`)}${named(
    tie('value'),
    (key, held) => `<property name="${key}">${held}</property>`,
  )}`,
}));
const entry = fc.oneof(
  named(members, (id, content) => `<bean id="${id}" class="${id}">${content}</bean>`),
  xml`${comment}<bean><description>${escaped}</description></bean>`,
  xml`<util:list id="${name}">${value}</util:list>${comment}`,
  xml`<import resource="${name}"/>`,
  xml`<beans profile="${name}">${comment}<alias name="${name}" alias="${name}"/></beans>`,
  xml`<aop:config>${comment}<aop:advisor advice-ref="${name}" pointcut="${name}" order="-1"/></aop:config>`,
);
const file = some(entry).map((content) => beans(content));

function holds(title, ...property) {
  t.test(title, async (t) => t.doesNotThrow(() => fc.assert(fc.property(...property), RUNS)));
}

holds('written as YAML, any document reads back the same', file, (content) => {
  assert.deepEqual(documentOf(toYaml(content), 'aop.yaml'), documentOf(content));
});

const damage = fc.array(fc.tuple(fc.noBias(fc.nat(1000)), fc.nat(6), text), { minLength: 1, maxLength: 2 });

holds(
  'a damaged file gives a valid document or problems, and never throws',
  file,
  fc.boolean(),
  damage,
  (content, isYaml, cuts) => {
    let damaged = isYaml ? toYaml(content) : content;
    const start = isYaml ? 0 : content.indexOf('\n');
    for (const [thousandths, length, added] of cuts) {
      const at = start + Math.floor((thousandths / 1000) * (damaged.length - start));
      damaged = damaged.slice(0, at) + added + damaged.slice(at + length);
    }
    const result = read(damaged, isYaml ? 'aop.yaml' : 'aop.xml');
    if (result.document) assert.ok(validate(result.document));
    if (!result.document || result.findings.length > 0) assert.match(messageOf(result), /^1\) BW_/m);
  },
);
