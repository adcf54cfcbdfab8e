import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { loadContext, readConfig } from 'beanweave';
import t from 'tap';
import { project, xml } from '../../support/project.js';
import { Box, brief, load, logged, refusal } from './support.js';

const box = (id, value) => `<bean id="${id}" class="Box" c:_0="${value}"/>`;
const valuesOf = (ctx) =>
  Object.fromEntries(Array.from(ctx.getBeansOfType(Box), ([name, { args }]) => [name, args[0]]));

function withEnv(t, variables) {
  Object.assign(process.env, variables);
  t.teardown(() => Object.keys(variables).forEach((name) => delete process.env[name]));
}

t.test('imports are relative, on the class path or by wildcard, in either format, and the later wins', async (t) => {
  const folder = project({
    'app/aop.xml': xml(
      `${box('a', 'first')}<import resource="parts/*.yaml"/><import resource="classpath:shared.xml"/><import resource="*.xml"/>`,
    ),
    'app/parts/1.yaml': 'beans: { a: { class: Box, args: [one] }, b: { class: Box, args: [one] } }',
    'app/parts/2.yaml': 'beans: { b: { class: Box, args: [two] } }',
    'lib/shared.xml': xml(box('c', 'shared') + box('d', 'shared')),
    'site.yaml': 'beans: { d: { class: Box, args: [site] } }',
  });
  const files = [pathToFileURL(join(folder, 'app/aop.xml')), join(folder, 'site.yaml')];
  const ctx = await loadContext(files, { classes: { Box }, classPath: [join(folder, 'lib')] });
  t.strictSame(valuesOf(ctx), { a: 'one', b: 'two', c: 'shared', d: 'site' });
});

t.test(
  'a file that is imported twice does not double its advice, and a ladder of such imports stays small',
  async (t) => {
    const { log, classes } = logged();
    const files = {
      '40.xml': xml(
        '<bean id="part" class="Part"/><bean id="spy" class="Spy"/><aop:config><aop:advisor advice-ref="spy" pointcut="bean(part)"/></aop:config>',
      ),
    };
    for (let at = 0; at < 40; at++) files[`${at}.xml`] = xml(`<import resource="${at + 1}.xml"/>`.repeat(2));
    (await load('<import resource="0.xml"/>', classes, { files })).getBean('part').work();
    t.strictSame(log, ['spy work']);
  },
);

t.test('an import that is missing, circular or on a network is the only problem reported', async (t) => {
  const user = '<bean class="Box" c:_0-ref="imported"/>';
  const files = { 'base.xml': xml('<import resource="aop.xml"/><bean id="imported" class="Box"/>') };
  t.match(await refusal(`<import resource="bsae.xml"/>${user}`, { Box }, { files }), {
    code: 'BW_FILE_UNREADABLE',
    message: "Did you mean 'base.xml'?",
  });
  t.match(await refusal(`<import resource="base.xml"/>${user}`, { Box }, { files }), {
    code: 'BW_IMPORT_CYCLE',
    text: 'aop.xml -> base.xml -> aop.xml',
  });
  t.equal((await refusal(`<import resource="https://example.invalid/a.xml"/>${user}`, { Box })).code, 'BW_UNSUPPORTED');
  t.match((await load('<import resource="none/*.xml"/>')).warnings, [{ code: 'BW_NOTHING_MATCHED', line: 2 }]);
});

t.test('profiles come from the option, or else the environment', async (t) => {
  const config = `<beans profile="default">${box('a', 'default')}</beans><beans profile="prod">${box('a', 'prod')}<beans profile="!eu">${box('b', 'us')}</beans></beans>`;
  t.strictSame(valuesOf(await load(config, { Box })), { a: 'default' });
  withEnv(t, { SPRING_PROFILES_ACTIVE: 'prod,eu' });
  t.strictSame(valuesOf(await load(config, { Box })), { a: 'prod' });
  t.strictSame(valuesOf(await load(config, { Box }, { profiles: ['prod'] })), { a: 'prod', b: 'us' });
});

t.test('a placeholder takes the option, then the environment, then the files', async (t) => {
  withEnv(t, { BW_ONE: 'environment', BW_TWO: '${not.filled}' });
  const files = {
    'a.properties': 'bw.one=file\nbw.two=file\nbw.three = caf\\u00e9 \\\n  ${bw.four}\nbw.four=first\nwhich=five',
    'b.env': 'BW_FIVE="from env file"\n',
    'c.yaml': 'bw: { four: later, six: 1.10, seven: [a, b] }',
  };
  const keys = [
    '${bw.one}',
    '${bw.two}',
    '${bw.three}',
    '${bw.${which}}',
    '${bw.six}',
    '${bw.seven}',
    '${bw.none:a:{b}}',
    '${:$}{x}',
  ];
  const ctx = await load(
    `<context:property-placeholder location="a.properties,b.env,c.yaml"/>${keys.map((key, at) => box(`b${at}`, key)).join('')}`,
    { Box },
    { files, properties: { bw: { one: 'option' } } },
  );
  t.strictSame(Object.values(valuesOf(ctx)), [
    'option',
    '${not.filled}',
    'café later',
    'from env file',
    '1.10',
    'a,b',
    'a:{b}',
    '${x}',
  ]);
});

