import { existsSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { generate, headingsIn, typeScriptProject } from './support.js';

t.setTimeout(300_000);

const SOURCE = `
  export interface Store<T = string> { save(item: T): void; count(): number }
  export class TextStore implements Store { save(item: string): void { void item.length; } count(): number { return 0; } }
  export class NumberStore implements Store<number> { save(item: number): void { void item; } count(): number { return 0; } }
  export class Lookalike { save(item: string): void { void item; } count(): number { return 1; } }
  export class Clock { now(): number { return 0; } }
  export class Service {
    backup?: Store;
    constructor(readonly store: Store, readonly options?: { size: number; stores?: Store[] }, readonly name?: string) {}
    setClock(clock: Clock): void { void clock; }
  }
  export class Watch { constructor(readonly alarm: Alarm) {} }
  export interface Alarm { ring(): void }
  export class Holder<T> { constructor(readonly store: Store<T>) {} }
  export class Socket {
    constructor(port: number);
    constructor(clock: Clock, port: number);
    constructor(..._: unknown[]) {}
  }
  export async function open(clock: Clock): Promise<TextStore> { void clock; return new TextStore(); }`;

// Each line is one bean, with the problem that it must get.
const BEANS = [
  ['text: { class: @TextStore }'],
  ['numbers: { class: @NumberStore }'],
  ['alike: { class: @Lookalike }'],
  ['clock: { class: @Clock }'],
  ['opened: { class: ./src/app.js, factoryMethod: open, args: [{ ref: clock }], autowireCandidate: false }'],
  ['proxy: { class: ProxyFactoryBean, autowireCandidate: false, properties: { target: { ref: clock } } }'],
  ['byShape: { class: @Service, args: [{ ref: alike }], properties: { clock: { ref: proxy } } }'],
  ['awaited: { class: @Service, args: [{ ref: opened }, { size: "${size}", stores: [{ ref: text }] }] }'],
  ['wired: { class: @Service, autowire: constructor }'],
  ['generic: { class: @Holder, args: [{ ref: numbers }] }'],
  ['overloaded: { class: @Socket, args: [{ ref: clock }, 80] }'],
  ['template: { class: @Service, abstract: true }'],
  ['child: { parent: template, args: [{ ref: text }] }'],
  ['a: { class: @Service, args: [{ ref: clock }] }', 'BW_TYPE_MISMATCH'],
  ['b: { class: @Service, args: [{ ref: numbers }] }', 'BW_TYPE_MISMATCH'],
  ['c: { class: @Service, args: [{ ref: proxy }] }', 'BW_TYPE_MISMATCH'],
  ['d: { class: @Service, args: [{ class: @Clock }] }', 'BW_TYPE_MISMATCH'],
  ['e: { parent: child, properties: { backup: { ref: clock } } }', 'BW_TYPE_MISMATCH'],
  ['f: { parent: child, properties: { clock: { ref: text } } }', 'BW_TYPE_MISMATCH'],
  ['g: { class: @Service, args: [{ ref: text }, { size: 1, stores: [{ ref: clock }] }] }', 'BW_TYPE_MISMATCH'],
  ['h: { class: @Service, args: [{ ref: text }, { stores: [] }] }', 'BW_TYPE_MISMATCH'],
  ['i: { class: @Service, args: [{ ref: text }, { size: many }] }', 'BW_INVALID_VALUE'],
  ['j: { class: @Service, args: { store: { ref: text }, name: 7 } }', 'BW_TYPE_MISMATCH'],
  ['k: { class: @Service, args: [text] }', 'BW_TYPE_MISMATCH'],
  ['l: { class: @Service }', 'BW_CONSTRUCTOR_ARGUMENTS'],
  ['m: { class: ./src/app.js, factoryMethod: open, autowireCandidate: false }', 'BW_CONSTRUCTOR_ARGUMENTS'],
  ['n: { class: @Watch, autowire: constructor }', 'BW_AUTOWIRE'],
  ['o: { class: @Holder, args: [{ ref: clock }] }', 'BW_TYPE_MISMATCH'],
  ['p: { class: @Socket, args: [{ ref: text }, 80] }', 'BW_TYPE_MISMATCH'],
  ['q: { class: @Service, args: [{ ref: txet }] }', 'BW_UNKNOWN_BEAN'],
];

t.test('what does not fit fails with its line, and what fits does not', async (t) => {
  const lines = BEANS.map(([bean]) => `  ${bean.replaceAll('@', './src/app.js#')}`);
  const folder = typeScriptProject({ 'src/app.ts': SOURCE, 'aop.yaml': ['beans:', ...lines].join('\n') });
  const { status, stderr } = await generate(folder);
  t.equal(status, 1);
  t.strictSame(
    headingsIn(stderr),
    BEANS.flatMap(([, code], at) => (code ? `${code} aop.yaml:${at + 2}` : [])),
  );
  t.match(
    stderr,
    "Bean 'a': the parameter 'store' needs 'Store<string>', but is given 'clock', which is of the type 'Clock'.\n" +
      "   It lacks 'save' and 'count'.",
  );
  t.match(
    stderr,
    "Bean 'l' gives nothing for the parameter 'store' of './src/app.js#Service', which needs 'Store<string>'.",
  );
  t.notOk(existsSync(join(folder, 'src/beans.ts')));
});

t.test('every profile is checked, and none has to be whole alone', async (t) => {
  const folder = typeScriptProject({
    'src/app.ts': SOURCE,
    'aop.yaml': `beans:
      - { id: service, class: ./src/app.js#Service, args: [{ ref: store }] }
      - { profile: dev, beans: [{ id: store, class: ./src/app.js#TextStore }] }
      - { profile: prod, beans: [{ id: watch, class: ./src/app.js#Service, args: [{ ref: store }] }] }
      - profile: cloud
        beans:
          - profile: eu
            beans:
              - { id: wrong, class: ./src/app.js#Service, args: [{ class: ./src/app.js#Clock }] }
              - { id: slip, class: ./src/app.js#Service, args: [{ ref: nothing }] }
              - { id: gone, class: ./src/app.js#Nothing }`,
  });
  const nested = ['BW_TYPE_MISMATCH aop.yaml:9', 'BW_UNKNOWN_BEAN aop.yaml:10', 'BW_CLASS_NOT_FOUND aop.yaml:11'];
  t.strictSame(headingsIn((await generate(folder)).stderr), nested);
  t.strictSame(
    headingsIn((await generate(folder, ['aop.yaml', '--profile', 'prod'])).stderr),
    ['BW_UNKNOWN_BEAN aop.yaml:2', 'BW_UNKNOWN_BEAN aop.yaml:4'],
    'with --profile, that one has to be whole, and a broken block of another is left out',
  );
});
