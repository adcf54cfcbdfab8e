// Plays a scenario, and gives all that a program could see of it as plain data.
import { setImmediate as tick } from 'node:timers/promises';
import { getAdvised, loadContext } from 'beanweave';
import { newApplication } from './application.js';
import { configOf } from './scenarios.js';

const METHODS = ['run', 'erase', 'erase0', 'hook'];

/** Without its place, which depends on how the configuration was given. */
function failureOf({ code, message }) {
  return `${code}: ${message.replace(/^\d\) .*$/m, '')}`;
}

class Player {
  warnings = [];

  static async start(load, wiring, advice) {
    const player = new Player();
    player.wiring = wiring;
    player.advice = advice;
    player.application = newApplication(wiring);
    player.config = configOf(player.application, wiring, advice);
    const reloadable = wiring.isReloadable ? 'bean(subject) or bean(job) or bean(part)' : undefined;
    player.context = await load(player.config, { reloadable, onWarning: ({ code }) => player.warnings.push(code) });
    player.application.container = {
      lookUp: (name) => player.context.getBean(name),
      reload: () => player.context.reload(),
    };
    return player;
  }

  /** Whether the reload was applied, and whether it warned that some instance misses advice. */
  async reload(advice) {
    const { application, config, wiring } = this;
    this.warnings = [];
    Object.assign(config, { aop: undefined }, configOf(application, wiring, advice));
    const refusal = await this.context.reload().then(
      () => undefined,
      ({ code }) => code,
    );
    if (!refusal) this.advice = advice;
    return { refusal, hasWarned: this.warnings.includes('BW_ADVICE_MISSED') };
  }

  /** The result of each method, after the advice that the call has passed. */
  async callsOf(bean) {
    const { log } = this.application;
    const calls = {};
    for (const method of METHODS) {
      const start = log.length;
      try {
        const result = await bean[method]?.(1, 2);
        calls[method] = [...log.splice(start), JSON.stringify(result)];
      } catch (error) {
        await tick();
        return { ...calls, [method]: [...log.splice(start), failureOf(error)] };
      }
    }
    return calls;
  }

  /** A copied proxy builds its `Advised` only now. A change to that has to reach a method that was taken before. */
  async inspect(bean) {
    const { log } = this.application;
    const { run } = bean;
    const looks = { keys: Reflect.ownKeys(bean).map(String), name: run.name, length: run.length };
    const advised = getAdvised(bean);
    if (!advised) return looks;
    const start = log.length;
    const added = { invoke: (call) => (log.push('added'), call.proceed()) };
    advised.addAdvice(added);
    try {
      await run();
    } finally {
      advised.removeAdvice(added);
    }
    await run();
    const target = advised.getTargetClass()?.name;
    return { ...looks, target, advisors: advised.getAdvisors().length, passed: log.splice(start) };
  }

  /** `inspects` says whether that is done before the calls, after them, or not at all. */
  async use(bean, inspects) {
    const before = inspects === 'before' ? await this.inspect(bean) : undefined;
    const calls = await this.callsOf(bean);
    return { calls, inspection: inspects === 'after' ? await this.inspect(bean) : before };
  }

  /** `meanwhile` runs, from outside the lookup, once the bean has to wait. The bean then waits for it. */
  async lookUp({ waits, quirks, inspects }, meanwhile = tick) {
    const { application, context } = this;
    let begin;
    const waited = new Promise((resolve) => (begin = resolve)).then(() => meanwhile());
    Object.assign(application, { quirks, wait: () => (begin(), waited) });
    const made = await context.runInScope('request', async () => {
      try {
        const bean = waits ? await context.getBeanAsync('subject') : context.getBean('subject');
        return { bean, seen: await this.use(bean, inspects) };
      } catch (error) {
        // A bean that was not waited for is still finished.
        for (let turn = 0; turn < 3; turn++) await tick();
        return { seen: { failure: failureOf(error) } };
      }
    });
    return { bean: made.bean, seen: { ...made.seen, life: application.log.splice(0) } };
  }

  /** The advice that `explain` lists for run(), from the outside in. */
  explained() {
    return this.context.explain('subject', 'run').methods.flatMap(({ chain }) => chain.map(({ name }) => name));
  }
}

/** What the very first lookup of a new context shows, which no quick path can have served. */
export async function playFirst(wiring, advice, lookup) {
  const player = await Player.start(loadContext, wiring, advice);
  const explained = player.explained();
  const { seen } = await player.lookUp(lookup);
  await player.context.close();
  return { seen, explained };
}

/** One entry for each lookup, for each reload, and for each bean that is still held at a reload. */
export async function play({ wiring, advice, steps }, load) {
  const player = await Player.start(load, wiring, advice);
  const entries = [];
  const held = [];
  const reload = async (step) => entries.push({ reload: await player.reload(step.reload), isMidway: !!step.lookup });
  for (const step of steps) {
    const { lookup } = step;
    if (lookup) {
      const { bean, seen } = await player.lookUp(lookup, step.reload && (() => reload(step)));
      entries.push({ lookup, advice: player.advice, seen, isMidway: !!step.reload });
      if (bean && wiring.subject !== 'scoped proxy') held.push({ bean, lookup });
    } else await reload(step);
    if (!step.reload) continue;
    entries.push({ advice: player.advice, explained: player.explained() });
    for (const { bean, lookup } of held.slice(-6)) {
      entries.push({ held: lookup, advice: player.advice, calls: await player.callsOf(bean) });
    }
  }
  await player.context.close();
  return JSON.parse(JSON.stringify(entries));
}
