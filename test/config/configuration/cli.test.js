import t from 'tap';
import { command, node, project } from '../../support/project.js';

const folder = project({
  'users.js': 'export class Users { constructor() { throw new Error("made"); } find() {} }',
  'object.js': `import { Users } from './users.js';
    export default {
      beans: { users: { class: Users }, trace: { class: 'SimpleTraceInterceptor' } },
      aop: { advisors: [{ adviceRef: 'trace', pointcut: 'execution(* Users.*(..))' }] },
    };
    export const broken = { beans: { users: { class: Users, properties: { db: { ref: 'db' } } } } };`,
  'classes.js': `import { annotate } from 'beanweave';
    import { Bean, Configuration } from 'beanweave/decorators';
    export class Good { db() { throw new Error('run'); } }
    export class Bad { users(bd) {} }
    for (const [type, member] of [[Good, 'db'], [Bad, 'users']]) {
      annotate(type, Configuration());
      annotate(type, member, Bean());
    }`,
  'hidden.js': `import { annotate } from 'beanweave';
    import { Aspect, Bean, Configuration, EnableAspectJAutoProxy } from 'beanweave/decorators';
    import { Users } from './users.js';
    class Logging {}
    annotate(Logging, Aspect());
    export class App { users() { return new Users(); } logging() { return new Logging(); } }
    [Configuration(), EnableAspectJAutoProxy()].forEach((each) => annotate(App, each));
    ['users', 'logging'].forEach((member) => annotate(App, member, Bean()));`,
  'db.yaml': 'beans: { db: { class: Map } }',
});
const run = (...args) => node(folder, command, ...args);

t.jobs = 2;
t.test('validate takes modules, also beside files', async (t) => {
  t.match(await run('validate', 'object.js'), { status: 0, stdout: /^object.js: valid, 2 beans/ });
  t.match(await run('validate', 'object.js#broken', 'db.yaml'), { status: 0 });
  t.match(await run('validate', 'object.js#broken', 'classes.js#Good'), { status: 0, stdout: /: valid, 3 beans\n$/ });
  const { status, stdout } = await run('validate', 'classes.js#Bad', '--json');
  t.match([status, JSON.parse(stdout)], [1, [{ code: 'BW_UNKNOWN_BEAN', path: 'Bad.users()', bean: 'users' }]]);
});

t.test('explain names the path of each piece of advice', async (t) => {
  t.match(await run('explain', 'object.js', 'users.find'), { status: 0, stdout: /around trace {2}aop\.advisors\[0\]/ });
});

t.test('explain says where an aspect only shows once its method has run', async (t) => {
  const stdout = /^users: Users, not proxied\n(.*\n)* {2}note: whether 'logging' advises it/;
  t.match(await run('explain', 'hidden.js', 'users.find'), { status: 0, stdout });
});

t.test('a module has to say which export is meant', async (t) => {
  t.match(await run('validate', 'classes.js'), { status: 2, stderr: /'Bad' and 'Good'.\nName one: classes.js#Good/ });
  t.match(await run('validate', 'classes.js#Godo'), { status: 2, stderr: /Did you mean 'Good'/ });
  t.match(await run('validate', 'users.js'), { status: 2, stderr: /exports no configuration/ });
});
