import t from 'tap';
import { Box, brief, load, logged, refusal } from './support.js';

const { classes } = logged();

t.test('a problem has its place, its line, the bean and a suggestion, in either format', async (t) => {
  const inXml = await refusal(
    `  <bean id="userAdvice" class="Spy"/>
  <bean id="userProxy" class="ProxyFactoryBean" lazy-init="true">
    <property name="target"><bean class="Part"/></property>
    <property name="interceptorNames">
      <list>
        <value>userAdvise</value>
      </list>
    </property>
  </bean>`,
    classes,
  );
  t.equal(
    inXml.text,
    `aop.xml has 1 problem

1) BW_UNKNOWN_BEAN  aop.xml:7:16
   7 |         <value>userAdvise</value>
     |                ^
   Bean 'userProxy' lists 'userAdvise' in interceptorNames, but no bean has that name.
   Did you mean 'userAdvice'?`,
  );
  t.match(inXml, {
    code: 'BW_UNKNOWN_BEAN',
    problems: [{ line: 7, column: 16, bean: 'userProxy', file: /aop\.xml$/ }],
  });

  const inYaml = await refusal(
    `beans:
  part: { class: Prat }
  user:
    class: Part
    scop: prototype
    args: [{ ref: prat }]
`,
    classes,
  );
  t.equal(inYaml.code, 'BW_INVALID_CONFIG');
  t.equal(
    inYaml.text,
    `aop.yaml has 3 problems

1) BW_CLASS_NOT_FOUND  aop.yaml:2:18
   2 |   part: { class: Prat }
     |                  ^
   Bean 'part': 'Prat' cannot be found.
   Did you mean 'Part'?

2) BW_SCHEMA  aop.yaml:5:5
   5 |     scop: prototype
     |     ^
   Bean 'user': 'scop' is not a key of a bean.
   Did you mean 'scope'?

3) BW_UNKNOWN_BEAN  aop.yaml:6:19
   6 |     args: [{ ref: prat }]
     |                   ^
   Bean 'user' refers to 'prat' in argument 1, but no bean has that name.
   Did you mean 'part'?`,
  );
});

const MISTAKES = [
  [
    '<bean id="a" class="Part" init-method="opne"/>',
    "BW_UNKNOWN_METHOD: Bean 'a' has the init-method 'opne', but there is no such method. / Did you mean 'open'?",
  ],
  [
    '<bean id="b" class="Part" factory-method="make"/>',
    "BW_UNKNOWN_METHOD: Bean 'b' has the factory-method 'make', but 'Part' has no such static method.",
  ],
  [
    '<bean id="c" class="Part" c:neds="1"/>',
    "BW_CONSTRUCTOR_ARGUMENTS: Bean 'c' names the argument 'neds', but the constructor of 'Part' has no such parameter. / Did you mean 'needs'?",
  ],
  [
    '<bean id="d" class="Part" c:_0="1" c:_1="2"/>',
    "BW_CONSTRUCTOR_ARGUMENTS: Bean 'd' gives argument 2, but the constructor of 'Part' has one parameter.",
  ],
  [
    '<bean id="e" class="Box" c:_1="2"/>',
    "BW_CONSTRUCTOR_ARGUMENTS: Bean 'e' leaves out argument 1 of the constructor of 'Box', but gives a later one.",
  ],
  [
    '<bean id="f" class="Part" scope="protoype"/>',
    "BW_UNKNOWN_SCOPE: Bean 'f': No scope is named 'protoype'. / Did you mean 'prototype'?",
  ],
  [
    '<bean id="g"/>',
    "BW_INVALID_DEFINITION: Bean 'g' has no class. / Give it a class, a parent or a factory-bean, or mark it abstract.",
  ],
  [
    '<bean id="h" parent="tempalte"/>',
    "BW_UNKNOWN_BEAN: Bean 'h' has the parent 'tempalte', but no bean has that name. / Did you mean 'template'?",
  ],
  [
    '<bean id="i" class="Box" c:_0-ref="template"/>',
    "BW_ABSTRACT_BEAN: Bean 'i': Bean 'template' is abstract, so it is only a template for others.",
  ],
  [
    '<bean id="j" class="Box" depends-on="ghost"/>',
    "BW_UNKNOWN_BEAN: Bean 'j' depends on 'ghost', but no bean has that name.",
  ],
  ['<alias name="ghost" alias="k"/>', "BW_UNKNOWN_BEAN: The alias 'k' stands for 'ghost', but no bean has that name."],
  [
    '<bean id="l" class="ProxyFactoryBean" p:target="part"/>',
    "BW_INVALID_VALUE: Bean 'l': 'target' needs a bean, but is given 'part'. / To name a bean, use a reference.",
  ],
  [
    '<bean id="m" class="ProxyFactoryBean" p:interceptorNames="spy"/>',
    "BW_PROXY_CONFIG: Bean 'm' has neither a target nor interfaces. 'spy' is listed last, but it has the shape of advice. / Set 'target', 'targetName' or 'targetSource'.",
  ],
  [
    '<bean id="n" class="ProxyFactoryBean" p:targetName="part" p:interceptorNames="part"/>',
    "BW_UNKNOWN_ADVICE: Bean 'n' lists 'part' in interceptorNames, but that bean is neither advice nor an advisor. / Advice has one of the methods invoke, before, afterReturning and afterThrowing.",
  ],
  [
    '<bean id="o" class="RetryInterceptor" p:maxAtempts="2"/>',
    "BW_UNKNOWN_PROPERTY: Bean 'o' sets 'maxAtempts', but RetryInterceptor has no such property. / Did you mean 'maxAttempts'?",
  ],
  [
    '<bean id="p" class="RetryInterceptor" p:jitter="7"/>',
    "BW_INVALID_VALUE: Bean 'p': The 'jitter' of a RetryInterceptor must be a number from 0 to 1.",
  ],
  [
    '<bean id="q" class="./parts.js#Whel"/>',
    "BW_CLASS_NOT_FOUND: Bean 'q': './parts.js#Whel' cannot be loaded. './parts.js' has no export 'Whel'. / Did you mean 'Wheel'?",
  ],
  [
    '<bean id="r" class="java.lang.Character"/>',
    "BW_CLASS_NOT_FOUND: Bean 'r': 'java.lang.Character' cannot be found. / Write the value where it is used, or use a placeholder.",
  ],
  [
    '<bean id="s" class="Box"><constructor-arg><bean class="Box" p:x-ref="ghost"/></constructor-arg></bean>',
    "BW_UNKNOWN_BEAN: An inner bean of 's' refers to 'ghost' in the property 'x', but no bean has that name.",
  ],
  [
    '<aop:config><aop:advisor advice-ref="spi" pointcut="bean(none)"/></aop:config>',
    "BW_UNKNOWN_BEAN: The advisor refers to 'spi', but no bean has that name. / Did you mean 'spy'?",
  ],
  [
    '<aop:config><aop:aspect ref="part"><aop:before method="wrok" pointcut="bean(none)"/></aop:aspect></aop:config>',
    "BW_UNKNOWN_METHOD: Bean 'part': The aspect has no method 'wrok'. / Did you mean 'work'?",
  ],
  [
    '<aop:config><aop:aspect ref="part"><aop:after-returning method="work" returning="valeu" pointcut="bean(none)"/></aop:aspect></aop:config>',
    "BW_ADVICE_BINDING: Bean 'part': The advice method 'work' has no parameter 'valeu'. / Did you mean 'value'?",
  ],
];

