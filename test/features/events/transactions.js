import { annotate } from 'beanweave';
import { TransactionalEventListener } from 'beanweave/events';
import { currentTransaction, Transactional } from 'beanweave/tx';
import t from 'tap';
import { tick } from '../../factorybean/container/support.js';
import { bean, boom, errorOf, explode, never, recorder } from '../../support/beans.js';
import { Database } from '../tx/contexts.js';
import { Billed, decorated, on, Placed, publishing } from './support.js';

const PHASES = ['BEFORE_COMMIT', 'AFTER_COMMIT', 'AFTER_ROLLBACK', 'AFTER_COMPLETION'];
const DATABASE = {
  db: { class: Database },
  transactionManager: { class: 'DataSourceTransactionManager', properties: { dataSource: { ref: 'db' } } },
};

/** `listenersFor(say)` gives each listener as [phase, function, the rest of its entry]. */
async function shop(t, listenersFor, more) {
  const recording = recorder(t);
  const listeners = listenersFor(recording.say);
  const ctx = await recording.load({
    ...more?.config,
    beans: {
      ...DATABASE,
      ...more?.beans,
      ear: bean(Object.fromEntries(listeners.map(([, hear], at) => [`on${at}`, hear]))),
    },
    listeners: listeners.map(([phase, , rest], at) => on(`on${at}`, { phase, ...rest })),
  });
  const db = ctx.getBean('db');
  return {
    ...recording,
    ctx,
    add: (n) => void db.prepare('insert into ledger values (?)').run(n),
    rows: () =>
      db
        .prepare('select n from ledger')
        .all()
        .map(({ n }) => n),
    run: (...args) => ctx.getBean('transactionManager').run(...args),
    place: (total) => ctx.publishEvent(new Placed(total)),
  };
}

const everyPhase = (say, rest) =>
  PHASES.toReversed().map((phase) => [phase, () => say(`${phase}${currentTransaction() ? ' inside' : ''}`), rest]);
const [COMMITTED, ROLLED_BACK] = [
  ['BEFORE_COMMIT inside', 'AFTER_COMMIT', 'AFTER_COMPLETION'],
  ['AFTER_ROLLBACK', 'AFTER_COMPLETION'],
];

t.test('listeners follow what became of the work that published the event', async (t) => {
  const { run, place, log, say } = await shop(t, everyPhase);
  const nested = (work) => run(work, { propagation: 'NESTED' });
  const cases = {
    'a commit': [() => place(), COMMITTED],
    'a joined call': [() => run(place), COMMITTED],
    'a kept savepoint': [() => nested(place), COMMITTED],
    'a rollback': [() => explode(place()), ROLLED_BACK],
    setRollbackOnly: [() => currentTransaction().setRollbackOnly(place()), ROLLED_BACK],
    'an undone savepoint': [() => errorOf(() => nested(() => explode(place()))), ROLLED_BACK],
    'a kept savepoint in an undone one': [() => errorOf(() => nested(() => nested(place).then(explode))), ROLLED_BACK],
    'a joined call that fails': [() => errorOf(() => run(() => explode(place()))), ROLLED_BACK],
  };
  for (const [title, [work, expected]] of Object.entries(cases)) {
    await run(() => (async () => work())().finally(() => say('body'))).catch(() => {});
    t.strictSame(log.splice(0), ['body', ...expected], title);
  }
});

t.test('what runs before the commit writes in the transaction, and its event reaches every phase', async (t) => {
  const bill = () => tick().then(() => ctx.publishEvent(new Billed(), add(2)));
  const { ctx, run, place, add, rows, log } = await shop(t, (say) => [
    ['BEFORE_COMMIT', bill],
    ...everyPhase(say, { event: Billed }),
  ]);
  await run(async () => {
    place();
    currentTransaction().beforeCommit(() => currentTransaction().beforeCommit(() => add(3)));
    add(1);
  });
  t.strictSame([log, rows()], [COMMITTED, [1, 2, 3]]);
});

