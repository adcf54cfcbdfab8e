// A class proxy passes for its target in ordinary use.
import 'reflect-metadata';
import assert from 'node:assert/strict';
import { inspect } from 'node:util';
import { isAopProxy, isClassProxy } from 'beanweave';

class Base {
  inherited() {
    return 'inherited';
  }
}

class Account extends Base {
  static made = 0;
  #balance = 0;
  owner = 'Ada';
  tags = ['new'];

  constructor() {
    super();
    Account.made++;
  }

  get balance() {
    return this.#balance;
  }

  set balance(value) {
    this.#balance = value;
  }

  get self() {
    return this;
  }

  deposit(amount, note) {
    this.#balance += amount;
    return this;
  }

  async reload() {
    return this;
  }

  *[Symbol.iterator]() {
    yield this.#balance;
  }

  toString() {
    return `${this.owner}: ${this.#balance}`;
  }
}

const descriptorsOf = (...objects) => objects.map((object) => Object.getOwnPropertyDescriptors(object));

function keysByForIn(object) {
  const keys = [];
  for (const key in object) keys.push(key);
  return keys;
}

export const transparencyClauses = {
  async 'the target and its class are not modified, and the constructor does not run again'({ watch }) {
    const target = new Account();
    const before = descriptorsOf(target, Account, Account.prototype, Account.prototype.deposit, Base.prototype);
    const { proxy } = await watch(target);
    proxy.deposit(1).inherited();
    assert.deepEqual(
      descriptorsOf(target, Account, Account.prototype, Account.prototype.deposit, Base.prototype),
      before,
    );
    assert.equal(Object.getPrototypeOf(target), Account.prototype);
    assert.deepEqual([isClassProxy(proxy), isAopProxy(target)], [true, false]);
  },

  async 'accessors, symbol-keyed methods and those of Object.prototype reach the target unadvised'({ watch, seen }) {
    const target = new Account();
    const { proxy } = await watch(target);
    proxy.balance = 5;
    target.late = true;
    assert.deepEqual([proxy.balance, target.balance, [...proxy], `${proxy}`], [5, 5, [5], 'Ada: 5']);
    const { hasOwnProperty, valueOf } = proxy;
    assert.deepEqual([hasOwnProperty('late'), valueOf() === proxy], [true, true]);
    assert.deepEqual(seen, []);
  },

  async 'instanceof, constructor, key listings, spread, JSON and inspect behave'({ watch }) {
    const target = Object.defineProperty(new Account(), 'hidden', { value: 1 });
    target[Symbol.for('mark')] = 2;
    const { proxy } = await watch(target);
    assert.ok(proxy instanceof Account && proxy instanceof Base);
    assert.equal(proxy.constructor, Account);
    assert.deepEqual(Reflect.ownKeys(proxy), Reflect.ownKeys(target));
    assert.deepEqual([Object.keys(proxy), keysByForIn(proxy)], [Object.keys(target), keysByForIn(target)]);
    assert.deepEqual({ ...proxy }, { ...target });
    assert.equal(JSON.stringify(proxy), JSON.stringify(target));
    assert.equal(inspect({ nested: proxy }), inspect({ nested: target }));
    assert.deepEqual(['owner' in proxy, 'deposit' in proxy, 'other' in proxy], [true, true, false]);
  },

  async "a target's own toJSON and inspect hook are used"({ watch }) {
    class Secret {
      #text = 'hidden';
      toJSON() {
        return this.#text.length;
      }
      [inspect.custom]() {
        return `Secret(${this.#text.length})`;
      }
    }
    const { proxy } = await watch(new Secret());
    assert.deepEqual([JSON.stringify(proxy), inspect(proxy)], ['6', 'Secret(6)']);
  },

  async 'fields read and write through, including those added later'({ watch }) {
    const target = new Account();
    const { proxy } = await watch(target);
    proxy.owner = 'Grace';
    proxy.byProxy = 1;
    target.byTarget = 2;
    target.tags = [];
    assert.deepEqual([target.owner, target.byProxy, proxy.byTarget, proxy.missing], ['Grace', 1, 2, undefined]);
    assert.equal(proxy.tags, target.tags);
  },

  async 'key listings keep to the first fields, and delete and Array.isArray do not see through'({ watch }) {
    const target = new Account();
    const { proxy } = await watch(target);
    proxy.late = 1;
    assert.deepEqual(Object.keys(proxy), ['owner', 'tags']);
    delete proxy.owner;
    assert.deepEqual([target.owner, proxy.owner], ['Ada', 'Ada']);
    assert.equal(Array.isArray((await watch([])).proxy), false);
  },

  async 'a target may itself be an ES Proxy'({ watch, seen }) {
    const written = [];
    const remote = new Proxy(new Base(), {
      get: (base, key) => base[key] ?? { version: 7, ping: (text) => `pong ${text}` }[key],
      set: (base, key, value) => written.push([key, value]) > 0,
    });
    const { proxy } = await watch(remote);
    proxy.mode = 'fast';
    assert.deepEqual([proxy.version, proxy.ping('a'), proxy.inherited()], [7, 'pong a', 'inherited']);
    assert.deepEqual(written, [['mode', 'fast']]);
    assert.deepEqual(seen, ['ping', 'inherited']);
  },

  async 'a proxy may be wrapped in an ES Proxy, inherited from or proxied again'({ watch, seen }) {
    const target = new Account();
    const [{ proxy }, { proxy: other }] = [await watch(target), await watch(new Account())];
    const forwarding = { other, get: (inner, key, receiver) => Reflect.get(inner, key, receiver) };
    const wrappers = [new Proxy(proxy, {}), new Proxy(new Proxy(proxy, forwarding), {}), Object.create(proxy)];
    for (const wrapper of [...wrappers, (await watch(proxy)).proxy]) {
      wrapper.deposit(1);
      wrapper.late = wrapper.owner = wrapper.balance;
      assert.deepEqual([target.late, target.owner], [target.balance, target.balance]);
      assert.equal(inspect(wrapper), inspect(target));
    }
    assert.deepEqual([target.balance, other.balance, seen.length], [4, 0, 5]);
  },

  async 'a copy of its descriptors says that it cannot reach the target'({ watch }) {
    const { proxy } = await watch(new Account());
    const copy = Object.create(Object.getPrototypeOf(proxy), Object.getOwnPropertyDescriptors(proxy));
    assert.throws(() => copy.deposit(1), { code: 'BW_NO_TARGET' });
  },

  async 'inherited methods and function-valued fields are advised'({ watch, seen }) {
    const target = Object.assign(new Account(), { arrow: () => 'arrow' });
    target.deposit = target.deposit.bind(target);
    const { proxy } = await watch(target);
    target.late = function () {
      return this.owner;
    };
    assert.deepEqual([proxy.inherited(), proxy.arrow(), proxy.late()], ['inherited', 'arrow', 'Ada']);
    assert.equal(proxy.deposit(1), proxy);
    assert.deepEqual(seen, ['inherited', 'arrow', 'late', 'deposit']);
  },

  async 'a method that is replaced stays advised, and can be put back'({ watch, seen }) {
    const target = Object.assign(new Account(), { hook: () => 1 });
    const { proxy } = await watch(target);
    const original = proxy.inherited;
    proxy.inherited = () => 'stub';
    assert.deepEqual([proxy.inherited(), target.inherited(), original()], ['stub', 'stub', 'inherited']);
    proxy.inherited = original;
    assert.deepEqual([target.inherited, proxy.inherited(), proxy.hook()], [Base.prototype.inherited, 'inherited', 1]);
    proxy.hook = null;
    assert.deepEqual([proxy.hook, seen.length], [null, 4]);
  },

  async 'a field that holds a class, or a function with members, stays usable as such'({ watch, takeWarnings }) {
    function Legacy() {}
    Legacy.prototype.greet = () => 'hello';
    function Bare(id) {
      this.id = id;
    }
    const client = Object.assign(() => 'called', { get: () => 'got' });
    const { proxy } = await watch(Object.assign(new Base(), { Account, Legacy, Bare, client, Map }));
    assert.deepEqual([proxy.Account, proxy.Legacy, proxy.client, proxy.Map], [Account, Legacy, client, Map]);
    assert.deepEqual(new proxy.Bare(1), new Bare(1));
    assert.ok(new Bare(1) instanceof proxy.Bare);
    // A container says that the function with members goes without its advice.
    for (const { code, message } of await takeWarnings())
      assert.match(`${code} ${message}`, /^BW_ADVICE_MISSED .*'target\.client'/);
  },

  async 'methods keep their identity, name, length and metadata, and work when detached'({ watch, seen }) {
    class Routes extends Account {
      list(page) {}
    }
    Reflect.defineMetadata('roles', ['admin'], Routes.prototype.list);
    Reflect.defineMetadata('path', '/', Routes.prototype, 'list');
    Reflect.defineMetadata('prefix', '/accounts', Routes);
    const { proxy } = await watch(new Routes());
    const { deposit, reload } = proxy;
    assert.deepEqual([proxy.deposit === deposit, deposit.name, deposit.length], [true, 'deposit', 2]);
    assert.equal(reload.constructor.name, 'AsyncFunction');
    assert.deepEqual(Reflect.getOwnMetadata('roles', proxy.list), ['admin']);
    assert.deepEqual(Reflect.getMetadata('roles', Object.getPrototypeOf(proxy).list), ['admin']);
    assert.equal(Reflect.getMetadata('path', proxy, 'list'), '/');
    assert.equal(Reflect.getMetadata('prefix', proxy.constructor), '/accounts');
    deposit(1);
    deposit.call({}, 2);
    assert.deepEqual([proxy.balance, seen], [3, ['deposit', 'deposit']]);
  },

  async 'a result that is the target becomes the proxy'({ watch, seen }) {
    const { proxy } = await watch(new Account());
    assert.equal(proxy.deposit(1).deposit(2).self, proxy);
    assert.equal(await proxy.reload(), proxy);
    assert.deepEqual(seen, ['deposit', 'deposit', 'reload']);
  },

  async 'a proxy is thenable only if its target is'({ watch }) {
    const { proxy } = await watch(new Account());
    assert.deepEqual([proxy.then, (await proxy) === proxy], [undefined, true]);
    const { proxy: query } = await watch({ then: (resolve) => resolve('rows') });
    assert.equal(await query, 'rows');
  },

  async 'methods may have any name'({ watch, seen }) {
    const names = ['with space', 'a"b\'c`d', '${x}', '*/ //\n', '', '0', 'class', 'имя', 'proceed', 'key', 'prototype'];
    class Odd {}
    for (const name of names) Odd.prototype[name] = () => name;
    for (const target of [new Odd(), { ...Odd.prototype }]) {
      const { proxy } = await watch(target);
      assert.deepEqual(
        names.map((name) => proxy[name]()),
        names,
      );
      assert.deepEqual(seen.splice(0), names);
    }
  },

  async 'advice surrounds the creation of a generator, not its iteration'({ watch, seen }) {
    const { proxy } = await watch({
      *numbers() {
        yield seen.length;
      },
      async *pages() {
        yield seen.length;
      },
    });
    assert.deepEqual([...proxy.numbers()], [1]);
    assert.deepEqual(await proxy.pages().next(), { value: 2, done: false });
    assert.deepEqual(seen, ['numbers', 'pages']);
  },
};
