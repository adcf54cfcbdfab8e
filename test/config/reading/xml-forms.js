import t from 'tap';
import { toProblem } from '../../../dist/problems.js';
import { beans, documentOf, problemsOf, read, SPRING, times, valueOf, xmlValue } from './read.js';

const BEAN = '<bean id="a" class="A"/>';

t.test('the ways in which real files start', async (t) => {
  const XSI = 'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"';
  for (const [form, text] of Object.entries({
    'namespaces that are never used': beans(BEAN, `xmlns:jee="${SPRING}jee"`),
    'another prefix': `<b:beans xmlns:b="${SPRING}beans"><b:bean id="a" class="A"/></b:beans>`,
    'a DTD': `<?xml version="1.0"?>\n<!DOCTYPE beans PUBLIC "-//SPRING//DTD BEAN//EN"\n "beans.dtd">\n<beans>${BEAN}</beans>`,
    'schema locations': beans(BEAN, `${XSI} xsi:schemaLocation="${SPRING}beans https://example.invalid/b-2.5.xsd"`),
    'commented-out markup': `<!-- <beans> -->${beans(`<!-- <tx:advice> -- & -->${BEAN}<!--<bean/>-->`)}<!-- </x> -->`,
    'processing instructions': `<?xml-stylesheet href="a>b"?>${beans(`<?a?>${BEAN}<?b <bean/> '?>`)}`,
    'white space in tags': beans(`<bean\n\tid = "a"\tclass\n=\n' A ' ></bean\n>`),
  })) {
    t.strictSame(documentOf(text), { beans: { a: { class: 'A' } } }, form);
  }
});

t.test('names go by their namespace, wherever it is declared', async (t) => {
  const text = `<beans xmlns:aop="urn:other"><bean id="a" q:size="1" xmlns:q="${SPRING}p"/>
    <config xmlns="${SPRING}aop"><advisor advice-ref="a" pointcut-ref="b"/></config></beans>`;
  t.strictSame(documentOf(text), {
    beans: { a: { properties: { size: '1' } } },
    aop: { advisors: [{ adviceRef: 'a', pointcutRef: 'b' }] },
  });
});

t.test('values', async (t) => {
  for (const [xml, value] of [
    ['<value>007</value>', '007'],
    ['<value>\n  padded\n</value>', '\n  padded\n'],
    ['<value/>', ''],
    ['<value type="int">7</value>', { value: '7', type: 'int' }],
    ['<value>a<![CDATA[ <b>&amp; ]]><!-- no -->c</value>', 'a <b>&amp; c'],
    ['<value>&lt;&gt;&amp;lt;&quot;&apos;&#65;&#x1F600;&#13;</value>', '<>&lt;"\'A😀\r'],
    [`<value>${'long '.repeat(5000)}</value>`, 'long '.repeat(5000)],
    ['<description>why</description><null/>', null],
    ['<ref bean=" b "/>', { ref: 'b' }],
    ['<ref local="b"/>', { ref: 'b' }],
    ['<ref parent="b"/>', { parentRef: 'b' }],
    ['<list><idref bean="b"/><idref local="c"/></list>', [{ idref: 'b' }, { idref: 'c' }]],
    ['<array><value>b</value><list/></array>', ['b', []]],
    ['<set merge="true" value-type="int"/>', { merge: true, valueType: 'int', set: [] }],
    ['<props><prop key="k"> v </prop></props>', { props: { k: 'v' } }],
    ['<map><entry key="k" value-ref="b"/></map>', { map: { k: { ref: 'b' } } }],
    ['<map><entry><key><ref bean="b"/></key><null/></entry></map>', { map: [{ key: { ref: 'b' }, value: null }] }],
    ['<bean class="a.Outer$Inner"/>', { class: 'a.Outer$Inner' }],
    ['<bean parent="b"/>', { bean: { parent: 'b' } }],
    ['<util:list id="l"/>', { bean: { id: 'l', list: [] } }],
  ]) {
    t.strictSame(valueOf(xmlValue(xml)), value, xml.slice(0, 70));
  }
});

t.test('beans', async (t) => {
  for (const [attributes, content, bean] of [
    ['singleton="false" dependency-check="none" lazy-init="default"', '', { scope: 'prototype' }],
    ['name="b, c;d" depends-on="e f" parent=""', '', { aliases: ['b', 'c', 'd'], dependsOn: ['e', 'f'] }],
    ['init-method="" primary="true" autowire="byName"', '', { initMethod: '', primary: true, autowire: 'byName' }],
    ['p:interceptor-names="b,\n\tc&#10;"', '', { properties: { interceptorNames: 'b,  c\n' } }],
    ['p:interceptorNames-ref="names"', '', { properties: { interceptorNames: { ref: 'names' } } }],
    ['', '<property name="interceptorNames" value="b"/>', { properties: { interceptorNames: 'b' } }],
    ['c:_1="b" c:size-ref="c"', '', { args: { 1: 'b', size: { ref: 'c' } } }],
    [
      '',
      '<constructor-arg type="int" value="1"/><constructor-arg index="0" type="B" ref="b"/>',
      { args: [{ value: '1', type: 'int' }, { argument: { index: 0, type: 'B', value: { ref: 'b' } } }] },
    ],
    ['', '<aop:scoped-proxy/>', { scopedProxy: true }],
    ['', '<aop:scoped-proxy proxy-target-class="false"/>', { scopedProxy: { proxyTargetClass: false } }],
  ]) {
    const document = documentOf(beans(`<bean id="a.b-c" ${attributes}>${content}</bean>`));
    t.strictSame(document, { beans: { 'a.b-c': bean } }, JSON.stringify(attributes + content));
  }
});

