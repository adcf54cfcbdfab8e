// Lists by a hand-written signature. test/cli/generate/lists.test.js has those by generated types.
import t from 'tap';
import { load } from './support.js';

class Listener {}
class Bus {
  static signatures = { constructor: { params: ['Listener[]'] } };
  constructor(listeners) {
    this.listeners = listeners;
  }
}
const BUS = 'bus: { class: Bus, autowire: constructor }';
const classes = { Listener, Bus };

t.test('a list has the beans of its type, however few', async (t) => {
  const alone = await load(`beans: { ${BUS} }`, classes);
  t.strictSame(alone.getBean('bus').listeners, []);
  const ctx = await load(`beans: { a: { class: Listener }, ${BUS}, b: { class: Listener } }`, classes);
  t.strictSame(
    ctx.getBean('bus').listeners.map((each) => each === ctx.getBean('a')),
    [true, false],
  );
});

t.test("a context that has none takes its parent's", async (t) => {
  const parent = await load('beans: { a: { class: Listener } }', classes);
  const ctx = await load(`beans: { ${BUS} }`, classes, { parent });
  t.equal(ctx.getBean('bus').listeners[0], parent.getBean('a'));
});
