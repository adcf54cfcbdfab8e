import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Around, Aspect, Bean, EnableAspectJAutoProxy, Import, Value } from 'beanweave/decorators';
import t from 'tap';
import { project } from '../../support/project.js';
import { configuration, decorated, load } from './support.js';

class Greeter {
  greet() {
    return 'hi';
  }
}
class Shouting {
  shout(call) {
    return call.proceed().toUpperCase();
  }
}
decorated(Shouting, Aspect(), { shout: Around('execution(* greet())') });

t.test('a reload finds an object and a class as they were, and takes the advice that a file has gained', async (t) => {
  let made = 0;
  class App {
    greeter(text) {
      made++;
      return Object.assign(new Greeter(), { text });
    }
    loud() {
      made++;
      return new Shouting();
    }
  }
  const file = join(project({ 'advice.yaml': '{}' }), 'advice.yaml');
  configuration(App, [Import(file), EnableAspectJAutoProxy()], { greeter: [Bean(), Value('${text:a}')] });
  const object = {
    beans: [
      { class: Map, args: [[[() => {}, new Date()]]] },
      { id: 'ask', export: { invoke: (call) => `${call.proceed()}?` } },
    ],
  };
  const ctx = await load([App, object]);
  const greeter = ctx.getBean('greeter');
  await ctx.reload();
  t.equal(greeter.greet(), 'HI');
  writeFileSync(file, 'aop: { advisors: [{ adviceRef: ask, pointcut: bean(greeter) }] }');
  await ctx.reload();
  t.strictSame([greeter.greet(), made], ['HI?', 2]);
});
