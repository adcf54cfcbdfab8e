// Runs random chains through a proxy, and through an interpreter that restates the rules as simply as it can.
import assert from 'node:assert/strict';
import { setImmediate as nextTurn } from 'node:timers/promises';
import fc from 'fast-check';

const ENDINGS = {
  returns: (value) => value,
  throws: (value) => {
    throw `thrown by ${value}`;
  },
  resolves: async (value) => value,
  rejects: async (value) => ENDINGS.throws(value),
};

const AROUNDS = {
  proceeds: (proceed) => proceed(),
  changesArguments: (proceed, id) => proceed([id]),
  awaits: async (proceed, id) => `${await proceed()} via ${id}`,
  proceedsLater: async (proceed) => (await null, proceed()),
  retries(proceed) {
    try {
      const result = proceed();
      return result instanceof Promise ? result.catch(() => proceed()) : result;
    } catch {
      return proceed();
    }
  },
  ...Object.fromEntries(Object.entries(ENDINGS).map(([name, end]) => [name, (proceed, id) => end(id)])),
};

// Mostly advice that lets the call go on, or few calls would get far.
const mostly = (usual, all) => fc.oneof(fc.constantFrom(...usual), fc.constantFrom(...Object.keys(all)));

const scenarios = fc.record({
  declared: fc.constantFrom('plain', 'signed', 'async'),
  ending: fc.constantFrom(...Object.keys(ENDINGS)),
  chain: fc.array(
    fc.oneof(
      fc.record({ kind: fc.constant('around'), does: mostly(['proceeds', 'retries', 'awaits'], AROUNDS) }),
      ...[['before'], ['afterReturning', 'afterThrowing', 'after']].map((kinds) =>
        fc.record({ kind: fc.constantFrom(...kinds), does: mostly(['returns', 'resolves'], ENDINGS) }),
      ),
    ),
    { minLength: 1, maxLength: 6 },
  ),
});

class Target {
  static signatures = { signed: { returns: 'Promise' } };

  constructor(work) {
    this.work = work;
  }

  plain(argument) {
    return this.work(argument);
  }

  signed(argument) {
    return this.work(argument);
  }

  async async(argument) {
    return this.work(argument);
  }
}

const nameOf = (outcome) => outcome?.code ?? outcome;

function cast({ chain, ending }) {
  const log = [];
  const pieces = chain.map(({ kind, does }, id) => ({
    kind,
    run(call, outcome) {
      log.push([id, ...call.args, nameOf(outcome)]);
      return kind === 'around' ? AROUNDS[does]((args) => call.proceed(args), id) : ENDINGS[does](id);
    },
  }));
  const target = new Target((argument) => (log.push(['target', argument]), ENDINGS[ending]('target')));
  return { log, pieces, target };
}

function interpret(declared, pieces, target, warn) {
  const step = ([piece, ...rest], args) => {
    if (!piece) return target[declared](...args);
    const { kind, run } = piece;
    if (kind === 'around') return run({ args, proceed: (changed) => call(rest, changed ?? args) });
    if (kind === 'before') {
      const returned = run({ args });
      if (!(returned instanceof Promise)) return call(rest, args);
      if (declared !== 'plain') return returned.then(() => call(rest, args));
      returned.catch(() => {});
      throw 'BW_ASYNC_ADVICE';
    }
    const after = (moment, outcome) => (kind === 'after' ? run({ args }) : kind === moment && run({ args }, outcome));
    let value;
    try {
      value = call(rest, args);
    } catch (error) {
      Promise.resolve(after('afterThrowing', error)).catch(warn);
      throw error;
    }
    if (value instanceof Promise) {
      return value.then(
        async (result) => (await after('afterReturning', result), result),
        async (error) => (await after('afterThrowing', error), Promise.reject(error)),
      );
    }
    Promise.resolve(after('afterReturning', value)).catch(warn);
    return value;
  };
  const call = declared === 'async' ? async (rest, args) => step(rest, args) : step;
  return call(pieces, ['given']);
}

async function outcomeOf(call) {
  let result;
  try {
    result = call();
  } catch (error) {
    return { threw: nameOf(error) };
  }
  if (!(result instanceof Promise)) return { returned: result };
  return result.then(
    (resolved) => ({ resolved }),
    (error) => ({ rejected: nameOf(error) }),
  );
}

export async function agreesWithReference({ advise, takeWarnings }) {
  const property = fc.asyncProperty(scenarios, async (scenario) => {
    const [model, real] = [cast(scenario), cast(scenario)];
    let warnings = 0;
    const expected = await outcomeOf(() => interpret(scenario.declared, model.pieces, model.target, () => warnings++));
    await nextTurn();
    const { proxy } = await advise(real.target, real.pieces);
    const actual = await outcomeOf(() => proxy[scenario.declared]('given'));
    const warned = await takeWarnings();
    assert.deepEqual([actual, real.log, warned.length], [expected, model.log, warnings]);
  });
  await fc.assert(property, { seed: 20240229, numRuns: 150, includeErrorInReport: true });
}
