// What can be wrong with the beans and the scope that a job names.
import { types } from 'node:util';
import { innermostTarget } from '../../../aop/index.js';
import { BeanweaveError } from '../../../errors.js';
import {
  didYouMean,
  missingMethod,
  quoteAll,
  scopeOf,
  type BuiltInContext,
  type Container,
  type Task,
} from '../../../seam/index.js';
import { LOCK, SCHEDULER } from '../lookup/named-beans.js';
import type { Job } from './job.js';
import type { Attempt, JobSettings, Setting } from './settings.js';

function checkScope({ blueprint: { scopes } }: Container, scope: string): void {
  if (scopes.has(scope)) return;
  const hint = didYouMean(scope, scopes, `A job can open ${quoteAll(scopes, 'or')}.`);
  throw new BeanweaveError('BW_UNKNOWN_SCOPE', `No scope that can be opened is named '${scope}'.${hint}`);
}

function checkBean(container: Container, { ref: { text: name }, scope }: JobSettings): void {
  const located = container.locate(name);
  if (!located)
    throw new BeanweaveError('BW_UNKNOWN_BEAN', `No bean is named '${name}'.${container.registry.suggest(name)}`);
  const needed = scopeOf(located.container.registry.behind(located.definition));
  if (!container.blueprint.scopes.has(needed) || needed === scope?.text) return;
  const message = `Its bean has the scope '${needed}', which is not open while it runs.\nGive the job the scope '${needed}' too.`;
  throw new BeanweaveError('BW_SCOPE_MISMATCH', message);
}

/** It makes no bean. */
export function checkNames(container: Container, settings: JobSettings, attempt: Attempt): void {
  const { ref, scope, lock, scheduler } = settings;
  attempt(ref.place, () => checkBean(container, settings));
  if (scope?.text) attempt(scope.place, () => checkScope(container, scope.text));
  if (lock?.text) attempt(lock.place, () => LOCK.check(container, lock.text));
  if (scheduler?.text) attempt(scheduler.place, () => SCHEDULER.check(container, scheduler.text));
}

function* checkMethod({ container }: BuiltInContext, job: Job): Task<void> {
  const { stage, diagnostics } = container;
  const { ref, method } = job.parts.settings;
  const { definition } = container.locate(ref.text)!;
  const { bean, receiver } = yield* job.target();
  const target = Object(innermostTarget(bean)) as object;
  if (!receiver && !stage.mayGainMethod(bean, method.text))
    throw missingMethod(diagnostics, definition, target, 'scheduled method', method);
  const implementation = stage.check(() => receiver && (Reflect.get(target, method.text) as unknown));
  if (!types.isGeneratorFunction(implementation)) return;
  const message = `The job '${job.parts.name}' is a generator, so a call would run none of it.`;
  throw diagnostics.error('BW_INVALID_DEFINITION', message, definition, method.place);
}

function* blamedOn({ container, definition }: BuiltInContext, { place }: Setting, check: Task): Task<void> {
  try {
    yield check;
  } catch (error) {
    container.stage.recover(container.diagnostics.blame(error, definition, 'a lookup', place));
  }
}

/** Makes the singletons that a job needs, so that they start before the schedule does, and checks what they are. */
export function* checkBeans(context: BuiltInContext, job: Job): Task<void> {
  const { container } = context;
  const { ref, method, lock, scheduler } = job.parts.settings;
  const ofMethod = blamedOn(context, method, checkMethod(context, job));
  // A bean of another scope is not the schedule's to keep, and only a run makes one for real.
  if (scopeOf(container.locate(ref.text)!.definition) === 'singleton') yield* ofMethod;
  else container.stage.check(() => container.lastChecks.push(ofMethod));
  if (lock?.text) yield* blamedOn(context, lock, LOCK.bean(container, lock.text));
  if (scheduler?.text) yield* blamedOn(context, scheduler, SCHEDULER.bean(container, scheduler.text));
}
