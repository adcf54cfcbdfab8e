import t from 'tap';
import { bundleOf, generate, headingsIn, mainOf, resultOf, typeScriptProject } from './support.js';

t.setTimeout(300_000);

async function resultIn(t, files, body, options) {
  const folder = typeScriptProject({ ...files, 'src/main.ts': mainOf(body) }, options);
  t.match(await generate(folder), { status: 0, stderr: /^$/ });
  return resultOf(await (await bundleOf(folder))());
}

t.test('text becomes a date under the default lib, the items of a tuple, and the keys of a Map', async (t) => {
  const files = {
    'src/plan.ts': `
      export class Plan {
        constructor(
          readonly from: Date,
          readonly pairs: [string, number, ...boolean[]][],
          readonly byStatus: Map<number, boolean>,
        ) {}
      }`,
    'aop.yaml': `
beans:
  plan: { class: ./src/plan.js#Plan, args: ['2030-01-31', [['1', '2', 'true'], '3, 4'], { '404': 'false' }] }`,
  };
  const body = "const { from, pairs, byStatus } = ctx.getBean('plan'); return [+from, pairs, [...byStatus]];";
  const pairs = [
    ['1', 2, true],
    ['3', 4],
  ];
  t.strictSame(await resultIn(t, files, body, { lib: undefined }), [Date.UTC(2030, 0, 31), pairs, [[404, false]]]);
});

t.test('type arguments of one shape are told apart by name', async (t) => {
  const files = {
    'src/events.ts': `
      export interface Handler<E> { name: string; handle(event: E): void }
      export interface Created { id: string }
      export interface Deleted { id: string }
      export interface HasId { id: string }
      export type OnCreated = Handler<Created>;
      abstract class Base<Other, E> implements Handler<E> { other?: Other; abstract name: string; handle(_: E) {} }
      export class Welcome extends Base<Deleted, Created> { name = 'welcome'; }
      export class Index implements OnCreated { name = 'index'; handle(_: Created) {} }
      export class Purge extends Base<Created, Deleted> { name = 'purge'; }
      export class Bus {
        constructor(readonly created: OnCreated[], readonly deleted: Handler<Deleted>, readonly all: Handler<HasId>[]) {}
      }`,
    'aop.yaml': `
beans:
  welcome: { class: ./src/events.js#Welcome }
  index: { class: ./src/events.js#Index }
  purge: { class: ./src/events.js#Purge }
  bus: { class: ./src/events.js#Bus, autowire: constructor }`,
  };
  const body = `
    const { created, deleted, all } = ctx.getBean('bus');
    return [created, [deleted], all].map((list) => list.map(({ name }) => name).join());`;
  t.strictSame(await resultIn(t, files, body), ['welcome,index', 'purge', 'welcome,index,purge']);
});

t.test('a tsconfig.json that only refers to others, a global type, and an interface in a namespace', async (t) => {
  const compilerOptions = { module: 'nodenext', types: [], strict: true, paths: { '@/*': ['./src/*'] } };
  const files = {
    'tsconfig.json':
      '{ "files": [], "references": [{ "path": "tsconfig.tools.json" }, { "path": "tsconfig.app.json" }] }',
    'tsconfig.tools.json': '{ "include": ["tools"] }',
    'tsconfig.app.json': JSON.stringify({ compilerOptions, include: ['src'] }),
    'tools/release.ts': 'export {};',
    'src/globals.ts': 'declare global { interface Listening { port: number } }\nexport {};',
    'src/api/net.ts': 'export namespace Net { export interface Server { start(): number } }',
    'src/web.ts': `
      import type { Net } from '@/api/net.js';
      export class Web implements Net.Server {
        constructor(private readonly options: Listening) {}
        start() { return this.options.port; }
      }
      export class Tally { count = 0; add() { this.count++; } }`,
    'aop.yaml': `
beans:
  web: { class: ./src/web.js#Web, args: [{ port: '80' }] }
  tally: { class: ./src/web.js#Tally }
aop:
  aspects: [{ ref: tally, advice: [{ before: add, pointcut: target(api.Net.Server) }] }]`,
  };
  t.strictSame(await resultIn(t, files, "return [ctx.getBean('web').start(), ctx.getBean('tally').count];"), [80, 1]);
});

