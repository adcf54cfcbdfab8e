// A block whose profile is off may hold anything.
import { join } from 'node:path';
import t from 'tap';
import { loadContext, readConfig } from 'beanweave';
import { errorOf } from '../../support/beans.js';
import { command, emptyFolder, node, xml } from '../../support/project.js';

const LOOKUP = '<jee:jndi-lookup xmlns:jee="http://www.springframework.org/schema/jee" id="store" jndi-name="store"/>';
const inXml = (body, after = '') =>
  xml(`<bean id="store" class="java.util.HashMap"/>\n<beans profile="server">${body}</beans>${after}`);
const inYaml = (keys) => `beans:\n  - { id: store, class: java.util.HashMap }\n  - { profile: server, ${keys} }`;
const fileOf = (text) => join(emptyFolder({ config: text }), 'config');

for (const [text, code] of [
  [inXml(LOOKUP), 'BW_UNSUPPORTED'],
  [inXml(`<beans>${LOOKUP}</beans>`), 'BW_UNSUPPORTED'],
  [inXml('<bean id="a" class="Map" colour="red"/>'), 'BW_SCHEMA'],
  [inXml('<aop:config><aop:pointcut id="p" expression="execution("/></aop:config>'), 'BW_POINTCUT_SYNTAX'],
  [inYaml('jndi: { name: store }'), 'BW_SCHEMA'],
  [inYaml('beans: { a: { class: Map, properties: { b: { rfe: store } } } }'), 'BW_SCHEMA'],
]) {
  t.test(text.split('\n')[2], async (t) => {
    const file = fileOf(text);
    const document = await readConfig(file);
    for (const config of [file, document]) {
      t.type((await loadContext(config, { profiles: ['local'], strict: true })).getBean('store'), Map);
      t.match((await errorOf(() => loadContext(config, { profiles: ['server'] }))).message, code);
    }
    t.match((await errorOf(() => loadContext(file, { profiles: ['server'] }))).problems, [{ line: 3 }]);
  });
}

t.test('what lies outside the block, or in its profile, is refused', async (t) => {
  t.equal((await errorOf(() => readConfig(fileOf(inXml('', LOOKUP))))).code, 'BW_UNSUPPORTED');
  t.equal((await errorOf(() => loadContext({ beans: [{ profile: ['server', 5], beans: {} }] }))).code, 'BW_SCHEMA');
  const shared = `${inYaml('beans: { a: &a { class: Map, colour: red } }')}\n  - { beans: { b: *a } }`;
  t.equal((await errorOf(() => loadContext(fileOf(shared)))).code, 'BW_SCHEMA');
});

t.test('validate names the profile, and convert does not drop the block', async (t) => {
  const folder = emptyFolder({ 'beans.xml': inXml(LOOKUP) });
  const [validated, converted] = await Promise.all([
    node(folder, command, 'validate', 'beans.xml', '--strict'),
    node(folder, command, 'convert', 'beans.xml'),
  ]);
  t.match(validated, { status: 0, stdout: /Not checked, .*'server' \(which has at least 1 problem\)/ });
  t.match(converted, { status: 1, stderr: /BW_UNSUPPORTED/ });
});
