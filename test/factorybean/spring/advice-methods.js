import { annotate, isAopProxy } from 'beanweave';
import { AfterThrowing, Aspect } from 'beanweave/decorators';
import t from 'tap';
import { brief, load, refusal, thrownBy } from '../container/support.js';

class Echo {
  say(value) {
    if (value instanceof Error) throw value;
    return value;
  }
}

class Notes {
  seen = [];
  tick() {
    this.seen.push('tick');
  }
  check(value) {
    this.seen.push(value);
  }
  both(joinPoint, value) {
    this.seen.push(`${joinPoint.method.name} ${value}`);
  }
}

class SoldOut extends Error {}

const classes = { Echo, Notes, 'shop.SoldOut': SoldOut };
const config = (advice) =>
  `<bean id="echo" class="Echo"/><bean id="notes" class="Notes"/><aop:config><aop:aspect ref="notes">${advice}</aop:aspect></aop:config>`;

/** What the aspect has seen of a call with each value. */
function seenBy(ctx, values) {
  return values.map((value) => {
    thrownBy(() => ctx.getBean('echo').say(value));
    return ctx.getBean('notes').seen.splice(0).join();
  });
}

t.test("returning and throwing take a type's name", async (t) => {
  const values = ['a', 1, [], new RangeError(), new SoldOut()];
  for (const [advice, expected] of [
    ['returning returning="java.lang.String"', [0]],
    ['returning returning="java.lang.Object"', [0, 1, 2]],
    ['returning returning="java.lang.String[]"', [2]],
    ['returning returning="Number"', [1]],
    ['throwing throwing="java.lang.Throwable"', [3, 4]],
    ['throwing throwing="RangeError"', [3]],
    ['throwing throwing="shop.SoldOut"', [4]],
    ['throwing throwing="SoldOut"', [4]],
  ]) {
    const ctx = await load(config(`<aop:after-${advice} method="tick" pointcut="bean(echo)"/>`), classes);
    t.strictSame(
      seenBy(ctx, values).flatMap((seen, at) => (seen ? at : [])),
      expected,
      advice,
    );
  }
});

t.test('a decorator takes one too, and its class is loaded for it', async (t) => {
  class Decorated extends Notes {}
  annotate(Decorated, Aspect());
  annotate(Decorated, 'tick', AfterThrowing({ pointcut: 'bean(echo)', throwing: 'shop.Late' }));
  const ctx = await load(
    '<aop:aspectj-autoproxy/><bean id="echo" class="Echo"/><bean id="notes" class="Decorated"/>',
    { Echo, Decorated },
    { files: { 'shop/Late.mjs': 'export class Late extends Error {}' } },
  );
  const { Late } = await import(`${ctx.folder}/shop/Late.mjs`);
  t.strictSame(seenBy(ctx, [new Error(), new Late()]), ['', 'tick']);
});

t.test('an advice method can be written with its parameters, whose types limit what is bound', async (t) => {
  const ctx = await load(
    config(`<aop:before method="tick()" pointcut="bean(echo) and args(boolean)"/>
      <aop:before method="check(int)" pointcut="bean(echo) and args(value)"/>
      <aop:before method="both( org.aspectj.lang.JoinPoint, java.lang.String )" pointcut="bean(echo) and args(value)"/>
      <aop:after-returning method="check(java.util.List)" returning="value" pointcut="bean(echo)"/>`),
    classes,
  );
  t.strictSame(seenBy(ctx, [true, 7, 'a', ['x'], {}]), ['tick', '7', 'say a', 'x', '']);
});

t.test('the list of parameters may leave out a join point that the method takes', async (t) => {
  class Ported extends Notes {
    log(jp) {
      this.seen.push(jp.method.name);
    }
    wrap(call) {
      this.seen.push('around');
      return call.proceed();
    }
    count(...args) {
      this.seen.push(args.length);
    }
  }
  for (const [advice, pointcut, seen] of [
    ['before method="log()"', 'bean(echo)', 'say'],
    ['around method="wrap()"', 'bean(echo)', 'around'],
    ['before method="both(int)"', 'bean(echo) and args(value)', 'say 7'],
    ['before method="count()"', 'bean(echo)', '0'],
    ['before method="check()"', 'bean(echo)', ''],
  ]) {
    const ctx = await load(config(`<aop:${advice} pointcut="${pointcut}"/>`), { Echo, Notes: Ported });
    t.strictSame(seenBy(ctx, [7]), [seen], advice);
  }
});

t.test('arg-names has its placeholders filled, and may be separated by spaces', async (t) => {
  const advice = '<aop:before method="both" arg-names="jp ${name:said}" pointcut="bean(echo) and args(said)"/>';
  t.strictSame(seenBy(await load(config(advice), classes), [7]), ['say 7']);
});

t.test('one method that is declared for different types does not count as repeated', async (t) => {
  const ctx = await load(
    config(`<aop:before method="check(int)" pointcut="bean(echo) and args(value)"/>
      <aop:before method="check(String)" pointcut="bean(echo) and args(value)"/>
      <aop:after-throwing method="tick" throwing="RangeError" pointcut="bean(echo)"/>
      <aop:after-throwing method="tick" throwing="TypeError" pointcut="bean(echo)"/>`),
    classes,
  );
  t.strictSame([seenBy(ctx, [7, 'a', new TypeError()]), ctx.warnings], [['7', 'a', 'tick'], []]);
});

t.test('a type or a list of parameters that does not fit is refused', async (t) => {
  for (const [advice, message] of [
    ['before method="tick(int)"', /BW_ADVICE_BINDING .*has 0 parameters, but it is written as 'tick\(int\)'/],
    ['before method="check(int)"', /BW_ADVICE_BINDING .*Nothing binds the parameter 'value'/],
    ['before method="tik()"', /BW_UNKNOWN_METHOD .*Did you mean 'tick'/],
    ['after-returning method="check" returning="Value"', /BW_ADVICE_BINDING .*Did you mean 'value'/],
    ['after-throwing method="tick" throwing="shop.SoldOt"', /BW_POINTCUT_REFERENCE .*Did you mean 'shop.SoldOut'/],
  ]) {
    const error = await refusal(config(`<aop:${advice} pointcut="bean(echo)"/>`), classes);
    t.match(brief(error.problems), [message]);
  }
});

t.test('bean(&name) picks a FactoryBean, and bean(name) its product', async (t) => {
  class Maker {
    getObject() {
      return new Echo();
    }
    getObjectType() {
      return Echo;
    }
  }
  const ctx = await load(
    `<bean id="a" class="Maker"/><bean id="b" class="Maker"/><bean id="notes" class="Notes"/>
     <aop:config><aop:aspect ref="notes"><aop:before method="tick" pointcut="bean(&amp;a) or bean(b)"/></aop:aspect></aop:config>`,
    { Maker, Notes },
  );
  t.strictSame(
    ['&a', 'a', '&b', 'b'].map((name) => isAopProxy(ctx.getBean(name))),
    [true, false, false, true],
  );
  ctx.getBean('notes').seen.length = 0;
  ctx.getBean('&a').getObjectType();
  t.strictSame([ctx.getBean('notes').seen, ctx.warnings], [['tick'], []]);
});
