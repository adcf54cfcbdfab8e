import * as beanweave from 'beanweave';
import t from 'tap';
import * as unbundled from '../dist/index.js';
import { node, project } from './support/project.js';

const namesIn = (module) => Object.entries(module).map(([key, value]) => [key, value.name]);

t.test('bundling renames no class and no function', async (t) => {
  t.strictSame(namesIn(beanweave), namesIn(unbundled));
});

t.test('an uncaught error opens with one readable statement', async (t) => {
  const folder = project({ 'main.js': "import { loadContext } from 'beanweave';\nawait loadContext('missing.xml');" });
  const { stderr } = await node(folder, 'main.js');
  const [, line] = stderr.split('\n');
  t.match(line, /^\s+[^;]* new BeanweaveError\([^;]*;?$/);
});

/** Prints the parts of the core that a program has loaded. */
const printingParts = (program) => `import { createRequire } from 'node:module';
  import { generatedClasses, generatedConfig, loadContext } from 'beanweave';
  import * as classes from './classes.js';
  ${program}
  const files = Object.keys(createRequire(import.meta.url).cache);
  console.log(files.flatMap((file) => /bundle.(\\w+)-[\\w-]{8}\\.cjs$/.exec(file)?.[1] ?? []).sort().join(' '));`;

const DOCUMENT = {
  beans: { cart: { class: 'Cart' }, audit: { class: 'Audit' } },
  aop: { aspects: [{ ref: 'audit', advice: [{ around: 'note', pointcut: 'execution(* Cart.*(..))' }] }] },
};

const FILES = {
  'classes.js': 'export class Cart { add() {} }\nexport class Audit { note(call) { return call.proceed(); } }',
  'beans.yaml': JSON.stringify(DOCUMENT),
  'beans.xml': `<beans xmlns:aop="http://www.springframework.org/schema/aop">
    <bean id="cart" class="Cart"/> <bean id="audit" class="Audit"/>
    <aop:config><aop:aspect ref="audit"><aop:around method="note" pointcut="execution(* Cart.*(..))"/></aop:aspect></aop:config>
  </beans>`,
};

const GENERATED = `generatedConfig({
  classes: generatedClasses({
    version: 2, named: {}, types: { Cart: { value: classes.Cart, new: [] }, Audit: { value: classes.Audit, new: [] } },
  }),
  load: ['held.xml'], classPath: ['.'], files: { 'held.xml': { document: ${JSON.stringify(DOCUMENT)} } },
})`;

const skip = process.env.WHOLE_CORE && 'coverage is measured on a core that has no parts';

t.test('a start loads the parts of the core that it uses, and no others', { skip }, async (t) => {
  const starting = (config) => `const context = await loadContext(${config}, { classes: { ...classes }, strict: true });
    context.getBean('cart').add();`;
  const programs = {
    '': '',
    'sources xml': starting("'beans.xml'"),
    'explain sources yaml': `${starting("'beans.yaml'")} context.explain('cart');`,
    generated: starting(GENERATED),
  };
  for (const [parts, program] of Object.entries(programs)) {
    const { stdout, stderr } = await node(project({ ...FILES, 'main.js': printingParts(program) }), 'main.js');
    t.strictSame({ stdout, stderr }, { stdout: `${parts}\n`, stderr: '' });
  }
});
