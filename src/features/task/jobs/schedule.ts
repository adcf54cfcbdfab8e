import { setMaxListeners } from 'node:events';
import { outsideCall } from '../../../aop/index.js';
import { BeanweaveError } from '../../../errors.js';
import { BuiltInContext, START, type Container, type Place, type Task } from '../../../seam/index.js';
import { SCHEDULER, usualScheduler } from '../lookup/named-beans.js';
import { Slots } from '../pools/slots.js';
import { checkBeans, checkNames } from './check-job.js';
import type { ScheduledMethodFinder } from './decorator.js';
import { Job } from './job.js';
import { JOB_OPTIONS, timetableOf, type Attempt, type JobSettings, type Setting } from './settings.js';
import type { Timetable } from './timetables.js';

type MarkedMethod = Parameters<Parameters<ScheduledMethodFinder['watch']>[0]>[0];

interface Planned {
  readonly job: Job;
  /** Undefined for a job that is turned off. */
  readonly timetable: Timetable | undefined;
}

function dutyOf({ job, timetable }: Planned): Container['duties'][number] {
  const { settings } = job.parts;
  const { ref, method, place, scope } = settings;
  return {
    bean: ref.text,
    method: method.text,
    place,
    when: timetable?.rule ?? 'turned off',
    // Every load is rehearsed, and only `explain` needs the next runs worked out.
    get details() {
      const runs = timetable ? [`next runs: ${timetable.nextRuns()}`] : [];
      return scope?.text ? [...runs, `scope: ${scope.text}`] : runs;
    },
    uses: (['lock', 'scheduler'] as const).flatMap((role) =>
      settings[role]?.text ? [[role, settings[role].text]] : [],
    ),
  };
}

/** All the jobs of a context. They start and stop together, so that none begins while another is waited for. */
export class Schedule {
  entries: readonly JobSettings[] = [];
  finder: ScheduledMethodFinder | undefined;
  /** For the decorated methods that name none. */
  scheduler: string | undefined;
  readonly #planned: Planned[] = [];
  /** By the job's name. */
  readonly #turns = new Map<string, Slots>();
  #running: { readonly stopper: AbortController; readonly timetables: Promise<void>[] } | undefined;

  *[START](): Task<void> {
    const context = BuiltInContext.of(this);
    const { scheduler } = this;
    if (scheduler !== undefined && context.container.locate(scheduler))
      context.at(context.placeOf('scheduler'), () => SCHEDULER.check(context.container, scheduler));
    for (const settings of this.entries) this.#add(settings, undefined);
    this.finder?.watch((marked) => this.#addMarked(marked));
    // Making a lazy bean may add to the list.
    for (const { job } of this.#planned) yield* checkBeans(context, job);
  }

  isAutoStartup(): boolean {
    return true;
  }

  start(): void {
    const stopper = new AbortController();
    setMaxListeners(0, stopper.signal);
    this.#running = { stopper, timetables: [] };
    for (const planned of this.#planned) this.#follow(planned);
  }

  async stop(): Promise<void> {
    const { stopper, timetables } = this.#running!;
    this.#running = undefined;
    stopper.abort();
    await Promise.all(timetables);
  }

  runningJobs(): string[] {
    return [...this.#turns].flatMap(([name, turn]) => (turn.isFull ? name : []));
  }

  #follow({ job, timetable }: Planned): void {
    if (!this.#running || !timetable) return;
    const { stopper, timetables } = this.#running;
    const run = (instant?: number): Promise<void> => job.run(instant, stopper.signal);
    timetables.push(outsideCall(() => timetable.follow(run, stopper.signal)));
  }

  #addMarked({ definition: { place }, beanName, inner, method, values }: MarkedMethod): void {
    const { container } = BuiltInContext.of(this);
    const given = { ...values, scheduler: values.scheduler ?? this.scheduler ?? usualScheduler(container) };
    const settings = { place, ref: { text: beanName, place }, method: { text: method, place } };
    const fill = (text: string | number | undefined): Setting | undefined =>
      text === undefined ? undefined : { text: this.finder!.fill(String(text)).trim(), place };
    const options = this.#attemptFor(settings)(place, () => JOB_OPTIONS.map((key) => [key, fill(given[key])] as const));
    if (options) this.#add({ ...settings, ...Object.fromEntries(options) }, inner);
  }

  #add(settings: JobSettings, inner: object | undefined): void {
    const context = BuiltInContext.of(this);
    let isSound = true;
    const attempt = this.#attemptFor(settings, () => (isSound = false));
    const timetable = timetableOf(settings, attempt);
    checkNames(context.container, settings, attempt);
    if (!isSound) return;
    const name = `${context.container.locate(settings.ref.text)!.definition.name}.${settings.method.text}`;
    if (!this.#turns.has(name)) this.#turns.set(name, new Slots(1));
    const planned = { job: new Job(context, { name, settings, inner, turn: this.#turns.get(name)! }), timetable };
    this.#planned.push(planned);
    context.container.stage.check(() => context.container.duties.push(dutyOf(planned)));
    // A lazy bean's class may only show once the schedule is running.
    this.#follow(planned);
  }

  #attemptFor({ ref, method }: JobSettings, onRefusal?: () => void): Attempt {
    const { container, definition } = BuiltInContext.of(this);
    return <T>(place: Place | undefined, check: () => T): T | undefined => {
      try {
        return check();
      } catch (error) {
        if (!(error instanceof BeanweaveError)) throw error;
        onRefusal?.();
        const message = `The job '${ref.text}.${method.text}': ${error.message}`;
        return void container.stage.recover(container.diagnostics.error(error.code, message, definition, place));
      }
    };
  }
}
