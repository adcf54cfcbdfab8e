// How long a call's transaction lasts depends on what the call returns.
import { types } from 'node:util';
import { GENERATOR_METHODS, overrideMethod, type Failure } from '../../../aop/index.js';
import { carryMembers, ignore, isPlainPromise, isThenable } from '../../../aop/support/promises.js';
import { BeanweaveError, messageOf } from '../../../errors.js';
import type { Boundary, Work } from './boundary.js';
import type { Call } from './call.js';
import { drive, succeeds, type Steps } from '../../../aop/support/steps.js';

/** A query of Knex, Drizzle, postgres.js or Prisma, which has not run yet and to which the caller may add. */
function isQueryBuilder(value: object): boolean {
  const isOfPostgresJs = 'strings' in value && 'handler' in value;
  return (
    isOfPostgresJs ||
    'toSQL' in value ||
    'getSQL' in value ||
    Reflect.get(value, Symbol.toStringTag) === 'PrismaPromise'
  );
}

/** Calls then() now, which is when a query builder runs. */
export function started(result: unknown): unknown {
  if (isPlainPromise(result) || !isThenable(result)) return result;
  return new Promise((resolve, reject) => void result.then(resolve, reject));
}

/** Has each step of a generator run through `around`. */
export function stepThrough(generator: object, around: (step: () => unknown) => unknown): void {
  for (const name of GENERATOR_METHODS) {
    overrideMethod(generator, name, (original, args) => around(() => original(...args)));
  }
}

function untilSettled(boundary: Boundary, promise: Promise<unknown>): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const end = (failure: Failure | undefined, value?: unknown): void => {
      if (boundary.hasEnded) return;
      try {
        const ending = boundary.end(failure);
        if (isThenable(ending)) ending.then(() => resolve(value), reject);
        else resolve(value);
      } catch (error) {
        reject(error);
      }
    };
    promise.then(
      (value) => end(undefined, value),
      (error: unknown) => end({ error }),
    );
    boundary.watch(end);
  });
}

/** For a caller that cannot wait. What is left then is a rollback, or the hooks that follow one that is async. */
function endAtOnce(boundary: Boundary, work: Work, given: Failure | undefined): void {
  const { call } = boundary;
  let failure = call.beforeCommit.isEmpty ? given : (drive(boundary.prepare(given, false)) as Failure | undefined);
  if (call.role === 'owner' && call.hasStatements && !call.level.transaction.driver.isSynchronous) {
    const message =
      `${work.describe()} started a statement but returned no promise, so its transaction was rolled back.\n` +
      "Return or await the statement's promise: the commit has to wait for it.";
    failure ??= { error: new BeanweaveError('BW_ASYNC_ADVICE', message) };
    boundary.stop(failure.error);
  }
  const ending = boundary.end(failure);
  if (!isThenable(ending)) return;
  const known = failure ?? call.stopped ?? (call.level.doom && { error: call.level.doom });
  ending.then(ignore, (cause: unknown) => {
    if (known && cause === known.error) return;
    const message = `Work left running after the synchronous call to ${work.describe()} failed: ${messageOf(cause)}`;
    work.warn({ code: 'BW_ADVICE_REJECTED', message, cause });
  });
  if (known) throw known.error;
}

/** The body of a generator runs as it is read, so its transaction lasts until the reading ends. */
function untilRead(boundary: Boundary, work: Work, generator: object): void {
  const isAsync = Symbol.asyncIterator in generator;
  const end = (failure?: Failure): unknown => (isAsync ? boundary.end(failure) : endAtOnce(boundary, work, failure));
  let hasStarted = false;
  function* run(step: () => unknown): Steps<unknown> {
    // When it is stopped, the reader gets the error at its next step.
    if (!hasStarted) boundary.watch((failure) => void drive(succeeds(() => boundary.end(failure))));
    hasStarted = true;
    let result: IteratorResult<unknown>;
    try {
      result = (yield boundary.enter(step)) as IteratorResult<unknown>;
    } catch (error) {
      yield end({ error });
      throw error;
    }
    if (result.done) yield end();
    if (boundary.call.stopped) throw boundary.call.stopped.error;
    return result;
  }
  stepThrough(generator, (step) => drive(run(step)));
}

/** A joined call's query runs in the transaction whenever its caller awaits it, so it is left as it is. */
function proceed(boundary: Boundary, work: Work): unknown {
  return boundary.enter(() => {
    const result = work.proceed();
    const isLeft = boundary.call.role === 'joiner' && isThenable(result) && isQueryBuilder(result);
    return isLeft ? result : started(result);
  });
}

function opensAtOnce({ role, level }: Call, work: Work): boolean {
  const { driver, policy } = level.transaction;
  if (role !== 'owner' || !driver.isSynchronous) return false;
  // Synchronous statements cannot queue, so a call that can wait does that before it starts.
  if (work.mayWait()) return true;
  // A statement that was prepared on the plain client before it was watched joins by running on the same connection.
  return (policy.joinClient || driver.beginsAtOnce === true) && level.isFree;
}

/** Runs the work inside the boundary, and ends that when the work has ended. */
export function runToEnd(boundary: Boundary, work: Work): unknown {
  const { call } = boundary;
  let result: unknown;
  try {
    const opening = opensAtOnce(call, work) ? call.runAt(call.level, undefined) : undefined;
    result = opening instanceof Promise ? opening.then(() => proceed(boundary, work)) : proceed(boundary, work);
  } catch (error) {
    if (work.mayWait()) return untilSettled(boundary, Promise.reject(error));
    endAtOnce(boundary, work, { error });
    throw error;
  }
  if (isPlainPromise(result)) {
    const settled = untilSettled(boundary, result);
    // The promise of an async function has no members of its own.
    return work.mayWait() ? settled : carryMembers(result, settled);
  }
  if (types.isGeneratorObject(result)) untilRead(boundary, work, result);
  else if (work.mayWait() && !isThenable(result)) return untilSettled(boundary, Promise.resolve(result));
  else endAtOnce(boundary, work, undefined);
  return result;
}
