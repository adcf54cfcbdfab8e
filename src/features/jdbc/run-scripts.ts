import { basename } from 'node:path';
import { ignore } from '../../aop/support/promises.js';
import { BeanweaveError, messageOf } from '../../errors.js';
import type { FAILURE_RULES } from './document.js';
import { openSession, type Session } from './sessions.js';
import { statementsOf } from './statements.js';

export interface Script {
  readonly path: string;
  readonly text: string;
  readonly separator: string;
}

export interface Plan {
  readonly scripts: readonly Script[];
  readonly ignoreFailures: (typeof FAILURE_RULES)[number];
  /** In seconds. */
  readonly timeout: number;
}

class NoAnswer extends Error {}

async function within<T>(seconds: number, work: T | PromiseLike<T>): Promise<T> {
  let timer: NodeJS.Timeout | undefined;
  const expiry = new Promise<never>((_, reject) => {
    const problem = `The database has not answered in ${seconds} s. Raise 'timeout' if it needs longer.`;
    timer = setTimeout(() => reject(new NoAnswer(problem)), seconds * 1000);
  });
  try {
    return await Promise.race([work, expiry]);
  } finally {
    clearTimeout(timer);
  }
}

async function runScript(session: Session, { path, text, separator }: Script, plan: Plan): Promise<void> {
  const failure = (offset: number, problem: string, cause?: unknown): BeanweaveError => {
    const line = text.slice(0, offset).split('\n').length;
    return new BeanweaveError('BW_SCRIPT_FAILED', `${basename(path)}:${line}: ${problem}`, { cause });
  };
  for (const { sql, offset } of statementsOf(text, separator, session.dialect, failure)) {
    try {
      await within(plan.timeout, session.send(sql));
    } catch (error) {
      const mayFail = plan.ignoreFailures === 'ALL' || (plan.ignoreFailures === 'DROPS' && /^drop\b/i.test(sql));
      if (!mayFail || error instanceof NoAnswer)
        throw failure(offset, `The statement failed: ${messageOf(error)}`, error);
    }
  }
}

async function connect(client: unknown, timeout: number): Promise<Session> {
  const opening = openSession(client);
  try {
    return await within(timeout, opening);
  } catch (cause) {
    // A connection that comes after all has to go back.
    opening.then((late) => late.close?.(true)).catch(ignore);
    throw new BeanweaveError('BW_SCRIPT_FAILED', `The scripts cannot be run: ${messageOf(cause)}`, { cause });
  }
}

/** Sends the statements one at a time, with no transaction round them. */
export async function runScripts(client: unknown, plan: Plan): Promise<void> {
  const session = await connect(client, plan.timeout);
  let hasFailed = true;
  try {
    for (const script of plan.scripts) await runScript(session, script, plan);
    hasFailed = false;
  } finally {
    await within(plan.timeout, session.close?.(hasFailed));
  }
}
