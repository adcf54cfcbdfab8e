import t from 'tap';
import { node, project, tsc, xml } from './support/project.js';

const APP = `
import { defineAnnotation, defineInterface, type Invocation, type JoinPoint } from 'beanweave';
import { After, AfterReturning, AfterThrowing, Around, Aspect, Autowired, Before, Component, DeclareParents, Lazy, Order, Pointcut, Scope, Service } from 'beanweave/decorators';

const Audited = defineAnnotation<{ value: string }>('app.Audited');
const Lockable = defineInterface('app.Lockable', ['lock']);
class Padlock { lock() { return 'locked'; } }

@Component() @Scope('prototype')
export class Repo { load(id: number) { if (id < 0) throw new RangeError('negative'); return 'user ' + id; } }

@Service('users') @Lazy() @Autowired(Repo)
export class UserService {
  @Autowired(Repo) byClass!: Repo;
  @Autowired() repo!: Repo;
  viaSetter?: Repo;
  constructor(readonly viaConstructor: Repo) {}
  @Autowired('repo') use(repo: Repo) { this.viaSetter = repo; }
  @Audited({ value: 'high' }) async find(id: number) { return this.repo.load(id); }
}

@Component() @Aspect() @Order(2)
@DeclareParents({ typesMatching: 'app.UserService', implementInterface: Lockable, defaultImpl: Padlock })
export class Inner {
  @Pointcut('execution(* app.UserService.find(..)) && args(id)') finding(id: number) {}
  @AfterThrowing({ pointcut: 'finding(*)', throwing: 'error' }) threw(error: Error) { console.log('threw', error.message); }
  @AfterReturning({ pointcut: 'finding(*)', returning: 'value' }) returned(value: string) { console.log('returned', value); }
  @After('finding(*)') after(point: JoinPoint) { console.log('after', point.method.name); }
  @Before('finding(id)') before(id: number) { console.log('before', id); }
}

@Component() @Aspect() @Order(1)
export class Outer {
  @Around('@annotation(audited)') around(call: Invocation, audited: { value: string }) { console.log('around', audited.value); return call.proceed(); }
}`;

const MAIN = `
import { loadContext } from 'beanweave';
const users = (await loadContext('aop.xml')).getBean<any>('users');
await users.find(1);
await users.find(-1).catch(() => {});
console.log(users.lock(), new Set([users.byClass, users.repo, users.viaSetter, users.viaConstructor].filter((each) => each.load)).size);`;

const PRINTED =
  'around high|before 1|returned user 1|after find|around high|before -1|threw negative|after find|locked 4|';

const DIALECTS = {
  standard: [{}, '', APP],
  legacy: [{ experimentalDecorators: true }, '', APP],
  'legacy with emitted types': [
    { experimentalDecorators: true, emitDecoratorMetadata: true },
    "import 'reflect-metadata';",
    APP.replace('@Lazy() @Autowired(Repo)', '@Lazy()').replace('@Autowired(Repo) byClass', '@Autowired() byClass'),
  ],
};

t.jobs = 2;
for (const [dialect, [options, preamble, app]] of Object.entries(DIALECTS)) {
  t.test(dialect, async (t) => {
    const compilerOptions = {
      ...options,
      strict: true,
      skipLibCheck: true,
      module: 'nodenext',
      target: 'es2022',
      types: ['node'],
    };
    const folder = project({
      'aop.xml': xml('<context:component-scan base-package="app"/><aop:aspectj-autoproxy/>'),
      'app/all.ts': app,
      'main.ts': preamble + MAIN,
      'tsconfig.json': JSON.stringify({ compilerOptions }),
    });
    t.strictSame(await tsc(folder), { status: 0, stdout: '', stderr: '' }, 'compiles');
    t.strictSame(
      await node(folder, 'main.js'),
      { status: 0, stdout: PRINTED.replaceAll('|', '\n'), stderr: '' },
      'runs',
    );
  });
}
