import t from 'tap';
import { Box, brief, load, refusal } from '../../factorybean/container/support.js';
import { xml } from '../../support/project.js';

const box = (value) => `<bean id="box" class="Box" c:_0="${value}"/>`;

t.test("the shell's notation for a default is warned of, and a default that starts with a sign is not", async (t) => {
  t.strictSame(brief((await load(box('${bw.host:-local}'), { Box })).warnings), [
    "BW_PLACEHOLDER_DOUBT 2: '${bw.host:-local}' is the shell's notation: here its default is '-local', with the '-'. / Write '${bw.host:local}', or '${bw.host:${:-}local}' if the '-' is meant.",
  ]);
  const files = { 'a.env': 'BW_URL=http://${BW_HOST:-local}' };
  for (const value of ['${BW_N:-80}', '${bw.port:-80}', '${bw.a:-}', '${BW_A:=a}', '${BW_A:?is needed}', '${bw.url}']) {
    const { warnings } = await load(
      `<context:property-placeholder location="a.env"/>${box(value)}`,
      { Box },
      { files },
    );
    t.match(warnings, [{ code: 'BW_PLACEHOLDER_DOUBT', line: 2 }], value);
  }
  for (const text of ['-1', '-100', '-0.5', '--verbose', '?a=b', '+01:00']) {
    const ctx = await load(box(`\${bw.a:${text}}`), { Box });
    t.strictSame([ctx.getBean('box').args, ctx.warnings], [[text], []], text);
  }
  const meant = await load(box('${bw.suffix:${:-}dev}'), { Box });
  t.strictSame([meant.getBean('box').args, meant.warnings], [['-dev'], []]);
});

const argsOf = async (...given) => (await load(...given)).getBean('box').args;

t.test('a placeholder is given a type in the same way in XML and YAML', async (t) => {
  const texts = [
    '#{boolean(${bw.ssl:false})}',
    '#{int(${bw.port})}',
    ' #{ Array(${bw.hosts:a, b}) } ',
    '#{string(${bw.odd})}',
    '${bw.typed}',
  ];
  const options = {
    properties: { 'bw.port': '5432', 'bw.odd': '#{a)}' },
    files: { 'a.env': 'BW_TYPED="#{number(1.5)}"' },
  };
  const expected = [{ 0: false, 1: 5432, 2: ['a', 'b'], 3: '#{a)}', 4: 1.5 }];
  const props = texts.map((text, at) => `<prop key="${at}">${text}</prop>`).join('');
  for (const config of [
    `<context:property-placeholder location="a.env"/><bean id="box" class="Box"><constructor-arg><props>${props}</props></constructor-arg></bean>`,
    `propertyPlaceholder: { location: a.env }\nbeans: { box: { class: Box, args: [${JSON.stringify({ ...texts })}] } }`,
  ]) {
    const ctx = await load(config, { Box }, options);
    t.strictSame([ctx.getBean('box').args, ctx.warnings], [expected, []]);
  }
  const { problems } = await refusal(box('#{int(${bw.port})}'), { Box }, { properties: { 'bw.port': 'hunter2' } });
  t.strictSame(brief(problems), [
    "BW_INVALID_VALUE 2: Bean 'box': The type 'int' needs a whole number, but is given '${bw.port}'.",
  ]);
  t.strictSame(
    await argsOf(box('${bw.a}'), { Box }, { properties: { 'bw.a': '#{int(1)}' } }),
    ['#{int(1)}'],
    'a supplied value is text',
  );
  t.strictSame(await argsOf(box('${:#}{int(1)}'), { Box }), ['#{int(1)}']);
});

t.test("an untyped 'false' in an options object is warned of", async (t) => {
  const warningsOf = async (config, properties) => brief((await load(config, { Box }, { properties })).warnings);
  const yaml = (options) => `beans: { box: { class: Box, args: [${options}] } }`;
  t.strictSame(await warningsOf(yaml("{ ssl: '${bw.ssl:false}' }")), [
    "BW_INVALID_VALUE 1: Bean 'box': 'false' reaches the option 'ssl' as text, which JavaScript takes for true. / Write '#{boolean(${bw.ssl:false})}', or '#{string(${bw.ssl:false})}' if text is meant.",
  ]);
  const props = '<props><prop key="ssl">false</prop></props>';
  for (const [config, count, properties] of [
    [yaml("{ ssl: '${bw.ssl:false}' }"), 1, { 'bw.ssl': 'true' }],
    [yaml("{ a: [{ ssl: '${bw.ssl}' }] }"), 1, { 'bw.ssl': 'FALSE' }],
    [yaml("{ class: Box, properties: { options: { ssl: '${bw.ssl:false}' } } }"), 1],
    ["beans: { options: { props: { ssl: '${bw.ssl:false}' } } }", 1],
    [`<bean class="Box"><constructor-arg>${props}</constructor-arg></bean>`, 1],
    [`<bean class="Box"><property name="settings">${props}</property></bean>`, 0],
    [
      yaml(
        "{ a: false, b: 'false', c: '${bw.c:true}', d: 'ssl=${bw.d:false}', e: { value: '${bw.e:false}', type: string } }",
      ),
      0,
    ],
  ]) {
    t.equal((await warningsOf(config, properties)).length, count, config);
  }
});

