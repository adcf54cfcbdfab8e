import t from 'tap';
import { fieldWritesIn, isArrowThatUsesThis, keepsStateInMap, usesPrivateMembers } from '../../../dist/aop/index.js';

const states = new WeakMap();
const __classPrivateFieldGet = (object) => states.get(object);

class Mentions {
  // Once this.#id, and states.set(this, id), and this.repository = null.
  describe() {
    return 'this.#id, states.set(this, id), this.repository = null';
  }
}

class Uses {
  #id = 1;
  declared = {};

  init() {
    states.set(this, this.#id);
    this.repository ??= {};
  }
}

class Compiled {
  id() {
    return __classPrivateFieldGet(this);
  }
}

t.test('code counts, and comments and strings do not', async (t) => {
  t.strictSame([Mentions, Uses, Compiled].map(usesPrivateMembers), [false, true, true]);
  t.strictSame([Mentions, Uses].map(keepsStateInMap), [false, true]);
  t.strictSame(fieldWritesIn(Mentions), []);
  t.strictSame(fieldWritesIn(Uses), [
    { name: 'declared', isAssignment: false },
    { name: 'repository', isAssignment: true },
  ]);
  t.strictSame([() => this.id, () => 'this.id', Uses.prototype.init].map(isArrowThatUsesThis), [true, false, false]);
});
