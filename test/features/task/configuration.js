import { writeFileSync } from 'node:fs';
import { loadContext, readConfig } from 'beanweave';
import { Async, RedisTaskLock, Scheduled } from 'beanweave/task';
import t from 'tap';
import { brief } from '../../factorybean/container/support.js';
import { classWith, fakeClock, fileOf, HOUR, load } from './support.js';

function office() {
  const log = [];
  const say = (word) => () => log.push(`${word} ${new Date().toISOString().slice(11, 16)}`);
  return { log, Office: classWith({ nightly: say('nightly'), poll: say('poll'), start: say('start'), *pages() {} }) };
}

t.test('several elements, blocks and files add up, and their attributes have placeholders', async (t) => {
  const [clock, { log, Office }] = [fakeClock(t), office()];
  const more = 'scheduled: [{ ref: office, method: poll, fixedRate: 86400000, initialDelay: 60000 }]';
  const file = fileOf(
    `<import resource="more.yaml"/>
    <task:scheduled-tasks><task:scheduled ref="\${bean}" method="nightly" cron="\${cron}" zone="\${zone}"/></task:scheduled-tasks>
    <bean id="office" class="Office"/>
    <task:scheduled-tasks><task:scheduled ref="office" method="poll" fixed-delay="\${delay}" initial-delay="\${delay}" lock="\${lock:}"/></task:scheduled-tasks>
    <beans profile="off"><task:scheduled-tasks><task:scheduled ref="office" method="start" fixed-rate="1000"/></task:scheduled-tasks></beans>`,
    { 'more.yaml': more },
  );
  const properties = { bean: 'office', cron: '0 30 2 * * *', zone: 'Europe/Berlin', delay: String(HOUR) };
  await load(t, file, { classes: { Office }, properties, strict: true });
  await clock.tickAsync(2.5 * HOUR);
  t.strictSame(log, ['poll 00:01', 'poll 01:00', 'nightly 01:30', 'poll 02:00']);
  t.equal((await readConfig(file)).scheduled.length, 2);
});

async function problemsOf(text) {
  const { log, Office } = office();
  const error = await loadContext(fileOf(text), { classes: { Office } }).then(
    (ctx) => ctx.close(),
    (thrown) => thrown,
  );
  return log.length > 0 ? log : brief(error?.problems);
}

t.test('what is wrong with a job is an error at its place, before any bean starts', async (t) => {
  const beans = `beans:
  office: { class: Office, lifecycle: true }
  unit: { class: Office, scope: request }
scheduled:
  - `;
  const job = "The job 'office.poll':";
  const poll = (settings) => `{ ref: office, method: poll, ${settings} }`;
  for (const [entry, expected] of [
    [
      '{ ref: ofice, method: poll, fixedRate: 1 }',
      "BW_UNKNOWN_BEAN 5: The job 'ofice.poll': No bean is named 'ofice'. / Did you mean 'office'?",
    ],
    [
      '{ ref: office, method: pol, fixedRate: 1 }',
      "BW_UNKNOWN_METHOD 5: Bean 'office' has the scheduled method 'pol', but there is no such method. / Did you mean 'poll'?",
    ],
    [
      '{ ref: unit, method: pol, fixedRate: 1, scope: request }',
      "BW_UNKNOWN_METHOD 5: Bean 'unit' has the scheduled method 'pol', but there is no such method. / Did you mean 'poll'?",
    ],
    [
      '{ ref: office, method: pages, fixedRate: 1 }',
      "BW_INVALID_DEFINITION 5: The job 'office.pages' is a generator, so a call would run none of it.",
    ],
    [
      '{ ref: unit, method: poll, fixedRate: 1 }',
      "BW_SCOPE_MISMATCH 5: The job 'unit.poll': Its bean has the scope 'request', which is not open while it runs. / Give the job the scope 'request' too.",
    ],
    [poll(''), `BW_INVALID_DEFINITION 5: ${job} It needs 'cron', 'fixedDelay' or 'fixedRate'.`],
    [
      poll('fixedRate: 1, fixedDelay: 1'),
      `BW_INVALID_DEFINITION 5: ${job} It has 'fixedDelay' and 'fixedRate', but can have only one.`,
    ],
    [
      poll('fixedRate: 0'),
      `BW_INVALID_VALUE 5: ${job} 'fixedRate' needs a whole number of milliseconds from 1 up, but is given '0'.`,
    ],
    [
      poll("fixedRate: 1, initialDelay: '${x:5s}'"),
      `BW_INVALID_VALUE 5: ${job} 'initialDelay' needs a whole number of milliseconds from 0 up, but is given '5s'.`,
    ],
    [poll('fixedRate: 1, zone: UTC'), `BW_INVALID_DEFINITION 5: ${job} 'zone' goes with 'cron', not with 'fixedRate'.`],
    [
      poll("cron: '@daily', initialDelay: 5"),
      `BW_INVALID_DEFINITION 5: ${job} 'initialDelay' goes with 'fixedDelay' or 'fixedRate', not with 'cron'.`,
    ],
    [
      poll("cron: '30 2 * * *'"),
      `BW_INVALID_VALUE 5: ${job} The cron '30 2 * * *' has five fields, and needs six. / The first is the second: '0 30 2 * * *'.`,
    ],
    [
      poll("cron: '@daily', zone: Europe/Berlim"),
      `BW_INVALID_VALUE 5: ${job} No time zone is named 'Europe/Berlim'. / Did you mean 'Europe/Berlin'?`,
    ],
    [
      poll('fixedRate: 1, scope: reqest'),
      `BW_UNKNOWN_SCOPE 5: ${job} No scope that can be opened is named 'reqest'. / Did you mean 'request'?`,
    ],
    [poll('fixedRate: 1, lock: lock'), `BW_UNKNOWN_BEAN 5: ${job} The lock is 'lock', but no bean has that name.`],
    [
      poll('fixedRate: 1, lock: office'),
      `BW_INVALID_VALUE 5: ${job} The lock 'office' is not a RedisTaskLock or a PostgresTaskLock.`,
    ],
    [
      poll('fixedRate: 1, scheduler: office'),
      `BW_INVALID_VALUE 5: ${job} The scheduler 'office' is not a ThreadPoolTaskScheduler.`,
    ],
  ]) {
    t.strictSame(await problemsOf(beans + entry), [expected]);
  }
  t.equal((await problemsOf(beans + poll("cron: '* * *', zone: Mars, scope: none, lock: none"))).length, 4);
});

