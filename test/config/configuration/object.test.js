import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { annotate, defineAnnotation, defineInterface, ProxyFactoryBean } from 'beanweave';
import t from 'tap';
import { project } from '../../support/project.js';
import { load, problemsOf } from './support.js';

const Finder = defineInterface('objects.Finder', ['find']);
class Repo {}
class Users {
  static interfaces = [Finder];
  constructor(repo) {
    this.repo = repo;
  }
  find(id) {
    return `user ${id}`;
  }
}
class Shout {
  invoke(invocation) {
    return invocation.proceed().toUpperCase();
  }
}
class Holder {
  constructor(...args) {
    this.args = args;
  }
}

function frozen(value) {
  if (typeof value === 'object' && value !== null) Object.values(Object.freeze(value)).forEach(frozen);
  return value;
}

t.test('a class may be the class itself', async (t) => {
  const ctx = await load({
    beans: {
      repo: { class: Repo },
      users: { class: Users, args: [{ ref: 'repo' }], properties: { spare: { class: Repo } } },
      shout: { class: Shout },
    },
    aop: { advisors: [{ adviceRef: 'shout', pointcut: 'execution(* Users.find(..))' }] },
  });
  t.equal(ctx.getBean('users').find(1), 'USER 1');
  t.type(ctx.getBean(Repo), Repo);
  t.match(ctx.explain('users', 'find'), { methods: [{ chain: [{ declaredAt: 'aop.advisors[0]' }] }] });
});

t.test('two classes of one name stay apart, also from a name that is written as text', async (t) => {
  const [First, Second] = [1, 2].map(() => class RetryInterceptor {});
  const ctx = await load({ beans: [{ class: First }, { class: Second }, { id: 'own', class: 'RetryInterceptor' }] });
  t.equal(ctx.getBean('RetryInterceptor#0').constructor, First);
  t.equal(ctx.getBean('RetryInterceptor$2#0').constructor, Second);
  t.equal(ctx.getBean('own').maxAttempts, 3);
});

t.test('so may every other class, interface or annotation', async (t) => {
  const Loud = defineAnnotation('objects.Loud');
  const Lockable = defineInterface('objects.Lockable', ['lock']);
  class Flaky {
    calls = 0;
    async save() {
      if (++this.calls < 3) throw new (this.calls === 1 ? RangeError : TypeError)('no');
    }
    say() {
      return 'hi';
    }
  }
  annotate(Flaky, 'say', Loud());
  const ctx = await load({
    beans: {
      shout: { class: Shout },
      finder: {
        class: ProxyFactoryBean,
        properties: { target: new Users(), proxyInterfaces: [Finder], interceptorNames: ['shout'] },
      },
      flaky: { class: Flaky },
      retry: { class: 'RetryInterceptor', properties: { retryOn: [RangeError, 'SyntaxError'], delay: 0 } },
      loud: { class: 'AnnotationMatchingPointcut', args: [null, Loud] },
      advisor: { class: 'DefaultPointcutAdvisor', properties: { pointcut: { ref: 'loud' }, advice: new Shout() } },
    },
    aop: {
      advisors: [{ adviceRef: 'retry', pointcut: 'execution(* save(..))' }],
      aspects: [
        {
          declareParents: [
            {
              typesMatching: 'Flaky',
              implementInterface: Lockable,
              defaultImpl: class {
                lock() {
                  return 'locked';
                }
              },
            },
          ],
        },
      ],
    },
  });
  t.equal(ctx.getBean('finder').find(2), 'USER 2');
  t.notOk(ctx.getBean('finder') instanceof Users, 'an interface proxy');
  await t.rejects(ctx.getBean('flaky').save(), TypeError);
  t.equal(ctx.getBean('flaky').say(), 'HI');
  t.equal(ctx.getBean(Lockable).lock(), 'locked');
});