t.test('a placeholder that is needed before its properties are read is warned of, if they differ', async (t) => {
  const files = {
    'a.properties': 'bw.kind=live\nbw.same=stub\nspring.profiles.active=prod',
    'props.xml': xml('<context:property-placeholder location="a.properties"/>'),
    'stub.xml': xml(''),
    'stub.env': '',
  };
  const warningsOf = async (early, options) =>
    brief((await load(`${early}\n<import resource="props.xml"/>`, {}, { files, profiles: [], ...options })).warnings);
  t.strictSame(await warningsOf('<import resource="${bw.kind:stub}.xml"/>'), [
    "BW_PLACEHOLDER_DOUBT 2: '${bw.kind:stub}' is 'stub' here, but 'live' in properties that are only read later. / Declare those before this, or set the key in the environment or the 'properties' option.",
  ]);
  for (const early of [
    '<beans profile="${bw.kind:stub}"/>',
    '<context:property-placeholder location="${bw.kind:stub}.env"/>',
  ])
    t.match(await warningsOf(early), ["'stub' here, but 'live'"], early);
  t.strictSame(
    await warningsOf('<import resource="${bw.same:stub}.xml"/><import resource="${bw.none:stub}.xml"/>'),
    [],
  );
  t.strictSame(await warningsOf('<import resource="${bw.kind:live}.xml"/>', { properties: { 'bw.kind': 'stub' } }), []);
  t.match(await warningsOf('<beans profile="prod"/>', { profiles: undefined }), [
    "sets 'spring.profiles.active', but that comes too late",
  ]);
});

class Settings {
  #name = 'shop';
  port = 80;
  nothing = null;
  db = { hosts: new Map([['main', 'db1']]) };
  getName() {
    return this.#name;
  }
  isOpen() {
    return true;
  }
}

t.test('a path reads a property of a bean', async (t) => {
  const values = [
    '#{s.port}',
    '#{ s.name }',
    '#{s.open}',
    '#{s.db.hosts.main}',
    '#{s.nothing}',
    '//#{s.name}#{s.nothing}:#{s.port}',
    '${bw.a:#{s.port}}',
    '#{${bw.b:s}.port}',
    '#{s}',
  ];
  const ctx = await load(
    `<bean id="box" class="Box">${values.map((value) => `<constructor-arg value="${value}"/>`).join('')}
       <constructor-arg><value type="int">1#{s.port}</value></constructor-arg></bean>
     <bean id="s" class="Settings"/>`,
    { Box, Settings },
  );
  t.strictSame(ctx.getBean('box').args, [80, 'shop', true, 'db1', null, '//shop:80', 80, 80, ctx.getBean('s'), 180]);
});

t.test('a path that leads nowhere is refused, and so is an expression that is not in a value', async (t) => {
  const refused = async (value, attributes = '') =>
    brief(
      (
        await refusal(`<bean class="Box" c:_0="${value}" ${attributes}/><bean id="s" class="Settings"/>`, {
          Box,
          Settings,
        })
      ).problems,
    );
  t.match(await refused('#{ss.port}', 'lazy-init="true"'), [/^BW_UNKNOWN_BEAN 2: /]);
  t.match(await refused('#{s.prot}'), [/^BW_UNKNOWN_PROPERTY 2: .*'s.prot' cannot be read.*Did you mean 'port'/]);
  t.match(await refused('#{s.nothing.a}'), [/'nothing' is null/]);
  t.match(await refused('#{int(#{s.port})}'), [/^BW_UNSUPPORTED 2: /]);
  t.match(await refused('', 'scope="#{s.name}"'), [/^BW_UNSUPPORTED 2: .* not supported here/]);
});
