// A connection falls silent at each step of a transaction in turn. Every call settles, no write is doubled, and the pool
// gets its place back.
import { ProxyFactory, RetryInterceptor } from 'beanweave';
import { currentTransaction, DataSourceTransactionManager } from 'beanweave/tx';
import { relayTo } from './relay.js';
import { fail, Failure, ignore, outcomeOf, seeded } from './support.js';

const NESTED = { propagation: 'NESTED' };
const SEED = 20;
/** Seconds. A call on a slow machine may take longer, and all that is checked still holds then. */
const TIMEOUT = 1.5;

/** A pool of one, whose connection is open and has been through all that a first transaction does. */
async function behindRelay(server, subjectOn) {
  const relay = await relayTo(server);
  const subject = subjectOn(relay.server);
  const client = await subject.open(1);
  const manager = new DataSourceTransactionManager(client, subject.adapter);
  const write = async (n) => void (await subject.insert(manager.dataSource, n));
  await outcomeOf(manager.run(() => write(-process.pid).then(fail), { readOnly: true }));
  const close = () => Promise.resolve(subject.close(client)).catch(ignore).finally(relay.close);
  return { relay, subject, manager, write, close };
}

/** Keeps the rows `first + 1`, `first + 2` and `first + 4`, if it commits. */
async function program({ manager, write }, first, commits) {
  await write(first + 1);
  await manager.run(() => write(first + 2), NESTED);
  await manager
    .run(() => write(first + 3).then(fail), NESTED)
    .catch((error) => {
      if (!(error instanceof Failure)) throw error;
    });
  await write(first + 4);
  if (!commits) fail();
}

async function countSteps(server, subjectOn) {
  const setup = await behindRelay(server, subjectOn);
  const before = setup.relay.packets;
  await outcomeOf(setup.manager.run(() => program(setup, 0, false), { timeout: 60 }));
  const steps = setup.relay.packets - before;
  await setup.close();
  return steps;
}

async function play(t, server, setup, { base, step, commits, losesRequest }) {
  const { relay, subject, manager, write } = setup;
  const name = `step ${step}, ${losesRequest ? 'request' : 'answer'} lost, on the way to a ${commits ? 'commit' : 'rollback'}`;
  const hooks = [];
  let attempts = 0;
  const work = () => {
    const attempt = ++attempts;
    currentTransaction().afterCommit(() => hooks.push(attempt));
    currentTransaction().afterRollback(() => hooks.push(-attempt));
    return program(setup, base + attempt * 10, commits);
  };
  const factory = new ProxyFactory({ call: async () => manager.run(work, { timeout: attempts === 0 ? TIMEOUT : 60 }) });
  factory.addAdvice(new RetryInterceptor({ delay: 0, maxAttempts: 2 }));
  let packets = 0;
  relay.silenceAt(() => packets++ === step, losesRequest);
  manager.commitTimeout = TIMEOUT * 1000;
  const outcome = await outcomeOf(factory.getProxy().call());
  manager.commitTimeout = -1;
  relay.silenceAt(() => false);
  const next = await outcomeOf(manager.run(() => write(base + 99)));
  const isGoneForGood = subject.isOneConnection && relay.hasSilenced;
  if (isGoneForGood) t.not(next, 'ok', `${name}: the next call is refused`);
  else if (!subject.isOneConnection) t.equal(next, 'ok', `${name}: the pool has its place back`);

  const rows = (await server.kept()).map((n) => n - base).filter((n) => n > 0 && n < 99);
  const whole = [1, 2, 4].map((n) => attempts * 10 + n);
  const undone = Array.from({ length: attempts - 1 }, (_, at) => -(at + 1));
  const expected = {
    ok: { rows: whole, hooks: [...undone, attempts] },
    BW_OUTCOME_UNKNOWN: { rows: rows.length > 0 ? whole : [], hooks: undone },
  }[outcome] ?? { rows: [], hooks: [...undone, -attempts] };
  t.strictSame({ rows, hooks }, expected, `${name}: ${outcome}`);
  return relay.hasSilenced;
}

export function silences(parent, name, server, subjectOn) {
  return parent.test(`${name} falls silent at each step`, async (t) => {
    await server.rows('delete from ledger');
    const random = seeded(SEED);
    const steps = await countSteps(server, subjectOn);
    const plans = Array.from({ length: steps - 1 }, (_, step) => [step, random(4) > 0, random(2) === 0]);
    // The last step is COMMIT or ROLLBACK, and is tried in every way.
    for (const commits of [true, false]) plans.push([steps - 1, commits, true], [steps - 1, commits, false]);
    const setups = [];
    t.teardown(() => Promise.all(setups.map(({ close }) => close())));
    while (setups.length < plans.length) setups.push(await behindRelay(server, subjectOn));
    const silenced = await Promise.all(
      plans.map(([step, commits, losesRequest], at) =>
        play(t, server, setups[at], { base: (at + 1) * 100, step, commits, losesRequest }),
      ),
    );
    t.ok(steps >= 10 && silenced.includes(true), `${silenced.filter(Boolean).length} of ${plans.length} fell silent`);
  });
}
