import { loadContext } from 'beanweave';
import t from 'tap';

class Walks {
  walk() {}
}

class Mixed {
  bark() {}
}
Object.defineProperties(Mixed.prototype, Object.getOwnPropertyDescriptors(Walks.prototype));

function Replaced() {}
Replaced.prototype = { bark() {} };

class Tally {
  count = 0;
  add() {
    this.count++;
  }
}

for (const Dog of [Mixed, Replaced]) {
  t.test(`a class is advised and found though its prototype does not name it: ${Dog.name}`, async (t) => {
    const beans = { dog: { class: 'zoo.Dog' }, tally: { class: Tally } };
    const aspects = [{ ref: 'tally', advice: [{ before: 'add', pointcut: 'execution(* zoo.Dog.bark(..))' }] }];
    const ctx = await loadContext({ beans, aop: { aspects } }, { classes: { 'zoo.Dog': Dog }, strict: true });
    ctx.getBean(Dog).bark();
    t.equal(ctx.getBean(Tally).count, 1);
  });
}
