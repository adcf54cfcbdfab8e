// What a Bean() method makes only shows once it has run, and advice has to be in place before that.
import { AopContext, NameMatchMethodPointcutAdvisor, ProxyFactoryBean } from 'beanweave';
import { Around, Aspect, Bean, Component, EnableAspectJAutoProxy, Import, Lazy } from 'beanweave/decorators';
import t from 'tap';
import { configuration, decorated, load, problemsOf } from './support.js';

class Greeter {
  greet() {
    return 'hi';
  }
  self() {
    return AopContext.currentProxy();
  }
}
class Shouting {
  constructor(marks = { text: '' }) {
    this.marks = marks;
  }
  shout(call) {
    const result = call.proceed();
    return typeof result === 'string' ? result.toUpperCase() + this.marks.text : result;
  }
}
decorated(Shouting, Aspect(), { shout: Around('execution(* *(..))') });

function questioning() {
  const advisor = new NameMatchMethodPointcutAdvisor({ invoke: (call) => `${call.proceed()}?` });
  advisor.setMappedNames(['greet']);
  return advisor;
}
const hidden = () => new Shouting();

t.test('aspects and advisors apply to the beans that are declared before them', async (t) => {
  class App {
    greeter() {
      return new Greeter();
    }
    holder() {
      return { greeter: this.greeter() };
    }
    async loud(marks) {
      return new Shouting(marks);
    }
    questionAdvisor() {
      return questioning();
    }
    marks() {
      return { text: '!' };
    }
  }
  const ctx = await load(configuration(App, EnableAspectJAutoProxy({ exposeProxy: true })));
  t.equal(ctx.getBean('holder').greeter.greet(), 'HI!?');
  t.equal(ctx.getBean(Greeter).self(), ctx.getBean('greeter'));
  t.match(ctx.explain('greeter', 'greet').methods[0].chain, [
    { name: 'questionAdvisor', declaredAt: 'App.questionAdvisor()' },
    { name: 'loud.shout', declaredAt: 'App.loud()' },
  ]);
});

t.test('one that nothing gives away applies from then on, and what it has missed is told', async (t) => {
  const make = (options) => {
    class App {
      before() {
        return new Greeter();
      }
      loud() {
        return hidden();
      }
      after() {
        return new Greeter();
      }
    }
    return configuration(App, EnableAspectJAutoProxy(), { loud: Bean(options) });
  };
  const warnings = [];
  const ctx = await load(make(), { strict: false, onWarning: (each) => warnings.push(each) });
  t.equal(ctx.getBean('after').greet(), 'HI');
  t.match(warnings, [{ code: 'BW_ADVICE_MISSED', bean: 'before', message: /Bean\(\{ type: Shouting \}\)/ }]);
  t.equal(warnings.length, 1);
  t.equal((await load(make({ type: Shouting }))).getBean('before').greet(), 'HI', 'the fix works');
});

t.test('it is told also where no bean follows it', async (t) => {
  class App {
    greeter() {
      return new Greeter();
    }
    last() {
      return questioning();
    }
  }
  t.strictSame(await problemsOf(configuration(App, EnableAspectJAutoProxy())), ['BW_ADVICE_MISSED App.greeter()']);
});

t.test('an aspect that is lazy applies too, and one that nothing applies is told of', async (t) => {
  const make = (onClass, more) => {
    class App {
      greeter() {
        return new Greeter();
      }
      loud() {
        return new Shouting();
      }
    }
    return configuration(App, onClass, { loud: [Bean(), ...more] });
  };
  t.equal((await load(make(EnableAspectJAutoProxy(), [Lazy()]))).getBean('greeter').greet(), 'HI');
  t.strictSame(await problemsOf(make([], [])), ['BW_DECORATOR_IDLE App.loud()']);
});

t.test('a post-processor sees the beans that are declared before it, or is told of', async (t) => {
  const seen = [];
  const recorder = () => ({ postProcessAfterInitialization: (_, name) => void seen.push(name) });
  class Known {
    greeter() {
      return new Greeter();
    }
    recording() {
      return { postProcessAfterInitialization: (_, name) => void seen.push(name) };
    }
  }
  await load(configuration(Known));
  class First {
    recording() {
      return recorder();
    }
    second() {
      return new Greeter();
    }
  }
  await load(configuration(First));
  t.strictSame(seen, ['greeter', 'second']);
  class Late {
    greeter() {
      return new Greeter();
    }
    recording() {
      return recorder();
    }
  }
  t.strictSame(await problemsOf(configuration(Late)), ['BW_ADVICE_MISSED Late.recording()']);
});

t.test('a bean that only sounds like one of those is advised as any other', async (t) => {
  class App {
    imagePostProcessor() {
      return new Greeter();
    }
    taxAdvisor() {
      return new Greeter();
    }
    loud() {
      return new Shouting();
    }
  }
  const ctx = await load(configuration(App, EnableAspectJAutoProxy()));
  t.strictSame([ctx.getBean('imagePostProcessor').greet(), ctx.getBean('taxAdvisor').greet()], ['HI', 'HI']);
});

t.test('a method may make a ProxyFactoryBean', async (t) => {
  class App {
    greeter() {
      const factory = new ProxyFactoryBean();
      factory.setTarget(new Greeter());
      factory.interceptorNames = ['question'];
      return factory;
    }
    question() {
      return questioning();
    }
  }
  t.equal((await load(configuration(App))).getBean('greeter').greet(), 'hi?');
});

t.test('a component that has Bean() methods is advised itself', async (t) => {
  class Factory extends Greeter {
    made() {
      return new Greeter();
    }
  }
  decorated(Factory, Component(), { made: Bean() });
  const ctx = await load(configuration(class App {}, [Import(Factory, Shouting), EnableAspectJAutoProxy()]));
  t.strictSame([ctx.getBean('factory').greet(), ctx.getBean('made').greet()], ['HI', 'HI']);
  t.equal(ctx.getBean('factory').made(), ctx.getBean('made'));
});
