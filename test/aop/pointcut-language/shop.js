import { NAMED_POINTCUT } from '../../../dist/aop/pointcut-language/named-pointcut.js';
import { compilePointcut } from '../../../dist/aop/pointcut-language/compile.js';
import { annotate, defineAnnotation } from '../../../dist/aop/types/annotations.js';
import { describeMethod } from '../../../dist/aop/types/method.js';
import { defineInterface } from '../../../dist/aop/types/tokens.js';
import { TypeNames } from '../../../dist/aop/types/type-names.js';
import { supertypesOf } from '../../../dist/aop/types/type.js';

export const Secured = defineAnnotation('app.meta.Secured');
export const Cached = defineAnnotation('app.meta.Cached');
export const Entity = defineAnnotation('app.meta.Entity');

export const Repo = defineInterface('app.Repo', { load: { params: ['int'], returns: 'Object' } });

export class Order {}
export class RushOrder extends Order {}
export class Refusal extends Error {}
annotate(Order, Entity({ table: 'orders' }));

export class Base {
  static signatures = { ping: { params: [], returns: 'void' }, getName: { params: [], returns: 'String' } };
  ping() {}
  getName() {}
}
annotate(Base, 'getName', Cached());

export class Orders extends Base {
  static interfaces = [Repo];
  static signatures = {
    load: { params: ['int'], returns: Order },
    save: { params: ['Order'], returns: 'void', throws: ['app.model.Refusal'] },
  };
  load(id) {}
  save(order) {}
  getName() {}
}
annotate(Orders, Secured({ role: 'clerk' }));
annotate(Orders, 'load', Cached({ seconds: 5 }));
annotate(Orders, 'save', Secured({ role: 'admin' }));

export class Mailer {
  static signatures = {
    send: { params: ['string', Object], returns: Boolean },
    queue: { params: ['String[]', 'int...'], returns: 'Promise<void>' },
    digest: { params: ['Set<Order>'], returns: 'app.model.Order[]' },
  };
  send(to, body) {}
  queue(to, ...delays) {}
  digest(orders) {}
}

export function namesFor(types) {
  const names = new TypeNames();
  for (const [name, type] of Object.entries(types)) names.add(name, type);
  return names;
}

export const names = namesFor({
  'app.model.Order': Order,
  'app.model.RushOrder': RushOrder,
  'app.model.Refusal': Refusal,
  'app.service.Base': Base,
  'app.shop.service.Orders': Orders,
  'app.Mailer': Mailer,
});

export function siteOf(type, name, overrides = {}) {
  const types = supertypesOf(type);
  const method = describeMethod(type, name, type.prototype[name]);
  return { method, targetClass: type, targetTypes: types, proxyTypes: types, beanNames: [], names, ...overrides };
}

/** One call of each method, by the method's name. `ping` is inherited, and `getName` overrides. */
export const CALLS = {
  load: [siteOf(Orders, 'load', { beanNames: ['orders'] }), [1]],
  save: [siteOf(Orders, 'save', { beanNames: ['orders'] }), [new RushOrder()]],
  getName: [siteOf(Orders, 'getName', { beanNames: ['orders'] }), []],
  ping: [siteOf(Orders, 'ping', { beanNames: ['orders'] }), []],
  send: [siteOf(Mailer, 'send', { beanNames: ['mailer', 'mail/out-1.é'] }), ['ann', new Order()]],
  queue: [siteOf(Mailer, 'queue', { beanNames: ['mailer', 'mail/out-1.é'] }), [['ann'], 1, 2]],
  digest: [siteOf(Mailer, 'digest', { beanNames: ['mailer', 'mail/out-1.é'] }), [new Set()]],
};

export function compile(expression, scope = {}) {
  return compilePointcut(expression, { names, ...scope });
}

export function applies(pointcut, site, args = []) {
  const { verdict } = pointcut.match(site);
  return typeof verdict === 'function' ? verdict(args) : verdict;
}

/** The names of the `CALLS` that an expression advises, separated by spaces. */
export function advised(expression, scope) {
  const pointcut = compile(expression, scope);
  return Object.keys(CALLS)
    .filter((name) => applies(pointcut, ...CALLS[name]))
    .join(' ');
}

export const parameters = (...list) => list.map((each) => (typeof each === 'string' ? { name: each } : each));

export function withPointcuts(type, pointcuts) {
  for (const [name, each] of Object.entries(pointcuts)) {
    annotate(type, name, NAMED_POINTCUT(typeof each === 'string' ? { expression: each } : each));
  }
  return type;
}

/** The code of what `action` throws, then the lines of its message. */
export function refusal(action) {
  try {
    action();
  } catch (error) {
    return [error.code, ...error.message.split('\n')];
  }
  return undefined;
}
