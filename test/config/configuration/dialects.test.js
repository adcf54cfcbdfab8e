import t from 'tap';
import { command, node, project, tsc } from '../../support/project.js';

const PARTS = `
import type { Invocation } from 'beanweave';
import { Around, Aspect, Autowired, Qualifier, Repository, Value } from 'beanweave/decorators';
export class Db { constructor(readonly name: string) {} }
@Repository() export class Repo {
  @Value('\${repo.size:5}') size = 0;
  @Autowired(Db) @Qualifier('spare') db!: Db;
}
export class Users { constructor(readonly parts: unknown[]) {} find() { return 'found'; } }
@Aspect() export class Loud { @Around('execution(* find())') shout(call: Invocation) { return String(call.proceed()).toUpperCase(); } }`;

const CONFIG = `
import { Autowired, Bean, ComponentScan, ConditionalOnProperty, Configuration, EnableAspectJAutoProxy, Import, Primary, Profile, Qualifier, Value } from 'beanweave/decorators';
import { Db, Loud, Repo, Users } from './app/parts.js';

@Configuration() @Profile('!test')
class Data {
  #name = 'main';
  @Bean() @Primary() async main() { await null; return new Db(this.#name); }
  @Bean() @Qualifier('spare') second(): Db { return new Db('second'); }
  @Bean() @ConditionalOnProperty({ name: 'no.such.key' }) never() { throw new Error('off'); }
}

@Configuration() @Import(Data) @ComponentScan('./app') @EnableAspectJAutoProxy()
export class AppConfig {
  USERS { return new Users([db.name, other.name, port, repo.size, repo.db.name]); }
  @Bean() async holder() { await null; return { users: (this as any).users() }; }
  @Bean() loud() { return new Loud(); }
}`;

const MAIN = `
import { loadContext, type ConfigObject } from 'beanweave';
import { Db, Users } from './app/parts.js';
import { AppConfig } from './config.js';

const more: ConfigObject = {
  imports: [],
  beans: { extra: { class: Map, args: [[[() => 1, new Date()]]] }, now: { export: Date.now } },
  aop: { aspects: [{ declareParents: [{ typesMatching: 'Map', implementInterface: Db, defaultImpl: 'Set' }] }] },
};
const wrong: ConfigObject[] = [
  // @ts-expect-error
  { beans: { a: { clas: Db } } },
  // @ts-expect-error
  { beans: { a: { class: Db, scope: Db } } },
  // @ts-expect-error
  { beans: [{ class: 7 }] },
];
const ctx = await loadContext([AppConfig, { beans: more.beans }], { strict: true });
const users = ctx.getBean(Users);
console.log(users.find(), JSON.stringify(users.parts), ctx.getBean<{ users: Users }>('holder').users === users);`;

const DIALECTS = {
  standard: [
    {},
    "@Bean() @Autowired(Db, Qualifier('spare'), Value('#{int(${port:80})}')) users(db: Db, other: Db, port: number, repo: Repo)",
  ],
  legacy: [
    { experimentalDecorators: true },
    "@Bean() users(@Autowired(Db) db: Db, @Qualifier('spare') other: Db, @Value('#{int(${port:80})}') port: number, repo: Repo)",
  ],
  'legacy with emitted types': [
    { experimentalDecorators: true, emitDecoratorMetadata: true },
    "@Bean() users(db: Db, @Qualifier('spare') other: Db, @Value('${port:80}') port: number, repo: Repo): Users",
  ],
};

t.jobs = 2;
for (const [dialect, [options, users]] of Object.entries(DIALECTS)) {
  t.test(dialect, async (t) => {
    const settings = { strict: true, skipLibCheck: true, module: 'nodenext', target: 'es2022', types: ['node'] };
    const preamble = options.emitDecoratorMetadata ? "import 'reflect-metadata';" : '';
    const folder = project({
      'src/app/parts.ts': preamble + PARTS,
      'src/config.ts': CONFIG.replace('USERS', () => users),
      'src/main.ts': MAIN,
      'tsconfig.json': JSON.stringify({ compilerOptions: { ...settings, ...options, rootDir: 'src', outDir: 'dist' } }),
    });
    t.strictSame(await tsc(folder), { status: 0, stdout: '', stderr: '' }, 'compiles');
    const stdout = 'FOUND ["main","second",80,5,"second"] true\n';
    t.strictSame(await node(folder, 'dist/main.js'), { status: 0, stdout, stderr: '' }, 'runs');
    const explained = await node(folder, command, 'explain', 'dist/config.js', 'users.find');
    t.match(
      explained,
      { status: 0, stdout: /1\. around loud\.shout {2}AppConfig\.loud\(\)/, stderr: /^$/ },
      'is explained',
    );
  });
}
