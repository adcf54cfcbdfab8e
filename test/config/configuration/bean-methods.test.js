import { setImmediate as tick } from 'node:timers/promises';
import { defineInterface } from 'beanweave';
import { Autowired, Bean, Configuration, Lazy, Primary, Qualifier, Scope, Value } from 'beanweave/decorators';
import t from 'tap';
import { configuration, decorated, load, problemsOf } from './support.js';

class Db {
  constructor(name) {
    this.name = name;
  }
}
class Users {
  constructor(...held) {
    this.held = held;
  }
}
const connect = (name) => new Db(name);

t.test('a method makes a bean, and its parameters are filled by name', async (t) => {
  class App {
    users(db, absent = 'default') {
      return new Users(db, absent);
    }
    async db() {
      await tick();
      return connect('main');
    }
  }
  const ctx = await load(configuration(App));
  t.strictSame(ctx.getBean(Users).held, [new Db('main'), 'default']);
  t.equal(ctx.getBean('users').held[0], ctx.getBean(Db));
  t.equal(ctx.getBean('app').constructor, App);
});

t.test('or by type, whichever order the methods are in', async (t) => {
  class App {
    static signatures = { byType: { params: [Db] } };
    listed(a, b) {
      return [a, b];
    }
    byType(store) {
      return new Users(store);
    }
    db() {
      return connect('main');
    }
  }
  const ctx = await load(configuration(App, [], { listed: [Bean(), Autowired(Users, 'db')] }));
  t.strictSame(ctx.getBean('listed'), [ctx.getBean('byType'), ctx.getBean('db')]);
  t.equal(ctx.getBean('byType').held[0], ctx.getBean('db'));
});

t.test('among several of a type, the qualifier wins, then the primary one, then the name', async (t) => {
  const make = (slow) => {
    class App {
      fast() {
        return connect('fast');
      }
      plain(third) {
        return third.name;
      }
      qualified(third) {
        return third.name;
      }
      slow() {
        return connect('slow');
      }
      third() {
        return connect('third');
      }
    }
    return configuration(App, [], {
      fast: [Bean(), Qualifier('quick')],
      slow: [Bean(), ...slow],
      plain: [Bean(), Autowired(Db)],
      qualified: [Bean(), Autowired(Qualifier('quick'))],
    });
  };
  const chosen = (ctx) => [ctx.getBean('plain'), ctx.getBean('qualified')];
  t.strictSame(chosen(await load(make([]))), ['third', 'fast']);
  t.strictSame(chosen(await load(make([Primary()]))), ['slow', 'fast']);
});

t.test('two of a type are told of, also where the second only shows once it is made', async (t) => {
  for (const second of [() => new Db(), undefined]) {
    class App {
      first() {
        return connect('first');
      }
      users(db) {
        return new Users(db);
      }
      second() {
        return connect('second');
      }
    }
    const members = { users: [Bean(), Autowired(Db)], second: Bean({ type: second && Db }) };
    t.strictSame(await problemsOf(configuration(App, [], members)), ['BW_AMBIGUOUS_BEAN App.users()']);
  }
});

