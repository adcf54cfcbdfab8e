import t from 'tap';
import { brief, load, refusal } from '../../factorybean/container/support.js';

class Db {
  host = '';
  port = 0;
  pool = { max: 1 };
}
const configurer = (properties, attributes = '') =>
  `<bean class="org.springframework.beans.factory.config.PropertyOverrideConfigurer" ${attributes}><property name="properties">${properties}</property></bean>`;

t.test('overrides replace and add properties, in XML and YAML', async (t) => {
  const files = { 'o.properties': 'base.port=5432\ndb.host=${bw.host:prod}\nmain.pool.max=9\nmy.db.host=#{db.host}' };
  for (const config of [
    `<context:property-override location="o.properties"/><bean id="base" class="Db" abstract="true"/>
     <bean id="db" name="main" parent="base" p:host="local"/><bean id="my.db" class="Db"/>`,
    `propertyOverride: { location: o.properties }
beans: { base: { class: Db, abstract: true }, db: { aliases: [main], parent: base, properties: { host: local } }, my.db: { class: Db } }`,
  ]) {
    const ctx = await load(config, { Db }, { files });
    t.strictSame(
      [{ ...ctx.getBean('db') }, ctx.getBean('my.db').host],
      [{ host: 'prod', port: 5432, pool: { max: 9 } }, 'prod'],
    );
  }
});

t.test('of several configurers the last by order wins, and one reaches behind a scoped proxy', async (t) => {
  const hostAfter = async (configurers) => {
    const ctx = await load(`${configurers}<bean id="db" class="Db" scope="request"><aop:scoped-proxy/></bean>`, { Db });
    return ctx.runInScope('request', () => ctx.getBean('db').host);
  };
  const [a, b] = ['<map><entry key="db.host" value="a"/></map>', '<value>db.host=b</value>'];
  t.equal(await hostAfter(configurer(a) + configurer(b)), 'b');
  t.equal(await hostAfter(configurer(a, 'p:order="2"') + configurer(b, 'p:order="1"')), 'a');
  t.equal(await hostAfter(configurer('<props><prop key="db/host">c</prop></props>', 'p:beanNameSeparator="/"')), 'c');
  t.equal(
    await hostAfter(
      '<context:property-override properties-ref="p"/><util:properties id="p"><prop key="db.host">d</prop></util:properties>',
    ),
    'd',
  );
});

t.test('an override of no bean is refused, unless such keys are to be ignored', async (t) => {
  const config = (attributes) =>
    `<bean id="database" class="Db"/>\n${configurer('<value>databse.host=a\nhost=b</value>', attributes)}`;
  t.match(brief((await refusal(config(), { Db })).problems), [
    "BW_UNKNOWN_BEAN 3: The override 'databse.host' names no property of a bean. / Did you mean 'database'?",
    "BW_UNKNOWN_BEAN 3: The override 'host' names no property of a bean.",
  ]);
  t.equal((await load(config('p:ignoreInvalidKeys="true"'), { Db })).getBean('database').host, '');
});
