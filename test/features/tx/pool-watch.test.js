import { setTimeout as sleep } from 'node:timers/promises';
import t from 'tap';
import { PoolWatch } from '../../../dist/features/tx/core/pool-watch.js';

t.test('in a pool of unknown size, the connection of a deadlock’s victim has time to reach the other', async (t) => {
  const watch = new PoolWatch(() => undefined);
  const [first, second] = [{ name: 'first' }, { name: 'second' }];
  const refused = [];
  const waitAs = (transaction) => {
    const endWait = watch.expect(
      () => [transaction],
      ({ code }) => {
        refused.push([transaction.name, code]);
        endWait();
        watch.released(transaction);
      },
    );
    t.teardown(endWait);
  };
  watch.acquired(first);
  watch.acquired(second);
  waitAs(first);
  await sleep(20);
  waitAs(second);
  await sleep(2200);
  t.strictSame(refused, [['first', 'BW_CONNECTION_DEADLOCK']]);
});
