import { transformSync } from 'esbuild';
import t from 'tap';
import { load } from '../container/support.js';

class Base {
  constructor(host, port) {
    this.address = `${host}:${port}`;
  }
}

function OldBase(host, port) {
  this.address = `${host}:${port}`;
}

const modern = (body) => new Function('Base', 'define', `return class Sub extends Base { ${body} }`)(Base, () => {});

/** A subclass as it looks in ES5. */
function old(body) {
  const callSuper = (self, _, args) => (OldBase.apply(self, args), self);
  const Sub = new Function('Base', 'callSuper', 'toArray', `return function Sub() { ${body} }`)(
    OldBase,
    callSuper,
    Array.from,
  );
  Object.setPrototypeOf(Sub.prototype, OldBase.prototype);
  return Object.setPrototypeOf(Sub, OldBase);
}

const COPY = 'for (var n = arguments.length, all = new Array(n), i = 0; i < n; i++) all[i] = arguments[i];';
const { code } = transformSync('out.Sub = class extends Base { retries = 3 }', { target: 'es2020', minify: true });
const bundled = {};
new Function('Base', 'out', code)(Base, bundled);

const FORMS = {
  tsc: modern('constructor() { super(...arguments); this.retries = 3; }'),
  'esbuild, minified': bundled.Sub,
  Babel: modern('constructor(...args) { super(...args); define(this, "retries", 3); }'),
  swc: modern('constructor(...args) { super(...args), define(this, "retries", 3); }'),
  'Babel, with decorators': modern('constructor(...args) { define(super(...args)); }'),
  'tsc for ES5': old('var self = Base !== null && Base.apply(this, arguments) || this; return self;'),
  'tsc for ES5, with a rest parameter': old(`${COPY} return Base.apply(this, all) || this;`),
  'Babel for ES5': old(`${COPY} return callSuper(this, Sub, [].concat(all));`),
  'Babel for ES5, loose': old(`${COPY} return Base.call.apply(Base, [this].concat(all)) || this;`),
  'swc for ES5': old('return callSuper(this, Sub, arguments);'),
  'swc for ES5, with a rest parameter': old(`${COPY} return callSuper(this, Sub, toArray(all));`),
};

for (const [name, Sub] of Object.entries(FORMS)) {
  t.test(`a constructor that forwards its arguments has its parent's parameters: ${name}`, async (t) => {
    const ctx = await load('<bean id="sub" class="Sub" c:port="1" c:host="h"/>', { Sub });
    t.equal(ctx.getBean('sub').address, 'h:1');
  });
}

t.test("it has its parent's signature too, and may take more than it hands on", async (t) => {
  class Typed {
    static signatures = { constructor: { params: ['number'] } };
    constructor(port) {
      this.port = port;
    }
  }
  class Sub extends Typed {
    constructor(...args) {
      super(...args);
      this.extra = args[1];
    }
  }
  const ctx = await load('beans: { sub: { class: Sub, args: ["80", more] } }', { Sub });
  t.strictSame({ ...ctx.getBean('sub') }, { port: 80, extra: 'more' });
});

t.test("one that changes the arguments does not have its parent's parameters", async (t) => {
  for (const Sub of [
    modern('constructor(...args) { super("h", ...args); }'),
    modern('constructor(first, ...args) { super(...args); }'),
    old(`${COPY} return callSuper(this, Sub, ["h"].concat(all));`),
    old('Base.call(this, "h", 1); this.later = function () { return Base.apply(this, arguments); };'),
  ]) {
    await t.rejects(load('<bean id="sub" class="Sub" c:port="1" c:host="h"/>', { Sub }), /has no such parameter/);
  }
});
