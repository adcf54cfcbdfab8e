// Classes whose instances differ on demand, and that write down all that is done to them.
import { setImmediate as tick } from 'node:timers/promises';

function addMethod(bean, key, note) {
  bean[key] = () => void note(String(key));
}

/** The ways in which one instance can differ from the others of its class. Each runs at the end of its constructor. */
export const QUIRKS = {
  none() {},
  'a further field': (bean) => void (bean.extra = 1),
  'a field under a symbol': (bean) => void (bean[Symbol.for('extra')] = 1),
  'a method of its own': (bean) => void (bean.erase = () => 'erased'),
  'a method with a parameter': (bean) => void (bean.erase = (id) => `erased ${id}`),
  'a method that is not enumerable': (bean) => void Object.defineProperty(bean, 'erase', { value: () => 'erased' }),
  'a method in place of a value': (bean) => void (bean.erase0 = () => 'erased'),
  'another function in a field': (bean) => void (bean.hook = (first, second) => [first, second].length),
  'a setter of its own': (bean, { note }) => void (bean.setSize = (size) => note(`setSize ${typeof size}`)),
  'a field of another type': (bean) => void (bean.size = ''),
  'an aware callback': (bean, { note }) => addMethod(bean, 'setBeanName', note),
  'an init callback': (bean, { note }) => addMethod(bean, 'afterPropertiesSet', note),
  'a destroy method': (bean, { note }) => addMethod(bean, 'close', note),
  'a disposer': (bean, { note }) => addMethod(bean, Symbol.dispose, note),
  'a slow init callback': (bean, { note, wait }) =>
    void (bean.afterPropertiesSet = () => wait().then(() => note('init'))),
  'a slow setter': (bean, { wait }) => void bean.onKey(wait),
  'a setter that throws': (bean) => void bean.onKey(() => JSON.parse('{')),
  'a setter that rejects': (bean) => void bean.onKey(() => Promise.reject(new Error('refused'))),
  'a setter that adds a callback': (bean, { note }) =>
    void bean.onKey(() => addMethod(bean, 'afterPropertiesSet', note)),
  'a constructor that looks the subject up': (_bean, { lookUp }) => void lookUp('subject'),
  'a constructor that looks a part up': (_bean, { lookUp }) => void lookUp('part'),
  'a setter that looks the subject up': (bean, { lookUp }) => void bean.onKey(() => void lookUp('subject')),
  'a setter that asks for a reload': (bean, { note, reload }) =>
    void bean.onKey(() => reload().catch(({ code }) => note(code))),
  'a constructor that throws'() {
    throw new Error('broken');
  },
  'another prototype'(bean) {
    Object.setPrototypeOf(bean, Object.create(Object.getPrototypeOf(bean), { erase: { value: () => 'erased' } }));
  },
};

export const ADVICE = ['audit', 'guard', 'trace'];

/**
 * `quirks` has the quirk of the next instances of each class, and `wait` is what a slow one waits for.
 * `container` has what a bean can ask of its context.
 */
export function newApplication({ hasHook }) {
  const application = { log: [], quirks: {}, wait: tick, container: {} };

  class Base {
    #onKey;
    #note;
    size = 0;
    erase0 = null;

    constructor(role) {
      const note = (this.#note = (event) => void application.log.push(`${role}: ${event}`));
      note('constructed');
      if (hasHook) this.hook = (first) => first;
      QUIRKS[application.quirks[role] ?? 'none'](this, {
        ...application.container,
        note,
        wait: () => application.wait(),
      });
    }

    onKey(action) {
      this.#onKey = action;
    }

    setKey(key) {
      this.#note(`setKey ${key}`);
      return this.#onKey?.();
    }

    async run() {
      return [this.size, await this.first?.run(), await this.second?.run()];
    }
  }

  class Part extends Base {
    constructor() {
      super('part');
    }
  }

  class Job extends Base {
    constructor(first = undefined) {
      super('job');
      this.first = first;
    }
  }

  const firstErase = () => (application.quirks.job?.includes('method') ? () => 'erased' : null);

  /** No code gets hold of its instances, so they can differ only in what their fields hold. */
  class SimpleJob {
    size = 0;
    erase0 = firstErase();

    constructor(first = undefined) {
      this.first = first;
    }

    async run() {
      return [this.size, await this.first?.run(), await this.second?.run()];
    }
  }

  const adviceNamed = (name) => ({
    class: class {
      invoke(call) {
        application.log.push(`${name} ${call.target instanceof Part ? 'part' : 'job'}.${call.method.name}`);
        return call.proceed();
      }
    },
  });
  return Object.assign(application, {
    Job,
    SimpleJob,
    Part,
    advice: Object.fromEntries(ADVICE.map((name) => [name, adviceNamed(name)])),
  });
}
