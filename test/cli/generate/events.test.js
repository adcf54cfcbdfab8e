import t from 'tap';
import { tsc } from '../../support/project.js';
import { bundleOf, generate, headingsIn, mainOf, resultOf, typeScriptProject } from './support.js';

t.setTimeout(300_000);

const SHOP = `
  import { ApplicationEventPublisher, ContextRefreshedEvent, EventListener, TransactionalEventListener } from 'beanweave/events';
  export class Placed { constructor(readonly total: number) {} }
  export class Office {
    readonly log: string[] = [];
    constructor(readonly events: ApplicationEventPublisher) {}
    open(): void { this.log.push('open'); }
    @EventListener(ContextRefreshedEvent) ready(event: ContextRefreshedEvent): void { this.log.push(event.context.state); }
    @EventListener(Placed, { condition: '#order.total > 1' }) big(order: Placed): void { this.log.push('big ' + order.total); }
    @TransactionalEventListener(Placed, { fallbackExecution: true, order: 1 }) any(): void { this.log.push('any'); }
    small(order: Placed): void { this.log.push('small ' + order.total); }
    place(total: number): void { void this.events.publishEvent(new Placed(total)); }
  }`;
const YAML = `
beans:
  events: { class: ApplicationEventPublisher }
  office: { class: ./src/shop.js#Office, autowire: constructor, lifecycle: { start: open } }
listeners:
  - { event: ./src/shop.js#Placed, ref: office, method: small, condition: '#order.total == 1' }`;

t.test('listeners and lifecycles work in a minified bundle, and generate finds a misspelt method', async (t) => {
  const main = mainOf("const office = ctx.getBean('office'); office.place(1); office.place(2); return office.log;");
  const folderWith = (yaml) => typeScriptProject({ 'src/shop.ts': SHOP, 'src/main.ts': main, 'aop.yaml': yaml });
  const [sound, wrong] = [
    folderWith(YAML),
    folderWith(YAML.replace('method: small', 'method: smal').replace('open', 'opne')),
  ];
  t.match(await generate(sound), { status: 0, stderr: /^$/ });
  t.match(await tsc(sound, '--noEmit'), { status: 0, stdout: /^$/ });
  t.strictSame(resultOf(await (await bundleOf(sound))()), ['open', 'running', 'any', 'small 1', 'any', 'big 2']);
  t.strictSame(headingsIn((await generate(wrong)).stderr), [
    'BW_UNKNOWN_METHOD aop.yaml:4',
    'BW_UNKNOWN_METHOD aop.yaml:6',
  ]);
});
