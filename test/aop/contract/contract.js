// What every proxy promises, checked for each way of advising and each kind of advice.
import assert from 'node:assert/strict';
import { setImmediate as nextTurn } from 'node:timers/promises';
import t from 'tap';
import { adviceClauses } from './advice.js';
import { asyncClauses, settlingClauses } from './async.js';
import { borrowingClauses } from './borrowing.js';
import { agreesWithReference } from './random-chains.js';
import { realObjectClauses } from './real-objects.js';
import { transparencyClauses } from './transparency.js';
import { KINDS, WAYS } from './ways.js';

const unhandled = [];
const warnings = [];

/** The library's warnings since the last time of asking. */
async function takeWarnings() {
  await nextTurn();
  return warnings.splice(0);
}

/** A clause also fails if it leaves a rejection or a warning behind. */
async function holds(clause, tools) {
  await clause({ ...tools, takeWarnings });
  assert.deepEqual(await takeWarnings(), []);
  assert.deepEqual(unhandled.splice(0), []);
}

/** Advice of one kind that only notes the calls that it sees. `failing` says that the calls are going to throw. */
function watcher(way, kind) {
  const seen = [];
  const run = (call) => {
    seen.push(call.method.name);
    return kind === 'around' ? call.proceed() : undefined;
  };
  // Advice for one outcome is paired with advice for the other, so that each call is noted exactly once.
  const kinds = { afterReturning: [kind, 'afterThrowing'], afterThrowing: [kind, 'afterReturning'] }[kind] ?? [kind];
  const pieces = kinds.map((each) => ({ kind: each, run }));
  return { seen, watch: (target, options) => way.advise(target, pieces, options) };
}

function forEachWay(clauses, ways = WAYS) {
  for (const [sentence, clause] of Object.entries(clauses)) {
    t.test(sentence, async (t) => {
      for (const way of ways) await t.resolves(holds(clause, way), way.name);
    });
  }
}

function forEachWayAndKind(clauses, ways = WAYS) {
  const watching = Object.entries(clauses).map(([sentence, clause]) => [
    sentence,
    async (way) => {
      for (const kind of KINDS) {
        await clause({ ...watcher(way, kind), takeWarnings }).catch((cause) => {
          throw new Error(`With ${kind} advice: ${cause.message}`, { cause });
        });
      }
    },
  ]);
  forEachWay(Object.fromEntries(watching), ways);
}

export function runContract(engine) {
  process.removeAllListeners('warning');
  process.on('warning', (warning) => warning.name === 'BeanweaveWarning' && warnings.push(warning));
  process.on('unhandledRejection', (reason) => unhandled.push(reason));

  t.test(`calls run on the ${engine} engine`, async (t) => {
    const { proxy } = await watcher(WAYS[0], 'around').watch({ where: () => new Error().stack });
    t.match(proxy.where(), engine === 'compiled' ? /beanweave-chain-\d+\.js/ : /ChainedInvocation\.proceed/);
  });
  forEachWay(adviceClauses);
  forEachWay(asyncClauses);
  forEachWayAndKind(transparencyClauses);
  forEachWayAndKind(settlingClauses);
  forEachWayAndKind(realObjectClauses);
  forEachWayAndKind(
    borrowingClauses,
    WAYS.filter(({ takesTargetSource }) => takesTargetSource),
  );
  forEachWay({ 'random chains do what a plain interpreter does': agreesWithReference });
}