t.test('a failure or a timeout before the commit rolls back, whatever the rules say', async (t) => {
  const { run, place, add, rows, log } = await shop(t, everyPhase);
  const withHook = (hook, options) =>
    errorOf(() => run(async () => place(add(1), currentTransaction().beforeCommit(hook)), options));
  t.equal(await withHook(async () => explode(), { noRollbackFor: Error }), boom);
  t.equal((await withHook(never, { timeout: 0.02 })).code, 'BW_TRANSACTION_TIMEOUT');
  await run(async () =>
    place(
      add(1),
      currentTransaction().beforeCommit(() => currentTransaction().setRollbackOnly()),
    ),
  );
  t.strictSame([rows(), log.filter((line) => !ROLLED_BACK.includes(line))], [[], []]);
  t.equal((await errorOf(() => run(() => currentTransaction().beforeCommit('soon')))).code, 'BW_INVALID_ARGUMENT');
});

t.test('a synchronous method stays so, and refuses a promise before its commit', async (t) => {
  const teller = bean({ save: (work) => work() });
  annotate(teller.class, 'save', Transactional());
  const { ctx, place, add, rows, log } = await shop(t, everyPhase, {
    beans: { teller },
    config: { txAnnotationDriven: true },
  });
  const save = (work) => ctx.getBean('teller').save(work);
  t.strictSame([save(() => place(add(1))), log.splice(0)], [undefined, COMMITTED]);
  t.throws(() => save(() => currentTransaction().beforeCommit(explode, add(2))), boom);
  t.throws(() => save(() => currentTransaction().beforeCommit(async () => {}, add(3))), { code: 'BW_ASYNC_ADVICE' });
  t.strictSame(rows(), [1]);
});

t.test('after the end, a failure is a warning, the others run, and their writes are kept', async (t) => {
  const marked = decorated({ hear: [TransactionalEventListener(Placed, { order: 1 }), explode] });
  const listeners = () => [
    ['AFTER_COMMIT', async () => explode()],
    ['AFTER_COMMIT', explode, { condition: '#event.total.no.more' }],
    ['AFTER_COMMIT', () => add(1)],
    ['AFTER_COMPLETION', () => run(async () => add(2))],
  ];
  const { run, place, add, rows, warnings } = await shop(t, listeners, { beans: { marked } });
  t.equal(await run(async () => place() ?? 'done'), 'done');
  t.strictSame([rows(), warnings.map(({ code }) => code)], [[1, 2], Array(3).fill('BW_LISTENER_FAILED')]);
  t.match(warnings[0], { bean: 'marked', cause: boom, message: /'marked.hear' failed on 'Placed': boom/ });
});

t.test('outside a transaction a listener is skipped with one warning, unless fallbackExecution says', async (t) => {
  const listeners = (say) =>
    [undefined, true, false].map((fallbackExecution) => [
      'AFTER_COMMIT',
      () => say(fallbackExecution),
      { fallbackExecution },
    ]);
  const { place, log, warnings } = await shop(t, listeners);
  for (const total of [1, 2]) place(total);
  t.strictSame([log, warnings.length], [[true, true], 1]);
  t.match(warnings, [{ code: 'BW_LISTENER_SKIPPED', message: /'ear.on0'/ }]);
});

t.test(
  'a listener joins the transaction even if the publisher does not wait, but not after an earlier one has failed',
  async (t) => {
    const plain = ({ total }) => (total === 'fails' ? explode() : never());
    const listeners = (say) => [
      ['AFTER_COMMIT', () => say('earlier')],
      [undefined, plain],
      ['AFTER_COMMIT', () => say('later')],
    ];
    const { run, place, log } = await shop(t, listeners);
    await run(async () => void place('hangs'));
    await run(() => errorOf(() => place('fails')));
    t.strictSame(log, ['earlier', 'later', 'earlier']);
  },
);

t.test("an event from an init method's transaction reaches each phase once", async (t) => {
  const open = function () {
    return this.manager.run(async () => this.publisher.publishEvent(new Placed()));
  };
  const seeder = bean(
    { ...publishing, open },
    { initMethod: 'open', properties: { manager: { ref: 'transactionManager' } } },
  );
  const { log, codes } = await shop(t, (say) => [...everyPhase(say), [undefined, () => say('plain')]], {
    beans: { seeder },
  });
  t.strictSame([log, codes()], [['BEFORE_COMMIT inside', 'plain', 'AFTER_COMMIT', 'AFTER_COMPLETION'], []]);
});