t.test("this.other() gives the container's bean, with #private fields and after an await", async (t) => {
  let made = 0;
  class App {
    #name = 'secret';
    constructor() {
      Object.freeze(this);
    }
    async late() {
      await tick();
      return new Users(this.db(), await this.remote(), this.lazy(), this.cart(), this.cart());
    }
    db() {
      made++;
      return new Db(this.#name);
    }
    async remote() {
      await tick();
      return new Db('remote');
    }
    lazy() {
      return new Db('lazy');
    }
    cart() {
      return [];
    }
  }
  const ctx = await load(configuration(App, [], { lazy: [Bean(), Lazy()], cart: [Bean(), Scope('prototype')] }));
  const [db, remote, lazy, cart, otherCart] = ctx.getBean('late').held;
  t.strictSame([db.name, made], ['secret', 1]);
  [db, remote, lazy].forEach((each, at) => t.equal(each, ctx.getBean(['db', 'remote', 'lazy'][at])));
  t.not(cart, otherCart);
  const app = ctx.getBean(App);
  t.equal(app.db(), db, 'also from outside');
  t.equal(await app.remote().then((bean) => bean), remote, 'an async method still gives a promise');
  await ctx.close();
  t.throws(() => app.db(), { code: 'BW_CONTEXT_CLOSED' });
});

t.test('a method that cannot wait gets a bean that had to', async (t) => {
  class App {
    users() {
      return new Users(this.repo());
    }
    repo(db) {
      return new Users(db);
    }
    db() {
      return tick().then(() => connect('main'));
    }
  }
  const ctx = await load(configuration(App));
  t.equal(ctx.getBean('users').held[0].held[0].name, 'main');
  class Lazier extends App {}
  const lazy = configuration(Lazier, [], { repo: [Bean(), Lazy()], db: [Bean(), Lazy()] });
  await t.rejects(load(lazy), { code: 'BW_ASYNC_BEAN', message: /Take 'repo' as a parameter/ });
});

t.test('a cycle is refused, also one that closes after an await in a helper', async (t) => {
  class Plain {
    a() {
      return this.b();
    }
    b(a) {
      return a;
    }
  }
  await t.rejects(load(configuration(Plain)), { code: 'BW_CIRCULAR_DEPENDENCY', message: /a -> b -> a/ });
  class Late {
    a() {
      return tick().then(() => this.b());
    }
    async b() {
      return tick().then(() => this.a());
    }
  }
  await t.rejects(load(configuration(Late)), { code: 'BW_CIRCULAR_DEPENDENCY' });
  class Deferred {
    a() {
      return { b: () => this.b() };
    }
    b(a) {
      return { a };
    }
  }
  const ctx = await load(configuration(Deferred));
  t.equal(ctx.getBean('a').b().a, ctx.getBean('a'), 'a call that is put off is no cycle');
});

t.test('only a prototype takes the arguments of a call', async (t) => {
  const make = (scope) => {
    class App {
      db(name = 'plain') {
        return new Db(name);
      }
      users() {
        return new Users(this.db('given'));
      }
    }
    return configuration(App, [], { db: [Bean(), Scope(scope)] });
  };
  t.equal((await load(make('prototype'))).getBean('users').held[0].name, 'given');
  t.strictSame(await problemsOf(make('singleton')), ['BW_CONSTRUCTOR_ARGUMENTS App.db()']);
});

t.test('proxyBeanMethods: false leaves the calls plain', async (t) => {
  class App {
    db() {
      return new Db();
    }
    users() {
      return new Users(this.db());
    }
  }
  const ctx = await load(decorated(App, Configuration({ proxyBeanMethods: false }), { db: Bean(), users: Bean() }));
  t.not(ctx.getBean('users').held[0], ctx.getBean('db'));
});

t.test('names, init and destroy methods', async (t) => {
  const log = [];
  const resource = (name) => ({
    open: () => log.push(`open ${name}`),
    close: () => log.push(`close ${name}`),
    end: () => log.push(`end ${name}`),
  });
  class App {
    a() {
      return resource('a');
    }
    b() {
      return resource('b');
    }
    c() {
      return resource('c');
    }
  }
  const members = {
    a: Bean(['first', 'alias']),
    b: Bean({ initMethod: 'open', destroyMethod: 'end' }),
    c: Bean({ destroyMethod: '' }),
  };
  const ctx = await load(configuration(App, [], members));
  t.equal(ctx.getBean('alias'), ctx.getBean('first'));
  t.notOk(ctx.containsBean('a'));
  await ctx.close();
  t.strictSame(log, ['open b', 'end b', 'close a']);
});

t.test('a bean that is not made yet is found by the class that its method constructs or declares', async (t) => {
  const Mailer = defineInterface('methods.Mailer', ['send']);
  let made = 0;
  class App {
    users() {
      const users = new Users(++made);
      return users;
    }
    db() {
      return connect(`request ${++made}`);
    }
    mailer() {
      return { send() {} };
    }
    unused() {
      throw new Error('It is lazy.');
    }
  }
  const ctx = await load(
    configuration(App, Lazy(), {
      users: [Bean(), Scope('prototype')],
      db: [Bean({ type: Db }), Scope('request', { proxyMode: 'targetClass' })],
      mailer: Bean({ type: Mailer }),
    }),
  );
  t.equal(made, 0);
  t.strictSame([ctx.getBean(Users).held, ctx.getBean(Users).held], [[1], [2]]);
  t.equal(ctx.getBean(Mailer), ctx.getBean('mailer'));
  t.equal(ctx.getBean(Mailer), ctx.getBean('mailer'), 'also once it is made');
  t.equal(
    ctx.runInScope('request', () => ctx.getBean(Db).name),
    'request 3',
  );
});

t.test('a type that the bean turns out not to have is warned of', async (t) => {
  class App {
    db() {
      return connect('main');
    }
  }
  const problems = await problemsOf(configuration(App, [], { db: Bean({ type: Users }) }));
  t.strictSame(problems, ['BW_INVALID_DEFINITION App.db()']);
});

t.test('Value fills fields, setters and parameters, as the type that they show', async (t) => {
  class Server {
    port = 0;
    url;
    setTitle(title) {
      this.title = title;
    }
  }
  decorated(Server, [], { port: Value('${port:80}'), url: Value('http://${host}'), setTitle: Value('plain') });
  class App {
    static signatures = { limits: { params: ['boolean'] } };
    secure = true;
    server() {
      return new Server();
    }
    limits(isOn, most, port) {
      return [isOn, most, port, this.secure];
    }
  }
  configuration(App, [], {
    secure: Value('${secure}'),
    limits: [Bean(), Autowired(Value('${secure}'), Value('#{int(${most:5})}'), Value('#{server.port}'))],
  });
  const ctx = await load(App, { properties: { host: 'example.test', secure: false } });
  t.strictSame({ ...ctx.getBean('server') }, { port: 80, url: 'http://example.test', title: 'plain' });
  t.strictSame(ctx.getBean('limits'), [false, 5, 80, false]);
});

t.test("a Value of 'false' that nothing converts is warned of", async (t) => {
  class App {
    flags(isOn) {
      return { isOn };
    }
  }
  configuration(App, [], { flags: [Bean(), Value('${on:false}')] });
  t.strictSame(await problemsOf(App), ['BW_INVALID_VALUE App.flags()']);

  class Settings {
    unset;
    isOn = true;
    setSecure() {}
  }
  const flag = () => Value('${on:false}');
  decorated(Settings, [], { unset: flag(), isOn: flag(), setSecure: flag() });
  class Fields {
    settings() {
      return new Settings();
    }
  }
  const warnings = [];
  await load(configuration(Fields), { strict: false, onWarning: (warning) => warnings.push(warning) });
  t.match(warnings, { length: 2, 0: { message: /property 'unset'/ }, 1: { message: /property 'setSecure'/ } });
});

t.test('a subclass inherits the methods, and may override them', async (t) => {
  class Base {
    db(name = 'base') {
      return new Db(name);
    }
    users() {
      return new Users(this.db());
    }
  }
  configuration(Base);
  class Test extends Base {
    db() {
      return new Db(`${super.db().name}, wrapped`);
    }
  }
  const ctx = await load(Test);
  t.equal(ctx.getBean('users').held[0], ctx.getBean('db'));
  t.equal(ctx.getBean('db').name, 'base, wrapped');
});

t.test('the problems come together, each with its method, before any method runs', async (t) => {
  class App {
    field = () => {};
    fine() {
      t.fail('it ran');
    }
    typo(fien) {
      return fien;
    }
    unnamed({ db }) {
      return db;
    }
    unset(port) {
      return port;
    }
    twice() {}
    scoped() {}
  }
  const members = {
    unset: [Bean(), Value('${no.such.key}')],
    twice: Bean('fine'),
    scoped: [Bean(), Scope('request', { proxyMode: 'targetClass' })],
    field: Bean(),
  };
  t.strictSame((await problemsOf(configuration(App, [], members))).sort(), [
    'BW_AUTOWIRE App.unnamed()',
    'BW_DUPLICATE_BEAN App.twice()',
    'BW_INVALID_DEFINITION App.scoped()',
    'BW_UNKNOWN_BEAN App.typo()',
    'BW_UNKNOWN_METHOD App.field()',
    'BW_UNRESOLVED_PLACEHOLDER App.unset()',
  ]);
});

t.test('each context has beans of its own, and takes overrides', async (t) => {
  class App {
    db() {
      return new Db();
    }
    users() {
      return new Users(this.db());
    }
  }
  const fake = {};
  const [real, faked] = await Promise.all([load(configuration(App)), load(App, { overrides: { db: fake } })]);
  t.equal(real.getBean('users').held[0], real.getBean('db'));
  t.equal(faked.getBean('users').held[0], fake);
});