t.test('a placeholder configurer may be a bean, and placeholders work in imports, classes and pointcuts', async (t) => {
  const { log, classes } = logged();
  const files = {
    'app.properties': 'file=more\ntype=Part\ncut=bean(part)',
    'more.xml': xml('<bean id="spy" class="Spy"/>'),
  };
  const ctx = await load(
    `<bean class="org.springframework.beans.factory.config.PropertyPlaceholderConfigurer"><property name="locations"><list><value>classpath:app.properties</value></list></property></bean>
     <import resource="\${file}.xml"/><bean id="part" class="\${type}"/><aop:config><aop:advisor advice-ref="spy" pointcut="\${cut}" order="\${order:1}"/></aop:config>`,
    classes,
    { files },
  );
  ctx.getBean('part').work();
  t.strictSame(log, ['spy work']);
});

t.test('placeholders that cannot be filled are refused', async (t) => {
  const doubling = Array.from({ length: 40 }, (_, at) => `k${at}=\${k${at + 1}}\${k${at + 1}}`).join('\n');
  const files = { 'app.properties': `bw.a=\${bw.b}\nbw.b=\${bw.a}\ndb.host=x\n${doubling}\nk40=boom` };
  const values = ['${bw.a}', '${db.hots}', '#{1 +}', '${k0}'];
  const error = await refusal(
    `<context:property-placeholder location="app.properties"/>\n${values.map((value, at) => box(`b${at}`, value)).join('\n')}`,
    { Box },
    { files },
  );
  t.strictSame(brief(error.problems), [
    "BW_PLACEHOLDER_CYCLE 3: Bean 'b0': These placeholders need each other: bw.a -> bw.b -> bw.a.",
    "BW_UNRESOLVED_PLACEHOLDER 4: Bean 'b1': The placeholder 'db.hots' has no value. / Did you mean 'db.host'?",
    "BW_SYNTAX 5: Bean 'b2': Expected a value, but found the end. / This is at column 4 of the expression '1 +'.",
    "BW_LIMIT 6: Bean 'b3': With its placeholders filled, a value is longer than the limit of 4 MiB.",
  ]);
  const unclosed = await load(box('a', '${open'), { Box });
  t.match([valuesOf(unclosed), unclosed.warnings], [{ a: '${open' }, [{ code: 'BW_UNRESOLVED_PLACEHOLDER' }]]);
});

t.test('a supplied value shows in no message, wherever it is used', async (t) => {
  class Strict {
    port = 0;
    setUrl(url) {
      throw new Error(`cannot reach ${url}`);
    }
  }
  for (const use of [
    '<bean class="Strict" p:port="${key}"/>',
    '<bean class="Strict" p:url="db://${key}@host"/>',
    '<bean class="Strict" p:x-ref="${key}"/>',
    '<bean class="Strict" scope="${key}"/>',
    '<bean class="Strict" init-method="${key}"/>',
    '<bean class="Strict" depends-on="${key}"/>',
    '<bean class="a.${key}"/>',
    '<bean class="./${key}.js#X"/>',
    '<import resource="${key}.xml"/>',
    '<bean class="ProxyFactoryBean" p:interceptorNames="${key}"/>',
    '<bean class="RegexpMethodPointcutAdvisor" p:pattern="(${key}"/>',
    '<aop:config><aop:pointcut id="p" expression="${key}"/></aop:config>',
  ]) {
    for (const key of ['hunter2', 'hunter2,swordfish', 'hunter2 swordfish']) {
      const { message, problems } = await refusal(use, { Strict }, { properties: { key } });
      t.notMatch(message + JSON.stringify(problems), /hunter2|swordfish|accepted/, `${key} in ${use}`);
    }
  }
});

t.test(
  'readConfig checks pointcuts, and neither loads a class, follows an import nor fills a placeholder',
  async (t) => {
    const folder = project({
      'good.xml': xml('<import resource="missing.xml"/><bean id="a" class="./missing.js" p:x="${unset}"/>'),
      'bad.yaml': 'aop: { pointcuts: { p: call(* *(..)) } }',
    });
    t.same(await readConfig(join(folder, 'good.xml')), {
      imports: ['missing.xml'],
      beans: { a: { class: './missing.js', properties: { x: '${unset}' } } },
    });
    await t.rejects(readConfig(join(folder, 'bad.yaml')), { code: 'BW_POINTCUT_SYNTAX' });
  },
);

t.test('a file named just .env is read as one, and a bean that is replaced needs no values', async (t) => {
  const files = { '.env': 'export DB_URL="a b" # comment', 'base.xml': xml(box('a', '${unset}')) };
  const config = `<context:property-placeholder location=".env"/><import resource="base.xml"/>${box('a', '${db.url}')}${box('b', '${unset}')}`;
  t.strictSame(valuesOf(await load(config, { Box }, { files, overrides: { b: new Box('fake') } })), {
    a: 'a b',
    b: 'fake',
  });
});

t.test('a profile that is an expression is refused', async (t) => {
  t.equal((await refusal('<beans profile="prod &amp; eu"/>')).code, 'BW_UNSUPPORTED');
});

t.test('a supplied word is hidden, but not inside other words', async (t) => {
  const { problems } = await refusal(
    '<bean id="userService" class="Box" c:_0="${name}" init-method="${name}"/>',
    { Box },
    { properties: { name: 'user' } },
  );
  t.strictSame(brief(problems), [
    "BW_UNKNOWN_METHOD 2: Bean 'userService' has the init-method '${name}', but there is no such method.",
  ]);
});

t.test('long double-quoted YAML text is read, unless it also has escapes', async (t) => {
  const long = 'x '.repeat(2 ** 21 + 1);
  t.ok(valuesOf(await load(`beans: { a: { class: Box, args: ["${long}"] } }`, { Box })).a === long);
  t.equal((await refusal(`beans: { a: { class: Box, args: ["${long}\\n"] } }`, { Box })).code, 'BW_LIMIT');
});
