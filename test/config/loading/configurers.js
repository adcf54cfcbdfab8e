// A placeholder configurer is a bean like any other.
import { join } from 'node:path';
import t from 'tap';
import { loadContext } from 'beanweave';
import { errorOf } from '../../support/beans.js';
import { emptyFolder, xml } from '../../support/project.js';

const CLASS = 'class="org.springframework.beans.factory.config.PropertyPlaceholderConfigurer"';
const FILES = {
  'a.properties': 'origin=a\nonlyA=A\nCONFIGURER_BOTH=file\nother=%[origin]!',
  'b.properties': 'origin=b\nonlyB=B',
  'sub/a.properties': 'origin=sub',
  'sub/base.xml': xml(`<bean id="far" abstract="true" ${CLASS} p:location="a.properties"/>`),
};
Object.assign(process.env, { CONFIGURER_BOTH: 'environment', CONFIGURER_THERE: 'environment' });

async function fill(configurers, texts, properties) {
  const list = `<util:list id="values">${texts.map((text) => `<value>${text}</value>`).join('')}</util:list>`;
  const folder = emptyFolder({ ...FILES, 'beans.xml': xml(configurers + list) });
  return (await loadContext(join(folder, 'beans.xml'), { strict: true, properties })).getBean('values').join(' ');
}

const locations = (file, merge = false) =>
  `<property name="locations"><list merge="${merge}"><value>${file}</value></list></property>`;
const inline = (key, merge = false) =>
  `<property name="properties"><props merge="${merge}"><prop key="${key}">inline</prop></props></property>`;
const base = (body = locations('a.properties')) => `<bean id="base" abstract="true" ${CLASS}>${body}</bean>`;
const child = (body = '') => `<bean parent="base">${body}</bean>`;
const of = (file, settings = '') => `<bean ${CLASS} p:location="${file}.properties" ${settings}/>`;
const mode = (name) => `p:systemPropertiesModeName="SYSTEM_PROPERTIES_MODE_${name}"`;

t.test('abstract, parent and merge', async (t) => {
  for (const [name, configurers, expected] of [
    ['an abstract one does nothing', base() + of('b'), 'b - B'],
    ['a child has the files of its parent', base() + child(), 'a A -'],
    ['or its own', base() + child(locations('b.properties')), 'b - B'],
    ['or both', base() + child(locations('b.properties', true)), 'b A B'],
    ['merge with no parent', `<bean ${CLASS}>${locations('b.properties', true)}</bean>`, 'b - B'],
    ['merged entries', base(inline('onlyA')) + child(inline('onlyB', true)), '- inline inline'],
    ['replaced entries', base(inline('onlyA')) + child(inline('onlyB')), '- - inline'],
    ['a parent that comes later', child() + of('b') + base(), 'a A B'],
    ['a grandparent', `<bean parent="middle"/><bean id="middle" abstract="true" parent="base"/>${base()}`, 'a A -'],
    ["a location starts at the parent's file", '<import resource="sub/base.xml"/><bean parent="far"/>', 'sub - -'],
    [
      'an inherited setting',
      base('<property name="ignoreResourceNotFound" value="true"/>') + child(locations('no')),
      '- - -',
    ],
  ])
    t.equal(await fill(configurers, ['${origin:${:-}}', '${onlyA:${:-}}', '${onlyB:${:-}}']), expected, name);
});

t.test('when the environment is asked', async (t) => {
  const texts = ['${CONFIGURER_BOTH}', '${CONFIGURER_THERE:none}'];
  for (const [configurers, expected] of [
    [of('a'), 'environment environment'],
    [of('a', mode('OVERRIDE')), 'environment environment'],
    [of('a', mode('FALLBACK')), 'file environment'],
    [of('a', 'p:systemPropertiesMode="0"'), 'file none'],
    [of('a', `${mode('OVERRIDE')} p:searchSystemEnvironment="false"`), 'file none'],
    [of('b', mode('NEVER')) + of('a', mode('FALLBACK')), 'file environment'],
    ['<context:property-placeholder location="a.properties" system-properties-mode="NEVER"/>', 'file none'],
  ]) {
    t.equal(await fill(configurers, texts), expected, configurers);
    t.equal(await fill(configurers, texts, { CONFIGURER_BOTH: 'option', CONFIGURER_THERE: 'option' }), 'option option');
  }
  t.match(await errorOf(() => fill(of('a', mode('NEVR')), [])), { code: 'BW_INVALID_VALUE', message: /mean 'NEVER'/ });
});

t.test('a prefix and a suffix of its own', async (t) => {
  const square = of('a', 'p:placeholderPrefix="%[" p:placeholderSuffix="]"');
  t.equal(await fill(square, ['%[origin]', '%[no:%[nor:x]]', '%[other]', "#{'%[origin]'.length}"]), 'a x a! 1');
  t.equal(await fill(square, ['${origin}']), '${origin}', 'the usual notation is then plain text');
  t.equal(await fill(of('a', 'p:placeholderPrefix="$a{"') + of('b'), ['$a{origin}', '${origin}']), 'a b');
  t.equal(await fill(of('a', 'p:placeholderPrefix="@" p:placeholderSuffix="@"'), ['@origin@-@onlyA@']), 'a-A');
  t.equal(await fill(of('a', 'p:placeholderPrefix="#{"'), ['#{origin}']), 'a');
  t.equal((await errorOf(() => fill(square, ['%[absent]']))).code, 'BW_UNRESOLVED_PLACEHOLDER');
  t.equal((await errorOf(() => fill(of('a', 'p:placeholderPrefix=""'), []))).code, 'BW_INVALID_VALUE');
});

t.test('a later configurer of the same id replaces the earlier one', async (t) => {
  const texts = ['${origin}', '${onlyA:none}'];
  t.equal(await fill(`${of('a', 'id="settings"')}<beans>${of('b', 'id="settings"')}</beans>`, texts), 'b none');
  t.equal(await fill(`${of('a', 'id="settings"')}<beans>${of('b', 'id="others"')}</beans>`, texts), 'a A');
});
