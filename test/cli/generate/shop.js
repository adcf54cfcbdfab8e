// One plain project: no token, no signature, and decorators only where a scan needs them.
import { mainOf } from './support.js';

export const SHOP = {
  'src/services/api.ts': `
    export interface Order { id: string; total: number }
    export interface User { name: string }
    export interface Reading { find(id: string): Order | undefined }
    export interface Ordering extends Reading {
      place(id: string, count?: number): Promise<Order>;
      cancel(id: number): void;
      audit?(): void;
    }
    export interface Repository<T> { save(item: T): Promise<void> }
    export type Clock = { now(): number };
    export interface Mailer { send(to: string): Promise<string> }
    export interface Listener { hear(): string }
    export interface Lockable { lock(): string }
    export const clock: Clock = { now: () => 7 };
    export const port = 80;`,
  'src/services/orders.ts': `
    import type { Clock, Listener, Order, Ordering, Repository } from './api.js';
    if ((globalThis as { process?: { argv: string[] } }).process?.argv.includes('generate')) throw new Error('It was run.');
    export enum Level { Low, High }
    export interface Options {
      retries: number;
      fast?: boolean;
      label: string;
      level?: Level;
      since?: Date;
      limit?: number | 'none';
      pool?: { max: number; ports: number[] };
      weights?: Map<string, number>;
    }
    abstract class Service {
      timeout?: number;
      ping(): string { return 'pong'; }
    }
    export class OrderService extends Service implements Ordering {
      tags: Set<string> | undefined;
      constructor(
        readonly store: Repository<Order>,
        readonly options: Options,
        readonly time: Clock,
        readonly all: Listener[],
      ) { super(); }
      place(id: string, count = 1): Promise<Order> { return Promise.resolve({ id, total: count }); }
      cancel(id: number): void { void id; }
      find = (id: string): Order | undefined => ({ id, total: 0 });
      refund(order: Order): void { void order; }
      setTags(tags: Set<string>): void { this.tags = tags; }
    }`,
  'src/services/stores.ts': `
    import type { Listener, Lockable, Mailer, Order, Repository, User } from './api.js';
    export class UserStore implements Repository<User>, Listener {
      readonly kind = 'users';
      async save(user: User): Promise<void> { void user.name; }
      hear(): string { return this.kind; }
    }
    export class OrderStore implements Repository<Order>, Listener {
      readonly kind = 'orders';
      async save(order: Order): Promise<void> { void order.id; }
      hear(): string { return this.kind; }
    }
    export class Padlock implements Lockable { lock(): string { return 'locked'; } }
    export function createMailer(host: string, settings: { port: number }): Mailer {
      return { send: (to) => Promise.resolve(\`\${to} by \${host}:\${settings.port + 1}\`) };
    }
    export function box<T>(item: T): { item: T } { return { item }; }`,
  'src/aspects/limited.ts': `
    import { defineAnnotation } from 'beanweave';
    export interface Limit { max: number }
    export const Limited = defineAnnotation<Limit>('shop.Limited');`,
  'src/aspects/audit.ts': `
    import type { JoinPoint } from 'beanweave';
    import { AfterReturning, Aspect, Before, Component } from 'beanweave/decorators';
    import type { Mailer, Order } from '../services/api.js';
    import { Limited, type Limit } from './limited.js';
    const ORDERING = 'services.Ordering+';
    @Aspect() @Component('audit')
    export class Audit {
      seen: string[] = [];
      @Before(\`execution(* \${ORDERING}.*(String)) && args(id, ..) && !bean(api)\`)
      byText(point: JoinPoint, id: string): void { this.seen.push(\`\${point.method.name} \${id} \${point.method.async}\`); }
      @Before('within(services.OrderService) && args(order)')
      byOrder = (_: JoinPoint, order: Order): void => void this.seen.push(\`order \${order.id}\`);
      @AfterReturning({ pointcut: 'execution(* services.Mailer.*(..))', returning: 'receipt' })
      sent(_: JoinPoint, receipt: string): void { this.seen.push(receipt); }
      @Before('@annotation(limited)')
      limit(_: JoinPoint, limited: Limit): void { this.seen.push(\`max \${limited.max}\`); }
    }
    @Component()
    export default class Notifier {
      constructor(private readonly post: Mailer) {}
      @Limited({ max: 3 })
      notify(): Promise<string> { return this.post.send('ann'); }
    }`,
  'app.properties': 'retries=3\n',
  'parts/stores.xml': `<beans xmlns="http://www.springframework.org/schema/beans">
    <bean id="userStore" class="../src/services/stores.js#UserStore"/>
    <bean id="orderStore" class="../src/services/stores.js#OrderStore"/>
    <bean id="mailer" class="../src/services/stores.js" factory-method="createMailer">
      <constructor-arg name="settings"><map><entry key="port" value="\${mail.port:24}"/></map></constructor-arg>
      <constructor-arg name="host" value="smtp"/>
    </bean>
  </beans>`,
  'aop.yaml': `
propertyPlaceholder: { location: app.properties }
imports: [parts/*.xml]
componentScan: { basePackage: ./src/aspects }
aspectjAutoproxy: true
beans:
  - { id: port, export: ./src/services/api.js#port }
  - id: orders
    class: ./src/services/orders.js#OrderService
    autowire: constructor
    args:
      options:
        retries: '\${retries}'
        fast: '\${fast:false}'
        label: '\${secret}'
        level: High
        since: '2030-01-31'
        limit: none
        pool: { max: '2', ports: '80, 443' }
        weights: { a: '1.5' }
    properties: { timeout: '9', tags: 'a,b' }
  - id: api
    class: ProxyFactoryBean
    autowireCandidate: false
    properties: { target: { ref: orders }, proxyInterfaces: ./src/services/api.js#Ordering }
  - id: "it's */ a \\u2028 name\`"
    list: ['\`\\ */ </script>']
  - { id: clock, export: ./src/services/api.js#clock }
  - { id: boxed, class: ./src/services/stores.js, factoryMethod: box, args: [{ ref: clock }] }
  - profile: prod
    beans: [{ id: padlock, class: ./src/services/stores.js#Padlock }]
aop:
  aspects:
    - declareParents:
        - typesMatching: services.UserStore
          implementInterface: ./src/services/api.js#Lockable
          defaultImpl: ./src/services/stores.js#Padlock
`,
  'src/main.ts': mainOf(`
    const orders = ctx.getBean('orders');
    await orders.place('a');
    orders.cancel(1);
    orders.find('b');
    orders.refund({ id: 'c' } as never);
    await ctx.getBean('notifier').notify();
    const api = ctx.getBean('api');
    // @ts-expect-error The type of a generic factory's result comes from its arguments.
    void ctx.getBean('boxed').item.nothing;
    // @ts-expect-error No bean has that name.
    void (() => ctx.getBean('order'));
    const port: 80 = ctx.getBean('port');
    const { weights, since, ...options } = orders.options;
    return {
      seen: ctx.getBean('audit').seen,
      options: { ...options, weights: [...weights!], since: since!.getUTCFullYear() },
      properties: [orders.timeout, orders.tags!.has('b')],
      wired: [(orders.store as { kind?: string }).kind, orders.time.now(), orders.all.map((each) => each.hear()), port],
      proxies: [beanweave.isClassProxy(orders), beanweave.isInterfaceProxy(api)],
      members: ['place', 'find', 'refund', 'audit'].filter((name) => name in api),
      introduced: ctx.getBean<{ lock(): string }>('userStore').lock(),
      odd: ctx.getBean<string[]>("it's */ a \\u2028 name\`"),
      hasPadlock: ctx.containsBean('padlock'),
    };`),
};

export const EXPECTED = {
  seen: ['place a true', 'find b false', 'order c', 'max 3', 'ann by smtp:25'],
  options: {
    retries: 3,
    fast: false,
    label: '007',
    level: 1,
    limit: 'none',
    pool: { max: 2, ports: [80, 443] },
    weights: [['a', 1.5]],
    since: 2030,
  },
  properties: [9, true],
  wired: ['orders', 7, ['users', 'orders'], 80],
  proxies: [true, true],
  members: ['place', 'find'],
  introduced: 'locked',
  odd: ['`\\ */ </script>'],
  hasPadlock: false,
};
