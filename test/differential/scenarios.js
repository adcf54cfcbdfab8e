// Random configurations, each with a run of lookups and reloads. The seed is fixed, so every process gets the same.
import fc from 'fast-check';
import { ADVICE, QUIRKS } from './application.js';

/** What the bean `subject` is. Each gets the definition of a Job, and the advice that a proxy bean is to list. */
const SUBJECTS = {
  prototype: (job) => ({ subject: { ...job, scope: 'prototype' } }),
  request: (job) => ({ subject: { ...job, scope: 'request' } }),
  'scoped proxy': (job) => ({ subject: { ...job, scope: 'request', scopedProxy: true } }),
  'proxy bean': (job, listed) => proxyBean(job, {}, { singleton: false, interceptorNames: listed, targetName: 'job' }),
  'proxy bean that lists its target': (job, listed) =>
    proxyBean(job, {}, { singleton: false, interceptorNames: [...listed, 'job'] }),
  'proxy bean of a request': (job, listed) =>
    proxyBean(job, { scope: 'request' }, { interceptorNames: listed, targetName: 'job' }),
};

function proxyBean(job, definition, properties) {
  return { job: { ...job, scope: 'prototype' }, subject: { class: 'ProxyFactoryBean', ...definition, properties } };
}

const POINTCUTS = [
  'execution(* run(..))',
  'execution(* run(..)) and bean(part)',
  'execution(* run(..)) and bean(subject)',
  'execution(* erase*(..))',
  'execution(* erase(*))',
  'execution(* hook(*, *))',
];

/** `advice` is the part that a reload changes. */
export function configOf({ Job, SimpleJob, Part, advice: adviceBeans }, wiring, advice) {
  const properties = { key: 'k', size: '${size:7}' };
  const job = {
    class: wiring.isSimple ? SimpleJob : Job,
    args: wiring.takesPart ? [{ ref: 'part' }] : [],
    properties: { ...(wiring.holdsPart && { second: { ref: 'part' } }), ...properties },
    destroyMethod: '(inferred)',
  };
  return {
    beans: {
      ...adviceBeans,
      part: { class: Part, scope: 'prototype', properties },
      ...SUBJECTS[wiring.subject](job, advice.listed),
    },
    ...(advice.advisors.length > 0 && { aop: { advisors: advice.advisors } }),
  };
}

const mostly = (usual, rare) => fc.oneof({ arbitrary: fc.constant(usual), weight: 2 }, rare);
const quirk = mostly('none', fc.constantFrom(...Object.keys(QUIRKS)));

const advice = fc.record({
  listed: fc.shuffledSubarray(ADVICE, { maxLength: 2 }),
  advisors: fc.uniqueArray(
    fc.record({ adviceRef: fc.constantFrom(...ADVICE), pointcut: fc.constantFrom(...POINTCUTS) }),
    {
      maxLength: 3,
      selector: ({ adviceRef }) => adviceRef,
    },
  ),
});

const lookup = fc.record({
  waits: mostly(false, fc.boolean()),
  quirks: fc.record({ job: quirk, part: quirk }),
  inspects: mostly('never', fc.constantFrom('before', 'after')),
});
export const PLAIN = { waits: false, quirks: { job: 'none', part: 'none' } };
/** Quick paths are learnt from the first few instances. */
const WARM_UP = Array.from({ length: 5 }, () => ({ lookup: PLAIN }));

const slowQuirk = fc.constantFrom('a slow setter', 'a slow init callback');
const slowLookup = fc.record({
  waits: fc.constant(true),
  quirks: fc.record({ job: slowQuirk, part: fc.constant('none') }),
});

/** A step with both has its reload land while its lookup waits. */
const steps = fc.oneof(
  { arbitrary: lookup.map((each) => [{ lookup: each }]), weight: 12 },
  { arbitrary: fc.record({ reload: advice }).map((step) => [step]), weight: 1 },
  { arbitrary: fc.record({ reload: advice }).map((step) => [step, ...WARM_UP]), weight: 1 },
  { arbitrary: fc.record({ reload: advice, lookup: slowLookup }).map((step) => [step, ...WARM_UP]), weight: 1 },
);

const scenario = fc.record({
  wiring: fc.record({
    subject: fc.constantFrom(...Object.keys(SUBJECTS)),
    takesPart: fc.boolean(),
    holdsPart: fc.boolean(),
    hasHook: mostly(false, fc.boolean()),
    isSimple: mostly(false, fc.boolean()),
    isReloadable: fc.boolean(),
  }),
  advice,
  steps: fc
    .tuple(mostly(WARM_UP, fc.constant([])), fc.array(steps, { minLength: 10, maxLength: 14 }))
    .map((parts) => parts.flat(2)),
});

/** For a longer search: DIFFERENTIAL_SEED=7 DIFFERENTIAL_RUNS=500 node test/differential/differential.test.js */
const { DIFFERENTIAL_SEED = 1, DIFFERENTIAL_RUNS = 24 } = process.env;

export const SCENARIOS = fc.sample(scenario, {
  seed: Number(DIFFERENTIAL_SEED),
  numRuns: Number(DIFFERENTIAL_RUNS),
  unbiased: true,
});
