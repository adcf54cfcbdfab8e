// The classes and the context that the cases share. Spring's results were recorded on Java twins of the classes.
import { load, refusal } from '../factorybean/container/support.js';

export class Holder {
  constructor(first = null) {
    this.first = first;
  }
  setValue(value) {
    this.value = value;
  }
}

export class Person {
  name = 'Ada';
  age = 36;
  boss = null;
  greet(other) {
    return `${this.name} greets ${other}`;
  }
}

export class Shop {
  name = 'Corner Shop';
  blank = '';
  nothing = null;
  count = 7;
  zero = 0;
  rate = 2.5;
  busy = false;
  owner = new Person();
  tags = ['tea', 'jam', 'oats'];
  sizes = [3, 5, 8];
  none = [];
  stock = new Map([
    ['tea', 4],
    ['jam', 0],
    ['oat milk', 9],
  ]);
  getCity() {
    return 'Leeds';
  }
  isOpen() {
    return true;
  }
  twice(n) {
    return 2 * n;
  }
  label(text, n) {
    return `${text}#${n}`;
  }
  echo(value) {
    return value;
  }
  fail(why) {
    throw new Error(`failed for ${why}`);
  }

  // The Java twin has none of the rest.
  unset = undefined;
  static touches = 0;
  touch() {
    return ++Shop.touches;
  }
}

export class Outlet extends Shop {}

export class Limits {
  static MAX = 500;
  static LAST = 2147483647;
  static PATH = 'api/v2';
  static STRICT = true;
  static MODES = ['fast', 'safe'];
  static clamp(n) {
    return Math.min(n, this.MAX);
  }
  static keeper() {
    return new Person();
  }
  static Names = class Names {
    static HOME = 'home';
  };
}

export const classes = {
  'app.Holder': Holder,
  'app.Person': Person,
  'app.Shop': Shop,
  'app.Outlet': Outlet,
  'app.Limits': Limits,
  'app.Limits$Names': Limits.Names,
};

const CONTEXT = `<context:property-placeholder location="app.properties"/>
  <bean id="shop" name="store" class="app.Shop"/>
  <bean id="main.outlet" class="app.Outlet"/>
  <util:list id="hosts"><value>alpha</value><value>beta</value></util:list>
  <util:map id="routes"><entry key="home" value="/"/><entry key="help.page" value="/help"/></util:map>
  <util:properties id="texts"><prop key="title">Welcome</prop><prop key="jdbc.driver">pg</prop></util:properties>`;

const PROPERTIES = `seconds=30
ratio=0.25
on=true
off=false
colours=red,green,blue
host=db.example
sum=2 + 3
computed=#{shop.count * 2}`;

process.env.SHOP_REGION = 'eu';

const escaped = (text) => text.replace(/[&<>"]/g, (sign) => `&#${sign.charCodeAt(0)};`);
export const property = (value, name = 'value') => `<property name="${name}" value="${escaped(value)}"/>`;
export const argument = (value) => `<constructor-arg value="${escaped(value)}"/>`;
export const holder = (id, inside, attributes = '') =>
  `<bean id="${id}" class="app.Holder" ${attributes}>${inside}</bean>`;

/** Loads the shared context with more beans. */
const inContext =
  (open) =>
  (body, { beans = '', more, properties, files, ...options } = {}) =>
    open(
      CONTEXT + body + beans,
      { ...classes, ...more },
      {
        files: { 'app.properties': PROPERTIES, ...files },
        properties: { 'shop.zone': 'north', ...properties },
        ...options,
      },
    );
export const loadWith = inContext(load);
export const refusalWith = inContext(refusal);

/** What a property gets from each of these values. */
export async function valuesOf(values, options) {
  const ctx = await loadWith(values.map((value, at) => holder(`h${at}`, property(value))).join('\n'), options);
  return values.map((_, at) => ctx.getBean(`h${at}`).value);
}

export const valueOf = async (value, options) => (await valuesOf([value], options))[0];

/** The error of a bean that is made. */
export const failureOf = (value, options) => refusalWith(holder('holder', property(value)), options);

/** The bean is lazy, so only a check at load can find the fault. */
export const refusalOf = (value, options) =>
  refusalWith(holder('holder', property(value), 'lazy-init="true"'), options);

/** Checks `[value, result]` rows. */
export async function gives(t, rows, options, shown = (value) => value) {
  const results = await valuesOf(
    rows.map(([value]) => value),
    options,
  );
  rows.forEach(([value, result], at) => t.strictSame(shown(results[at]), result, value));
}
