// Each load is first rehearsed with stand-ins, which must not misjudge a class that is sound.
import { EventEmitter } from 'node:events';
import t from 'tap';
import { load, logged, refusal } from './support.js';

const wrapped = (fn) => fn;

const SOUND = {
  'a computed field as its init method': class {
    run = wrapped(() => {});
  },
  'a method that its constructor binds': class {
    constructor() {
      this.run = this.go.bind(this);
    }
    go() {}
  },
  'members that a helper assigns': class {
    port = 0;
    constructor() {
      Object.assign(this, { run() {}, port: '' });
    }
  },
  'a method that a setter adds': class {
    setPort() {
      this.run = () => {};
    }
  },
  'a field that is only sometimes a number': class {
    constructor(isLocal) {
      if (isLocal) this.port = 80;
    }
    run() {}
  },
  'a constructor that returns another object': class {
    constructor() {
      return { run() {} };
    }
  },
};

t.test('a class may get its members in any way', async (t) => {
  for (const [name, Sound] of Object.entries(SOUND)) {
    const ctx = await load('<bean id="a" class="Sound" init-method="run" destroy-method="run" p:port="http"/>', {
      Sound,
    });
    t.strictSame(ctx.warnings, [], name);
  }
});

t.test('a computed field may be a factory method or an advice method', async (t) => {
  const { log, classes } = logged();
  class Helper {
    make = wrapped(() => new classes.Part());
    note = wrapped((value) => log.push(value));
  }
  const ctx = await load(
    `<bean id="helper" class="Helper"/><bean id="part" factory-bean="helper" factory-method="make"/>
     <aop:config><aop:aspect ref="helper"><aop:before method="note" pointcut="bean(part) and args(value)"/></aop:aspect></aop:config>`,
    { Helper },
  );
  ctx.getBean('part').work(7);
  t.strictSame(log, [7]);
});

t.test('it runs no getter, and still finds the mistakes of a lazy bean', async (t) => {
  class Emitter extends EventEmitter {
    get size() {
      return this.order;
    }
    get order() {
      return t.fail('a getter ran');
    }
  }
  const error = await refusal('<bean class="Emitter" lazy-init="true" init-method="start" p:size="1"/>', { Emitter });
  t.strictSame(
    error.problems.map(({ code }) => code),
    ['BW_UNKNOWN_METHOD', 'BW_UNKNOWN_PROPERTY'],
  );
});
