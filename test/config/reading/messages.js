import t from 'tap';
import { beans, messageOf, read } from './read.js';

const XML = beans(`<bean id="users" class="app.Users" scop="prototype">
  <property name="pageSize" value="20"/>
  <property name="repository"/>
</bean>
<mvc:resources id="transactions"/>
<bean id="clock" class="app.Clock"/>`);

const YAML = `beans:
  users:
    class: app.Users
    scop: prototype
    properties:
      pageSize: 20
      repository: { ref: }
  transactions: app.Transactions
  clock: { class: app.Clock }
`;

t.test('all problems of an XML file come together', async (t) => {
  t.equal(
    messageOf(read(XML)),
    `aop.xml has 3 problems

1) BW_SCHEMA  aop.xml:2:36
   2 | <bean id="users" class="app.Users" scop="prototype">
     |                                    ^
   Bean 'users': <bean scop=...> is not a known attribute.
   Did you mean 'scope'?

2) BW_SCHEMA  aop.xml:4:3
   4 |   <property name="repository"/>
     |   ^
   Bean 'users': <property> needs a value: the attribute 'value' or 'ref', or an element inside it.

3) BW_UNSUPPORTED  aop.xml:6:1
   6 | <mvc:resources id="transactions"/>
     | ^
   <mvc:resources> is not supported, nor is anything else in the namespace 'http://www.springframework.org/schema/mvc'.
   Set up routes in your web framework, and take their handlers from the context.`,
  );
});

t.test('all problems of a YAML file come together', async (t) => {
  t.equal(
    messageOf(read(YAML)),
    `aop.yaml has 3 problems

1) BW_SCHEMA  aop.yaml:4:5
   4 |     scop: prototype
     |     ^
   Bean 'users': 'scop' is not a key of a bean.
   Did you mean 'scope'?

2) BW_SCHEMA  aop.yaml:7:26
   7 |       repository: { ref: }
     |                          ^
   Bean 'users': 'ref' must be text, but it is empty.

3) BW_SCHEMA  aop.yaml:8:3
   8 |   transactions: app.Transactions
     |   ^
   Bean 'transactions': Its definition must be a mapping, but it is 'app.Transactions'.
   The shortest one is { class: ./file.js#Name }.`,
  );
});

t.test('a bean with a problem keeps its name and is marked, so that later checks can go on', async (t) => {
  for (const text of [XML, YAML]) {
    const { document, positions } = read(text);
    t.strictSame(
      Object.entries(document.beans).map(([name, bean]) => `${name} ${positions.isDamaged(bean)}`),
      ['users true', 'transactions true', 'clock false'],
    );
  }
});
