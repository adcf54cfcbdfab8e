import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { inspect } from 'node:util';
import { loadContext, readConfig } from 'beanweave';
import fc from 'fast-check';
import t from 'tap';
import { stringify } from 'yaml';
import { project, xml } from '../../support/project.js';
import { Box, load, logged } from './support.js';

const escaped = (text) => text.replace(/[&<>"\t\n]/g, (sign) => `&#${sign.charCodeAt(0)};`);
const text = fc.oneof(
  fc.constantFrom('', ' a ', '007', 'true', 'null', '~', '1e3', 'a: b', '<&>', '"\'', 'é😀', 'x\ny'),
  fc.string({ maxLength: 8 }).filter((each) => !/[$#]\{/.test(each)),
);
const key = fc.constantFrom('a', 'b', '0', 'ref', 'class', '__proto__');

/** Each value is written out in both formats. `count` beans come before it. */
const valuesAmong = (count) =>
  fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      text.map((each) => ({ xml: `<value>${escaped(each)}</value>`, yaml: each })),
      fc.constant({ xml: '<null/>', yaml: null }),
      fc.integer().map((each) => ({ xml: `<value type="int">${each}</value>`, yaml: each })),
      ...(count > 0 ? [fc.nat(count - 1).map((at) => ({ xml: `<ref bean="b${at}"/>`, yaml: { ref: `b${at}` } }))] : []),
      fc.tuple(fc.constantFrom('list', 'set'), fc.array(tie('value'), { maxLength: 3 })).map(([kind, items]) => ({
        xml: `<${kind}>${items.map((item) => item.xml).join('')}</${kind}>`,
        yaml: { [kind]: items.map((item) => item.yaml) },
      })),
      tie('entries').map((entries) => ({
        xml: `<map>${entries.map(([name, item]) => `<entry key="${name}">${item.xml}</entry>`).join('')}</map>`,
        yaml: { map: new Map(entries.map(([name, item]) => [name, item.yaml])) },
      })),
      tie('bean').map((bean) => ({ xml: `<bean class="Box">${bean.xml}</bean>`, yaml: bean.yaml })),
    ),
    entries: fc.uniqueArray(fc.tuple(key, tie('value')), { maxLength: 3, selector: ([name]) => name }),
    bean: fc.tuple(fc.array(tie('value'), { maxLength: 2 }), tie('entries')).map(([args, properties]) => ({
      xml: [
        ...args.map((arg) => `<constructor-arg>${arg.xml}</constructor-arg>`),
        ...properties.map(([name, item]) => `<property name="${name}">${item.xml}</property>`),
      ].join(''),
      yaml: {
        class: 'Box',
        args: args.map((arg) => arg.yaml),
        properties: new Map(properties.map(([name, item]) => [name, item.yaml])),
      },
    })),
  }));

t.test('a random context gives the same beans written as XML and as YAML', async (t) => {
  const scope = fc.constantFrom('singleton', 'prototype');
  const contexts = fc.tuple(...[0, 1, 2, 3].map((count) => fc.tuple(valuesAmong(count).bean, scope)));
  const shown = async (config) => inspect((await load(config, { Box })).getBeansOfType(Box), { depth: null });
  const property = fc.asyncProperty(contexts, async (beans) => {
    const inXml = await shown(
      beans.map(([bean, scope], at) => `<bean id="b${at}" class="Box" scope="${scope}">${bean.xml}</bean>`).join('\n'),
    );
    const inYaml = await shown(
      stringify({ beans: Object.fromEntries(beans.map(([bean, scope], at) => [`b${at}`, { ...bean.yaml, scope }])) }),
    );
    assert.equal(inYaml, inXml);
  });
  await t.resolves(fc.assert(property, { seed: 3, numRuns: 100 }));
});

const SOUND_XML =
  xml(`<context:property-placeholder properties-ref="settings"/><util:properties id="settings"><prop key="n">3</prop></util:properties>
<bean id="spy" class="Spy" p:order="\${n}"/><bean id="base" abstract="true" class="Part" init-method="open"/>
<bean id="part" name="alias" parent="base" scope="prototype"><constructor-arg index="0"><list><ref bean="spy"/><idref bean="pool"/></list></constructor-arg></bean>
<bean id="pool" class="CommonsPool2TargetSource" p:targetBeanName="part" p:maxSize="2"/>
<bean id="proxy" class="ProxyFactoryBean" p:targetSource-ref="pool" p:interceptorNames="sp*,named"/>
<bean id="named" class="RegexpMethodPointcutAdvisor" p:advice-ref="spy" p:pattern=".*work"/>
<bean id="caller" class="Part" scope="request"><aop:scoped-proxy/></bean><bean id="audit" class="Part" depends-on="spy"/>
<aop:config proxy-target-class="true"><aop:pointcut id="all" expression="execution(* work(..))"/><aop:advisor advice-ref="spy" pointcut-ref="all" order="1"/>
<aop:aspect ref="audit"><aop:after-returning method="work" returning="value" pointcut="bean(part)"/></aop:aspect></aop:config>`);

t.test('a damaged configuration either loads or gets a coded error', async (t) => {
  const { classes } = logged();
  const file = join(project({ 'sound.xml': SOUND_XML }), 'sound.xml');
  for (const [extension, sound] of [
    ['xml', SOUND_XML],
    ['yaml', stringify(await readConfig(file))],
  ]) {
    const pieces = sound.split(/([\w*${}.-]+)/);
    const place = fc.nat(pieces.length - 1);
    const word = place.map((at) => Math.min(at | 1, pieces.length - 2));
    const damage = fc.oneof(
      fc.tuple(
        word,
        word.map((at) => pieces[at]),
      ),
      fc.tuple(
        word,
        word.map((at) => pieces[at]),
      ),
      fc.tuple(place, fc.constantFrom('', '&', 'null', '[]', '{}', '-1', '<', '${')),
    );
    const property = fc.asyncProperty(fc.array(damage, { minLength: 1, maxLength: 2 }), async (changes) => {
      const damaged = Object.assign([...pieces], Object.fromEntries(changes)).join('');
      writeFileSync(`${file}.${extension}`, damaged);
      try {
        const ctx = await loadContext(`${file}.${extension}`, { classes, onWarning() {} });
        ctx.getBean('proxy');
        await ctx.close();
      } catch (error) {
        assert.match(String(error.code), /^BW_/, `${error.stack}\n${damaged}`);
        // None of these classes throws, so this would be a fault of the container's, dressed up as the bean's.
        assert.doesNotMatch(error.message, /BW_BEAN_CREATION/, `${error.cause?.stack}\n${damaged}`);
      }
    });
    await t.resolves(fc.assert(property, { seed: 11, numRuns: 400 }), extension);
  }
});
