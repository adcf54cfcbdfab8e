import t from 'tap';
import { command, node, project, xml } from '../../support/project.js';
import { advice, ADVISOR, fileOf, MANAGER } from './contexts.js';

const modules = {
  'app.js':
    'export class Db { constructor() { throw new Error("ran"); } }\nexport class Bank { pay() {} getName() {} other() {} }',
};
const methods = '<tx:method name="pay" timeout="5" no-rollback-for="Minor"/><tx:method name="get*" read-only="true"/>';
const file = fileOf(
  `<bean id="db" class="./app.js#Db"/><bean id="teller" class="./app.js#Bank"/>${MANAGER}${advice(methods)}${ADVISOR}`,
  modules,
);

t.test("validate opens no database, and explain shows a method's attributes", async (t) => {
  t.match(await node(undefined, command, 'validate', file), { status: 0, stderr: /^$/ });
  const { stdout } = await node(undefined, command, 'explain', file, 'teller');
  t.strictSame(stdout.match(/(no )?transaction[ :].*/g), [
    "transaction PROPAGATION_REQUIRED,timeout_5,+Minor, from 'pay'",
    "transaction PROPAGATION_REQUIRED,readOnly, from 'get*'",
    'no transaction: the method has no attributes',
  ]);
});

t.test('a configuration without transactions loads none of their code', async (t) => {
  const hooks =
    "export const load = async (url, context, next) => { const loaded = await next(url, context); if (String(loaded.source).includes('RELEASE SAVEPOINT')) throw new Error('loaded'); return loaded; };";
  const main = `import { register } from 'node:module'; register('./hooks.js', import.meta.url);
      const { loadContext } = await import('beanweave');
      await loadContext('plain.xml'); console.log('plain');
      await import('beanweave/tx').catch(({ message }) => console.log(message));`;
  const folder = project({
    ...modules,
    'hooks.js': hooks,
    'main.js': main,
    'plain.xml': xml('<bean class="./app.js#Bank"/>'),
  });
  t.equal((await node(folder, 'main.js')).stdout, 'plain\nloaded\n');
});