t.test("a class that a mixin has given another's constructor keeps its types", async (t) => {
  const files = {
    'src/client.ts': `
      class Emits { emit() {} }
      export class Client { constructor(readonly options: { lazy: boolean }) {} }
      Object.defineProperties(Client.prototype, Object.getOwnPropertyDescriptors(Emits.prototype) as never);`,
    'aop.yaml': "beans: { client: { class: ./src/client.js#Client, args: [{ lazy: 'false' }] } }",
  };
  t.strictSame(await resultIn(t, files, "return ctx.getBean('client').options;"), { lazy: false });
});

t.test("autowiring that finds nothing fails, though a factory's result has no named type", async (t) => {
  const folder = typeScriptProject({
    'src/app.ts': `
      export interface Alarm { ring(): void }
      export interface Clock { now(): number }
      export class Watch { constructor(readonly alarm: Alarm) {} }
      export class Timer { constructor(readonly clock: Clock, readonly alarm?: Alarm) {} }
      export function makeClock() { return { now: () => 0 }; }`,
    'aop.yaml': `beans:
  clock: { class: ./src/app.js, factoryMethod: makeClock }
  timer: { class: ./src/app.js#Timer, autowire: constructor }
  watch: { class: ./src/app.js#Watch, autowire: constructor }`,
  });
  const { status, stderr } = await generate(folder);
  t.equal(status, 1);
  t.strictSame(headingsIn(stderr), ['BW_AUTOWIRE aop.yaml:4']);
  t.match(stderr, "Bean 'watch' cannot autowire the parameter 'alarm'. No bean is of the type 'Alarm'.");
});

t.test('a fake has the interfaces and the promises of what it replaces', async (t) => {
  const files = {
    'src/pay.ts': `
      export interface Paying { pay(): Promise<string> }
      export class Card implements Paying { pay() { return Promise.resolve('card'); } }
      export const cash: Paying = { pay: () => Promise.resolve('cash') };
      export class Tally { count = 0; add() { this.count++; } }`,
    'aop.yaml': `
beans:
  card: { class: ./src/pay.js#Card }
  cash: { export: ./src/pay.js#cash }
  tally: { class: ./src/pay.js#Tally }
aop:
  aspects: [{ ref: tally, advice: [{ before: add, pointcut: execution(* Paying+.*(..)) }] }]`,
  };
  const body = `
    const fakes = { card: { pay: () => 'a' }, cash: { pay: () => 'b' } };
    const faked = await beanweave.loadContext(beans.config, { fakes, strict: true });
    const paid = [faked.getBean('card'), faked.getBean('cash')].map((each) => each.pay().then(String));
    return [...(await Promise.all(paid)), faked.getBean('tally').count];`;
  t.strictSame(await resultIn(t, files, body), ['a', 'b', 2]);
});

t.test('expressions, with classes that only they name', async (t) => {
  const files = {
    'src/Limits.ts': `
      export class Limits { static MAX = 500; static half(n: number) { return n / 2; } }
      export enum Level { Low = 'low' }`,
    'src/Rates.ts': 'export class Rates { static FULL = 20; }',
    'src/plan.ts': `
      import { Value } from 'beanweave/decorators';
      export interface Step { name: string }
      export class Pack implements Step { name = 'pack'; size = 3; }
      export class Plan {
        @Value('#{T(src.Rates).FULL + 1}') rate = 0;
        constructor(
          readonly most: number,
          readonly level: string,
          readonly ports: number[],
          readonly options: { port: number },
          readonly steps: Step[],
        ) {}
      }`,
    'aop.yaml': `
annotationConfig: true
beans:
  pack: { class: ./src/plan.js#Pack }
  plan:
    class: ./src/plan.js#Plan
    args:
      - '#{T(src.Limits).half(T(src.Limits).MAX) + pack.size}'
      - '#{T(./src/Limits.js#Level).Low}'
      - "#{'\${bw.ports:1,2}'.split(',')}"
      - { props: { port: "#{systemEnvironment['BW_ABSENT'] ?: '80'}" } }
      - '#{beansOf(T(./src/plan.js#Step))}'`,
  };
  t.strictSame(await resultIn(t, files, "return ctx.getBean('plan');"), {
    most: 253,
    level: 'low',
    ports: [1, 2],
    options: { port: 80 },
    steps: [{ name: 'pack', size: 3 }],
    rate: 21,
  });
});