t.test('the children of <beans> go into sections', async (t) => {
  const content = `<import resource="base.xml"/>
    <context:property-placeholder location="a.properties" ignore-unresolvable="true"/>
    <context:annotation-config/>
    <context:component-scan base-package="app">
      <context:include-filter type="regex" expression=".*Dao"/>
      <context:exclude-filter type="annotation" expression="app.Off"/>
    </context:component-scan>
    <aop:aspectj-autoproxy><aop:include name="log.*"/></aop:aspectj-autoproxy>
    <util:list id="names"><value>a</value></util:list>
    <alias name="names" alias="all"/>
    <aop:config proxy-target-class="\${classes}">
      <aop:pointcut id="p" expression="bean(a) &amp;&amp; args(x)"/>
      <aop:aspect ref="log" order="-1">
        <aop:after-throwing method="failed" pointcut-ref="p" throwing="error"/>
        <aop:declare-parents types-matching="app.*+" implement-interface="app.I" default-impl="app.C"/>
      </aop:aspect>
    </aop:config>`;
  const defaults =
    'default-lazy-init="true" default-autowire="byType" default-init-method="i" default-destroy-method="d"';
  t.strictSame(documentOf(beans(content, defaults)), {
    defaults: { lazyInit: true, autowire: 'byType', initMethod: 'i', destroyMethod: 'd' },
    imports: ['base.xml'],
    propertyPlaceholder: { location: 'a.properties', ignoreUnresolvable: true },
    annotationConfig: true,
    componentScan: {
      basePackage: 'app',
      include: [{ type: 'regex', expression: '.*Dao' }],
      exclude: [{ type: 'annotation', expression: 'app.Off' }],
    },
    beans: { names: { list: ['a'] } },
    aliases: { all: 'names' },
    aspectjAutoproxy: { include: ['log.*'] },
    aop: {
      proxyTargetClass: '${classes}',
      pointcuts: { p: 'bean(a) && args(x)' },
      aspects: [
        {
          ref: 'log',
          order: -1,
          advice: [{ afterThrowing: 'failed', pointcutRef: 'p', throwing: 'error' }],
          declareParents: [{ typesMatching: 'app.*+', implementInterface: 'app.I', defaultImpl: 'app.C' }],
        },
      ],
    },
  });
});

t.test('where order matters or an id is lacking, they stay in a list', async (t) => {
  const content = `${BEAN}<import resource="b.xml"/><aop:config/><bean class="B"/><beans profile="dev">${BEAN}</beans>`;
  t.strictSame(documentOf(beans(content)).beans, [
    { id: 'a', class: 'A' },
    { import: 'b.xml' },
    { aop: {} },
    { class: 'B' },
    { profile: 'dev', beans: { a: { class: 'A' } } },
  ]);
});

t.test("the names of Object's members are ordinary names", async (t) => {
  for (const name of ['__proto__', 'constructor', 'toString']) {
    const bean = `<bean id="${name}" c:${name}="1"><property name="${name}"><props><prop key="${name}">2</prop></props></property></bean>`;
    const json = '{"beans":{"N":{"args":{"N":"1"},"properties":{"N":{"props":{"N":"2"}}}}},"aliases":{"N":"a"}}';
    const wanted = json.replaceAll('N', name);
    t.equal(JSON.stringify(documentOf(beans(`${bean}<alias name="a" alias="${name}"/>`))), wanted);
    t.equal(JSON.stringify(documentOf(wanted)), wanted);
    t.match(problemsOf(beans(`<${name}/>`)), [`BW_SCHEMA 2:1 <${name}> is not allowed in <beans>.`]);
  }
  t.strictSame(Object.keys(Object.prototype), []);
});

t.test('a long file keeps its order and its places', async (t) => {
  const ids = times(2000, (index) => String(2000 - index));
  const lines = ids.map((id) => `<bean id="${id}"><!-- a note --><property name="x" value="${id}"/></bean>`);
  const { document, positions, findings } = read(beans(`${lines.join('\n')}\nstray`));
  const placeOf = (id) => toProblem({ place: positions.ofValue(document.beans[id].properties, 'x') }).line;
  t.equal(positions.keysOf(document.beans).join(), ids.join());
  t.equal(ids.map(placeOf).join(), times(2000, (index) => index + 2).join());
  t.match(findings.map(toProblem), [{ line: 2002, message: "The text 'stray' is not allowed in <beans>." }]);
});