t.test('what is wrong with a lock, an executor or the switch is an error at load', async (t) => {
  for (const [text, expected] of [
    ['<task:executor id="e" pool-size="0"/>', /^BW_INVALID_VALUE 2: .*'poolSize' .* must be a whole number from 1 up/],
    ['<task:scheduler id="s" pool-size="5-2"/>', /^BW_INVALID_VALUE 2: .*'poolSize'/],
    ['<task:executor id="e" queue-capacity="-1"/>', /^BW_INVALID_VALUE 2: .*'queueCapacity'/],
    ['<task:executor id="e" rejection-policy="ABORTS"/>', /^BW_SCHEMA 2: .*Did you mean 'ABORT'/],
    ['<task:executor pool-size="2"/>', /^BW_SCHEMA 2: .*needs the attribute 'id'/],
    ['<task:annotation-driven executor="e"/>', /^BW_UNKNOWN_BEAN 2: .*'e' as its executor/],
    ['<task:annotation-driven scheduler="s"/>', /^BW_UNKNOWN_BEAN 2: .*'s' as its scheduler/],
    [
      '<bean id="e" class="Office"/><task:annotation-driven executor="e"/>',
      /^BW_INVALID_VALUE 2: .*not a ThreadPoolTaskExecutor/,
    ],
    ['<task:annotation-driven mode="aspectj"/>', /^BW_UNSUPPORTED 2:/],
    ['<task:annotation-driven exception-handler="h"/>', /^BW_UNSUPPORTED 2: .*onWarning/],
    [
      '<task:scheduled-tasks><task:scheduled ref="a" method="b" trigger="c"/></task:scheduled-tasks>',
      /^BW_UNSUPPORTED 2:/,
    ],
    [
      '<bean id="l" class="RedisTaskLock"/>',
      /^BW_INVALID_VALUE 2: .*'client' .* must be a client of ioredis or node-redis/,
    ],
    [
      '<bean id="l" class="PostgresTaskLock" p:dataSource-ref="o"/><bean id="o" class="Office"/>',
      /^BW_INVALID_VALUE 2: .*must be a Pool of pg/,
    ],
    ['<bean id="l" class="RedisTaskLock" p:lease="0"/>', /^BW_INVALID_VALUE 2: .*'lease'/],
  ]) {
    t.match((await problemsOf(text))?.join('\n'), new RegExp(`${expected.source}.*$`), text);
  }
  t.throws(() => new RedisTaskLock({ leese: 1 }), { code: 'BW_INVALID_ARGUMENT', message: "Did you mean 'lease'?" });
});

t.test(
  'a reload changes the advice of running jobs and Async() methods, and refuses to change a schedule',
  async (t) => {
    const [clock, log] = [fakeClock(t), []];
    const Job = classWith(
      { run: () => log.push('run'), marked() {}, work: async () => log.push('work') },
      { marked: Scheduled({ fixedRate: '${rate}' }), work: Async() },
    );
    const Advice = classWith({
      setWord(word) {
        this.word = word;
      },
      before() {
        log.push(this.word);
      },
    });
    const textWith = ({ word = 'old', delay = 1000, rate = HOUR, isOn = true }) => `
propertyPlaceholder: { propertiesRef: settings }
beans: { settings: { props: { rate: ${rate} } }, job: { class: Job }, advice: { class: Advice, properties: { word: ${word} } } }
aop: { advisors: [{ adviceRef: advice, pointcut: execution(* run()) || execution(* work()) }] }
scheduled: [{ ref: job, method: run, fixedDelay: ${delay} }]
taskAnnotationDriven: ${isOn}`;
    const file = fileOf(textWith({}));
    const ctx = await load(t, file, { classes: { Job, Advice } });
    const { work } = ctx.getBean('job');
    await clock.tickAsync(500);
    writeFileSync(file, textWith({ word: 'new' }));
    await ctx.reload();
    await clock.tickAsync(1000);
    const working = work();
    log.push('caller');
    await working;
    t.strictSame(log, ['old', 'run', 'new', 'run', 'caller', 'new', 'work']);
    for (const change of [{ delay: 2000 }, { rate: 5 }, { isOn: false }]) {
      writeFileSync(file, textWith({ word: 'new', ...change }));
      const { problems } = await ctx.reload().catch((error) => error);
      const refusals = problems.map(({ code, message }) => `${code} ${message}`);
      t.match(refusals.join(), /^BW_RESTART_NEEDED .*(list of|switch for) jobs/s, Object.keys(change)[0]);
      t.equal(new Set(refusals).size, refusals.length);
    }
  },
);
