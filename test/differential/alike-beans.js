// The rehearsal of a load gives a bean the outcome of an earlier one that is like it. Over random configurations of many
// beans and few classes, the load has to say just what it says when every bean is rehearsed, and as early.
import { loadContext } from 'beanweave';
import fc from 'fast-check';
import t from 'tap';

function newClasses(log) {
  class Part {
    size = 1;
    label = '';
    constructor(parent) {
      log.push(`new ${new.target.name}`);
      this.parent = parent;
    }
    setLimit(limit) {
      this.limit = limit;
    }
    run() {}
  }
  class Motor extends Part {
    start() {
      log.push('start');
    }
    stop() {}
    getPhase() {
      return 1;
    }
  }
  class Link extends Part {
    invoke(call) {
      log.push(`link ${this.label}`);
      return call.proceed();
    }
  }
  class Tracer {
    invoke(call) {
      log.push('traced');
      return call.proceed();
    }
  }
  return { Part, Motor, Link, Tracer };
}

const BEANS = 12;
const nameAt = (at) => `bean${at}`;
const anyName = fc.nat(BEANS - 1).map(nameAt);
const mostly = (usual, ...rare) => fc.oneof({ arbitrary: usual, weight: 30 * rare.length }, ...rare);
const just = fc.constant;

const bean = fc.record({
  class: mostly(just('Part'), just('Motor'), just('Link')),
  args: mostly(
    just([{ ref: 'root' }]),
    just([]),
    just([{ ref: 'nobody' }]),
    just(['root']),
    just([{ ref: 'scoped' }]),
    anyName.map((ref) => [{ ref }]),
  ),
  properties: mostly(
    fc.record({ label: fc.constantFrom('a', 'b', '${flag:false}'), size: mostly(just('2'), just('3'), just('many')) }),
    just({ lable: 'a', size: '2' }),
    just({ label: 'a', limit: '${flag:false}' }),
    just({ label: 'a', run: '2' }),
  ),
  more: mostly(just({}), just({ initMethod: 'absent' }), just({ dependsOn: 'nobody' }), just({ lazyInit: true })),
});

const advisor = (pointcut) => ({ aop: { advisors: [{ adviceRef: 'tracer', pointcut }] } });
const creator = (className, properties) => ({ beans: { extra: { class: className, properties } } });

const advice = fc.oneof(
  just({}),
  just(advisor('execution(* run(..))')),
  anyName.map((name) => advisor(`execution(* run(..)) and bean(${name})`)),
  anyName.map((name) => creator('BeanNameAutoProxyCreator', { beanNames: [name], interceptorNames: ['tracer'] })),
  anyName.map((name) => creator('ProxyFactoryBean', { targetName: name, interceptorNames: ['tracer'] })),
  just(creator('ProxyFactoryBean', { targetName: 'root', interceptorNames: ['bean*'] })),
);

const CASES = fc.sample(fc.tuple(fc.array(bean, { minLength: BEANS, maxLength: BEANS }), advice, fc.boolean()), {
  seed: 28,
  numRuns: 120,
});

async function outcomeOf([beans, { aop, beans: extra }, strict], settings) {
  const log = [];
  const config = {
    ...settings,
    ...(aop && { aop }),
    beans: {
      tracer: { class: 'Tracer' },
      root: { class: 'Part', args: [null] },
      scoped: { class: 'Part', args: [null], scope: 'request' },
      ...Object.fromEntries(beans.map(({ more, ...rest }, at) => [nameAt(at), { ...rest, ...more }])),
      ...extra,
    },
  };
  try {
    const onWarning = ({ code, message }) => log.push(`${code}: ${message}`);
    const context = await loadContext(config, { classes: newClasses(log), strict, onWarning });
    for (const at of beans.keys()) context.getBean(nameAt(at)).run();
    await context.close();
    return { log };
  } catch ({ code, message }) {
    return { log, code, message };
  }
}

t.test('beans that are alike fare as if each had been rehearsed', async (t) => {
  const codes = new Set();
  for (const each of CASES) {
    const outcome = await outcomeOf(each, {});
    // What a decorator could inject does not show in a definition, so no two beans count as alike then.
    const expected = await outcomeOf(each, { annotationConfig: true });
    codes.add(outcome.code);
    if (JSON.stringify(outcome) !== JSON.stringify(expected)) t.strictSame(outcome, expected, JSON.stringify(each));
  }
  t.ok(codes.has(undefined) && codes.size > 3, 'some loads are sound, and others fail in several ways');
});
