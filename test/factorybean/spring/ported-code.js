import { defineInterface, isInterfaceProxy } from 'beanweave';
import t from 'tap';
import { load } from '../container/support.js';

const Named = defineInterface('people.Named', ['rename']);

class Person {
  static interfaces = [Named];
  rename() {}
  toString() {
    return 'Ann';
  }
}

class Peek {
  invoke(invocation) {
    return [invocation.getMethod().getName(), invocation.getMethod().getDeclaringClass(), invocation.proceed()];
  }
}

const PROXIES = `<bean id="peek" class="Peek"/><bean id="person" class="Person"/>
  <bean id="inner" class="ProxyFactoryBean" p:interceptorNames="peek,person"/>
  <bean id="outer" class="ProxyFactoryBean" p:interceptorNames="peek,inner"/>`;

t.test("a method has Java's getters, also as a proxy of a proxy sees it", async (t) => {
  const ctx = await load(PROXIES, { Person, Peek });
  t.strictSame(ctx.getBean('outer').rename(), ['rename', Named, ['rename', Person, undefined]]);
});

t.test("an interface proxy has its target's text", async (t) => {
  const outer = (await load(PROXIES, { Person, Peek })).getBean('outer');
  t.strictSame([isInterfaceProxy(outer), `${outer}`], [true, 'Ann']);
});

t.test('a nested class can be named with a dot', async (t) => {
  const ctx = await load('<bean id="person" class="people.Registry.Person"/>', { 'people.Registry$Person': Person });
  t.type(ctx.getBean('person'), Person);
});

t.test("a method named like a property does not hide the property's type", async (t) => {
  class Aged {
    #age = 0;
    age() {
      return this.#age;
    }
    getAge() {
      return this.#age;
    }
    setAge(age) {
      this.#age = age;
    }
  }
  t.equal((await load('<bean id="a" class="Aged" p:age="34"/>', { Aged })).getBean('a').age(), 34);
});

t.test('a HashMap takes the entries of props', async (t) => {
  const ctx = await load(
    '<bean id="map" class="java.util.HashMap"><constructor-arg><props><prop key="a">1</prop></props></constructor-arg></bean>',
  );
  t.strictSame(ctx.getBean('map'), new Map([['a', '1']]));
});
