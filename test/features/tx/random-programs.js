// Random trees of transactional calls, with parallel and unawaited branches. Whatever happens, a write is in the
// database just if it was reported done, and so was every transaction and savepoint round it.
import { currentTransaction } from 'beanweave/tx';
import { byHand } from './drivers.js';
import { onPool } from './pg-pool.js';
import { fail, ignore, seeded, sleep } from './support.js';

const PROPAGATIONS = ['REQUIRED', 'REQUIRED', 'NESTED', 'NESTED', 'NESTED', 'REQUIRES_NEW', 'SUPPORTS'];

function programOf(random, depth) {
  const steps = () => Array.from({ length: 1 + random(3) }, () => programOf(random, depth + 1));
  const leaves = ['write', 'write', 'write', 'write', 'write', 'write by hand', 'sleep', 'sleep', 'fail', 'bad SQL'];
  if (depth > 3 || random(5) < depth) return { kind: leaves[random(leaves.length)] };
  const kind = ['call', 'call', 'call', 'catch', 'catch', 'parallel', 'parallel', 'unawaited'][random(8)];
  return { kind, propagation: PROPAGATIONS[random(PROPAGATIONS.length)], steps: steps() };
}

export function randomPrograms(parent, server) {
  const play = async (t, { db, run, write }) => {
    const [writes, unsettled] = [[], []];
    let count = 0;
    const track = (promise) => (unsettled.push(promise.catch(ignore)), promise);

    /** `owners` has the outcome of each transaction and savepoint that the step is in. */
    const inOrder = async (steps, owners) => {
      for (const step of steps) await perform(step, owners);
    };
    const noted = async (owners, insert) => {
      const n = ++count;
      await insert(n);
      writes.push({ n, owners });
    };
    const call = async ({ propagation, steps }, owners) => {
      const isInside = currentTransaction() !== undefined;
      const begins = propagation === 'REQUIRES_NEW' || (!isInside && propagation !== 'SUPPORTS');
      const own = { hasSucceeded: false };
      const inner = begins ? [own] : propagation === 'NESTED' ? [...owners, own] : owners;
      await run(() => track(inOrder(steps, inner)), { propagation });
      own.hasSucceeded = true;
    };
    const actions = {
      write: (_, owners) => noted(owners, write),
      'write by hand': (_, owners) =>
        noted(owners, async (n) =>
          byHand(await db.connect(), (client) => client.query(`insert into ledger values (${n})`)),
        ),
      sleep: () => sleep(1),
      fail,
      'bad SQL': () => db.query('select 1/0'),
      call,
      catch: (step, owners) => track(call(step, owners)).catch(ignore),
      parallel: ({ steps }, owners) => Promise.all(steps.map((step) => perform(step, owners))),
      unawaited: ({ steps }, owners) => void track(inOrder(steps, owners)),
    };
    const perform = (step, owners) => track((async () => actions[step.kind](step, owners))());

    const random = seeded(1);
    for (let round = 0; round < 40; round++) {
      for (let at = 0; at < 8; at++)
        track(call({ propagation: 'REQUIRED', steps: [programOf(random, 0), programOf(random, 0)] }, []));
      while (unsettled.length > 0) await unsettled.pop();
    }
    const expected = writes.filter(({ owners }) => owners.every((owner) => owner.hasSucceeded)).map(({ n }) => n);
    t.ok(
      expected.length > 100 && expected.length < writes.length,
      `${expected.length} of ${writes.length} writes stand`,
    );
    t.strictSame(
      await server.kept(),
      expected.sort((a, b) => a - b),
    );
  };
  onPool(parent, server)('random programs lose no write, and keep none that was undone', play, undefined, 6);
}