t.test('instances and functions are passed as they are, and plain data is read as in a file', async (t) => {
  const live = [new Map([['${a}', { ref: 'x' }]]), () => {}, Repo, 1n, Symbol('s'), undefined, new URL('file:///a')];
  const [log, iterable] = [['${a}'], { *[Symbol.iterator]() {} }];
  const options = { port: '${port:80}', repo: { ref: 'repo' }, onError: live[1] };
  const ctx = await load({
    beans: { repo: { class: Repo }, holder: { class: Holder, args: [options, { value: log }, iterable, ...live] } },
  });
  const [read, ...rest] = ctx.getBean('holder').args;
  t.strictSame(read, { port: '80', repo: ctx.getBean('repo'), onError: live[1] });
  [log, iterable, ...live].forEach((each, at) => t.equal(rest[at], each));
});

t.test('any object may have the factory method', async (t) => {
  const ctx = await load({
    beans: { sum: { class: { add: async (a, b) => a + b }, factoryMethod: 'add', args: [1, 2] } },
  });
  t.equal(ctx.getBean('sum'), 3);
});

t.test('each problem names its path', async (t) => {
  const config = frozen({
    beans: {
      users: { class: Users, scpoe: 'prototype' },
      'my cart': { class: Holder, args: [{ ref: 'user' }] },
      lost: { class: undefined },
      bare: Repo,
      odd: { class: Repo, scope: new Map(), lazyInit: undefined },
      typo: { class: Holder, args: [{ rfe: 'users' }] },
    },
    aop: { advisors: [{ adviceRef: 'users', pointcut: 'execution(' }] },
  });
  t.strictSame(await problemsOf(config), [
    'BW_SCHEMA beans.users.scpoe',
    'BW_UNKNOWN_BEAN beans["my cart"].args[0].ref',
    'BW_SCHEMA beans.lost.class',
    'BW_SCHEMA beans.bare',
    'BW_SCHEMA beans.odd.scope',
    'BW_SCHEMA beans.typo.args[0].rfe',
    'BW_POINTCUT_SYNTAX aop.advisors[0].pointcut',
  ]);
  await t.rejects(load([{}, { beans: { repo: Repo } }]), {
    message:
      'The configuration has 1 problem\n\n1) BW_SCHEMA  [1].beans.repo\n' +
      "   The definition of a bean cannot be the class 'Repo'.\n   Write { class: Repo }.",
  });
});

t.test('an object that contains itself is refused, and so is what is no configuration', async (t) => {
  const loop = {};
  loop.next = loop;
  t.strictSame(await problemsOf({ beans: { a: { class: Holder, args: [loop] } } }), ['BW_SCHEMA beans.a.args[0].next']);
  for (const given of [undefined, 7, new Map(), Promise.resolve({}), () => ({}), [[{}]]])
    await t.rejects(load(given), { code: 'BW_INVALID_ARGUMENT' });
});

t.test("the caller's object is left as it is, and can be loaded again", async (t) => {
  const config = { beans: [{ id: 'a', class: Holder, args: [[1], { b: 2 }], nonsense: 1 }] };
  await t.rejects(load(config), { code: 'BW_SCHEMA' });
  t.strictSame(config, { beans: [{ id: 'a', class: Holder, args: [[1], { b: 2 }], nonsense: 1 }] });
  delete config.beans[0].nonsense;
  (await load(config)).getBean('a').args[0].push(2);
  t.strictSame((await load(config)).getBean('a').args, [[1], { b: 2 }]);
});

t.test('objects and files mix, and the later one wins', async (t) => {
  const folder = project({
    'base.yaml': 'beans: { repo: { class: Map }, users: { parent: template, args: [{ ref: repo }] } }',
    'more.yaml': 'beans: { more: { class: Set } }',
    'app.properties': 'name=Ann',
  });
  const advice = {
    beans: { shout: { class: Shout } },
    aop: { advisors: [{ adviceRef: 'shout', pointcut: 'bean(users)' }] },
  };
  const own = {
    imports: [pathToFileURL(join(folder, 'more.yaml'))],
    propertyPlaceholder: { location: 'classpath:app.properties' },
    beans: {
      template: { class: Users, abstract: true },
      repo: { class: Holder, args: ['${name}'] },
    },
  };
  const ctx = await load([advice, join(folder, 'base.yaml'), own, advice]);
  t.strictSame(ctx.getBean('repo').args, ['Ann']);
  t.type(ctx.getBean('more'), Set);
  t.equal(ctx.explain('users', 'find').methods[0].chain.length, 1, 'an object that is listed twice advises once');
});