t.test('all static problems are reported together, in lazy beans too, and none has an echo', async (t) => {
  const sound = '<bean id="template" abstract="true"/><bean id="part" class="Part"/><bean id="spy" class="Spy"/>';
  const files = { 'parts.js': 'export class Wheel {} export class Axle {}' };
  const error = await refusal([...MISTAKES.map(([line]) => line), sound].join('\n'), classes, {
    files,
    attributes: 'default-lazy-init="true"',
  });
  t.strictSame(
    brief(error.problems),
    MISTAKES.map(([, message], at) => message.replace(':', ` ${at + 2}:`)),
  );
});

t.test('no bean is made while there is a static problem', async (t) => {
  const { log, classes } = logged();
  await refusal(
    '<bean class="Part" init-method="open"/><bean class="Part" lazy-init="true" c:_0-ref="ghost"/>',
    classes,
  );
  t.strictSame(log, []);
});

t.test('an erased interface gets the fix, and a module that throws keeps its cause', async (t) => {
  const files = { 'api.js': 'export {};', 'broken.js': 'throw new RangeError("no database");' };
  for (const name of ['./api.js#Greeter', 'app.Greeter']) {
    const error = await refusal(`<bean class="ProxyFactoryBean" p:proxyInterfaces="${name}"/>`, {}, { files });
    t.match(error, { code: 'BW_CLASS_NOT_FOUND', message: /TypeScript interface, it is erased.*defineInterface/s });
  }
  t.match(await refusal('<bean class="./broken.js"/>', {}, { files }), {
    code: 'BW_CLASS_LOAD_FAILED',
    cause: { message: 'no database' },
  });
});

t.test('a near miss of a real member is assigned, with one warning', async (t) => {
  const ctx = await load('<bean id="spy" class="Spy" scope="prototype" p:lable="x" p:extra="y"/>', { ...classes, Box });
  t.match([ctx.getBean('spy'), ctx.getBean('spy')], [{ lable: 'x', extra: 'y' }, {}]);
  t.strictSame(brief(ctx.warnings), [
    "BW_UNKNOWN_PROPERTY 2: Bean 'spy' sets 'lable', which its class does not have. / Did you mean 'label'?",
  ]);
});

t.test('a warning is an error that says where it is, so a listener can throw it to make it fatal', async (t) => {
  const onWarning = (warning) => {
    throw warning;
  };
  t.match(await refusal('<bean class="Spy" p:lable="x"/>', classes, { onWarning }), {
    name: 'BeanweaveWarning',
    code: 'BW_UNKNOWN_PROPERTY',
    text: /^aop\.xml:2:\d+: Bean 'Spy#0' sets 'lable'/,
  });
});
