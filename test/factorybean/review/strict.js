import t from 'tap';
import { brief, load, logged, refusal, tick } from '../container/support.js';

const strict = { strict: true };
const advisor = (pointcut) => `aop: { advisors: [{ adviceRef: spy, pointcut: '${pointcut}' }] }`;
const PARTS = `beans:
  part: { class: Part, args: [0], initMethod: open, destroyMethod: shut }
  spy: { class: Spy }`;

t.test('strict makes a warning an error with its code and place', async (t) => {
  const { classes } = logged();
  const onWarning = () => t.fail('it is not a warning as well');
  const error = await refusal(`${PARTS}\n${advisor('execution(* nothing(..))')}`, classes, { ...strict, onWarning });
  t.equal(error.code, 'BW_NOTHING_MATCHED');
  t.match(error.problems, [{ code: 'BW_NOTHING_MATCHED', line: 4 }]);
  t.same((await load(`${PARTS}\n${advisor('execution(* work(..))')}`, classes, strict)).warnings, []);
});

t.test('strict reports warnings and problems together, before any bean starts', async (t) => {
  const { classes, log } = logged();
  const proxy = `${PARTS}\n  proxy: { class: ProxyFactoryBean, properties: { targetName: part, interceptorNames: 'no*' } }`;
  t.equal((await refusal(proxy, classes, strict)).code, 'BW_GLOBAL_UNMATCHED');
  const both = await refusal(`${proxy}\n  box: { class: Box, args: [{ ref: absent }] }`, classes, strict);
  t.same(
    [both.code, ...both.problems.map(({ code }) => code)],
    ['BW_INVALID_CONFIG', 'BW_GLOBAL_UNMATCHED', 'BW_UNKNOWN_BEAN'],
  );
  t.same(log, []);
});

t.test('a warning that only a real bean shows stops the start, and closes what had started', async (t) => {
  const { classes, log } = logged();
  const hooks = { make: () => ({ postProcessAfterInitialization() {} }) };
  const config = `${PARTS}
  hook: { class: hooks, factoryMethod: make }
  server: { class: Part, args: [0], initMethod: open }`;
  t.equal((await refusal(config, { ...classes, hooks }, strict)).code, 'BW_ADVICE_MISSED');
  t.same(log, ['open part', 'shut part']);
});

t.test('under strict, work that fails unattended stays a warning', async (t) => {
  const { classes } = logged();
  const ctx = await load(
    'beans: { part: { class: Part, args: [0], scope: request, destroyMethod: fail } }',
    classes,
    strict,
  );
  await t.rejects(
    ctx.runInScope('request', async () => ctx.getBean('part').fail()),
    RangeError,
  );
  await tick();
  t.match(brief(ctx.warnings), [/^BW_DESTROY_FAILED/]);
});

t.test('strict must be a flag', async (t) => {
  t.equal((await refusal('beans: {}', {}, { strict: 'false' })).code, 'BW_INVALID_ARGUMENT');
});
