// Spring's and Java's names for annotations, classes and types mean their counterparts here.
import { join } from 'node:path';
import t from 'tap';
import { annotate, defineAnnotation, loadContext } from 'beanweave';
import { Controller, Repository } from 'beanweave/decorators';
import { bean, errorOf } from '../../support/beans.js';
import { project, xml } from '../../support/project.js';

const Plain = bean({ find: () => 'plain' }).class;
const Guard = bean({ invoke: () => 'guarded' }).class;

function marked(decorator, ...member) {
  const type = bean({ find: () => 'plain' }).class;
  annotate(type, ...member, decorator);
  return type;
}

function load(body, classes, files) {
  const folder = project({ 'beans.xml': xml(body), ...files });
  return loadContext(join(folder, 'beans.xml'), { classes, strict: true });
}

async function answers(Marked, pointcut, more = '', classes = {}) {
  const ctx = await load(
    `<bean id="marked" class="app.Marked"/><bean id="plain" class="app.Plain"/><bean id="guard" class="app.Guard"/>${more}
     <aop:config><aop:advisor advice-ref="guard" ${pointcut}/></aop:config>`,
    { 'app.Marked': Marked, 'app.Plain': Plain, 'app.Guard': Guard, ...classes },
  );
  return `${ctx.getBean('marked').find()} ${ctx.getBean('plain').find()}`;
}

const values = async (items, ...more) =>
  (await load(`<util:list id="values">${items}</util:list>`, ...more)).getBean('values');

t.test("Spring's annotations in a pointcut mean the decorators", async (t) => {
  for (const [decorator, pointcut] of [
    [Repository(), 'within(@org.springframework.stereotype.Repository *)'],
    [Repository(), 'within(@(org.springframework.stereotype.*) *)'],
    [Controller(), '@within(org.springframework.stereotype.Controller)'],
    [Controller(), '@target(org.springframework.stereotype.Controller)'],
  ])
    t.equal(await answers(marked(decorator), `pointcut="${pointcut}"`), 'guarded plain', pointcut);
});

t.test('a scan finds a Controller, and a filter can leave it out', async (t) => {
  const classes = { 'app.web.Owners': marked(Controller('owners')), 'app.web.Pets': marked(Repository('pets')) };
  const scan = (filter) =>
    load(`<context:component-scan base-package="app.web">${filter}</context:component-scan>`, classes);
  t.ok((await scan('')).containsBean('owners'));
  const filter = '<context:exclude-filter type="annotation" expression="org.springframework.stereotype.Controller"/>';
  t.notOk((await scan(filter)).containsBean('owners'));
});

t.test('checkInherited, in each form of the constructor', async (t) => {
  const Audited = defineAnnotation('names.Audited');
  const OfClass = class extends marked(Audited()) {};
  class OfMethod extends marked(Audited(), 'find') {
    find() {
      return 'plain';
    }
  }
  const arg = (text) => (text ? `<constructor-arg value="${text}"/>` : '<constructor-arg><null/></constructor-arg>');
  for (const [type, attributes, args] of [
    [OfClass, 'c:classAnnotationType="names.Audited" c:checkInherited="true"', []],
    [OfClass, '', ['names.Audited', 'true']],
    [class extends marked(Repository()) {}, '', ['org.springframework.stereotype.Repository', 'true']],
    [OfMethod, '', [null, 'names.Audited', 'true']],
    [OfMethod, 'c:methodAnnotationType="names.Audited" c:checkInherited="true"', []],
  ]) {
    const pointcut = `<bean id="audited" class="AnnotationMatchingPointcut" ${attributes}>${args.map(arg).join('')}</bean>`;
    const answer = (text) => answers(type, 'pointcut-ref="audited"', text, { 'names.Audited': Audited });
    t.equal(await answer(pointcut), 'guarded plain', pointcut);
    const without = await answer(pointcut.replace('true', 'false')).catch(({ code }) => code);
    t.equal(without, type === OfMethod ? 'BW_ADVICE_MISSED' : 'plain plain');
  }
});

t.test("Java's boxes as classes", async (t) => {
  const box = (type, text, more = '') =>
    `<bean class="java.lang.${type}" ${more}><constructor-arg value="${text}"/></bean>`;
  const boxes = [
    box('Integer', '0'),
    box('Long', '5000000000'),
    box('Boolean', 'false'),
    box('Integer', '7', 'factory-method="valueOf"'),
  ];
  t.strictSame(await values(boxes.join('')), [0, 5_000_000_000, false, 7]);
  const ctx = await load(box('Boolean', 'false', 'id="flag"'));
  t.equal(ctx.getBean('flag'), false);
  t.equal((await errorOf(() => values(box('Integer', '1.5')))).code, 'BW_INVALID_VALUE');
});

t.test("an enum as a value's type", async (t) => {
  class Planet {
    static EARTH = new Planet();
  }
  const classes = { 'app.Colour': { RED: 0, 0: 'RED' }, 'app.Planet': Planet };
  const files = { 'size.js': "export const Size = { BIG: 'big' };" };
  const value = (type, text) => `<value type="${type}">${text}</value>`;
  const items =
    value('app.Colour', ' RED ') + value('app.Planet', 'EARTH') + value('./size.js#Size', '${shirt.size:BIG}');
  const [colour, planet, size] = await values(items, classes, files);
  t.strictSame([colour, planet === Planet.EARTH, size], [0, true, 'big']);
  t.match(await errorOf(() => values(value('app.Colour', 'REDD'), classes)), {
    code: 'BW_INVALID_VALUE',
    message: /Did you mean 'RED'/,
  });
  t.match(await errorOf(() => values(value('app.Planet', 'name'), classes)), { code: 'BW_INVALID_VALUE' });
  t.match(await errorOf(() => values(value('app.Absent', 'RED'), classes)), { code: 'BW_CLASS_NOT_FOUND' });
});
