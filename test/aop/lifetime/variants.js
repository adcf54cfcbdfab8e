// The other forms of a method, and what ported advice asks of a join point.
import * as childProcess from 'node:child_process';
import { realpathSync } from 'node:fs';
import { promisify } from 'node:util';
import {
  annotate,
  AspectJProxyFactory,
  defineInterface,
  getAdvised,
  HotSwappableTargetSource,
  ProxyFactory,
} from 'beanweave';
import { Around, Aspect, Before } from 'beanweave/decorators';
import t from 'tap';
import { proxyOf, quickRetry } from './support.js';

const deny = { before: () => JSON.parse('{') };

function noting() {
  const names = [];
  return { names, before: (method) => void names.push(method.name) };
}

class Files {
  #removed = [];

  remove(name, done) {
    done(null, 'by callback');
  }

  static {
    this.prototype.remove[promisify.custom] = async function (name) {
      return `${this.#removed.push(name)} removed`;
    };
  }
}

t.test('the promisified form of a method is advised, and gives its custom result', async (t) => {
  const swapping = new ProxyFactory();
  swapping.setTargetSource(new HotSwappableTargetSource(new Files()));
  const narrow = new ProxyFactory(new Files());
  narrow.addInterface(defineInterface('variants.Remover', ['remove']));
  for (const proxy of [proxyOf(new Files()), proxyOf(proxyOf(new Files())), swapping.getProxy(), narrow.getProxy()]) {
    const [remove, advice] = [promisify(proxy.remove), noting()];
    getAdvised(proxy).addAdvice(advice);
    t.strictSame([await remove('a'), advice.names], ['1 removed', ['remove']]);
    getAdvised(proxy).addAdvice(deny);
    await t.rejects(remove('b'), SyntaxError);
  }
});

t.test('so is that of a field, of a function that is the target, and of one that is its own', async (t) => {
  const advice = noting();
  const running = promisify(proxyOf({ ...childProcess }, advice, quickRetry()).execFile)(process.execPath, ['-v']);
  t.strictSame([typeof running.child.pid, (await running).stdout.trim()], ['number', process.version]);
  t.equal(await promisify(proxyOf(setTimeout, advice))(1, 'slept'), 'slept');
  t.equal(await promisify(proxyOf({ get: promisify((done) => done(null, 'got')) }, advice).get)(), 'got');
  t.strictSame(advice.names, ['execFile', 'call', 'get']);
});

t.test("a function that is the target has that form advised, also where it is the function's own member", async (t) => {
  const send = Object.assign((done) => done(null, 'by callback'), { [promisify.custom]: async () => 'custom' });
  const swapping = new ProxyFactory();
  swapping.setTargetSource(new HotSwappableTargetSource(send));
  for (const proxy of [proxyOf(send), proxyOf(proxyOf(send)), swapping.getProxy()]) {
    const advice = noting();
    getAdvised(proxy).addAdvice(advice);
    t.strictSame([await promisify(proxy)(), advice.names], ['custom', ['call']]);
    getAdvised(proxy).addAdvice(deny);
    await t.rejects(promisify(proxy)(), SyntaxError);
  }
});

t.test('so are its other forms, while its other members are left as they are', async (t) => {
  class Finder {
    async find() {}
  }
  const { find } = Finder.prototype;
  Object.assign(find, { sync: () => 'found', promise: async () => 'found', default: find, clear: () => 'cleared' });
  Finder.prototype.resolve = realpathSync;
  const [open, guarded] = [proxyOf(new Finder(), noting()), proxyOf(new Finder(), deny)];
  t.strictSame(
    [open.find.sync(), await open.find.promise(), open.resolve.native('.')],
    ['found', 'found', realpathSync('.')],
  );
  t.throws(() => guarded.find.sync(), SyntaxError);
  t.throws(() => guarded.resolve.native('.'), SyntaxError);
  await t.rejects(guarded.find.promise(), SyntaxError);
  await t.rejects(guarded.find.default(), SyntaxError);
  t.equal(guarded.find.clear(), 'cleared');
});

class Orders {
  place(item) {
    return item;
  }

  count() {}
}

function joinPointsOf(call, ...interfaces) {
  const [target, seen] = [new Orders(), {}];
  class Watching {
    around(joinPoint) {
      return (seen.around = joinPoint).proceed();
    }
    before(joinPoint) {
      seen.before = joinPoint;
    }
  }
  annotate(Watching, Aspect());
  annotate(Watching, 'around', Around('execution(* *(..))'));
  annotate(Watching, 'before', Before('execution(* *(..))'));
  const factory = new AspectJProxyFactory(target);
  for (const each of interfaces) factory.addInterface(each);
  factory.addAspect(new Watching());
  factory.addAdvice({ invoke: (invocation) => (seen.invocation = invocation).proceed() });
  const proxy = factory.getProxy();
  call(proxy);
  return { target, proxy, seen };
}

t.test("join points and invocations answer to Spring's accessors", async (t) => {
  const { target, proxy, seen } = joinPointsOf((orders) => orders.place('tea'));
  t.strictSame(Object.keys(seen).sort(), ['around', 'before', 'invocation']);
  for (const [kind, call] of Object.entries(seen)) {
    const signature = call.getSignature();
    t.strictSame(
      [signature.getName(), signature.getDeclaringTypeName(), signature.getDeclaringType(), signature.toShortString()],
      ['place', 'Orders', Orders, 'Orders.place(..)'],
    );
    t.strictSame(
      [call.getArgs(), call.getArgs() === call.args, call.getArguments() === call.args],
      [['tea'], false, true],
    );
    t.ok(call.getTarget() === target && call.getMethod() === call.method);
    t.ok(call.getThis() === (kind === 'invocation' ? target : proxy), `this, for ${kind}`);
  }
});

t.test('through an interface proxy, the signature is that of the interface', async (t) => {
  const { seen } = joinPointsOf((orders) => orders.count(), defineInterface('variants.Counter', ['count']));
  const signature = seen.before.getSignature();
  t.strictSame(
    [signature.getDeclaringTypeName(), signature.toShortString(), `${signature}`],
    ['variants.Counter', 'Counter.count()', 'variants.Counter.count()'],
  );
});
