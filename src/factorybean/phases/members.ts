import type { Grace } from '../../aop/lifetime/grace.js';
import { hasMethod } from '../../aop/shapes/roles.js';
import { ignore } from '../../aop/support/promises.js';
import type { StepFailure } from '../container/flow/disposal.js';
import { runOrPromise } from '../container/flow/flow.js';
import type { BeanFactory } from '../container/lookup/bean-factory.js';
import { builtInOf } from '../definitions/built-in.js';
import { shownName, subjectOf, type BeanDefinition } from '../definitions/definition.js';
import { DEFAULT_PHASE, startOrder, stopOrder } from './order.js';
import type { OwnSteps } from './own-steps.js';
import { participantsOf, type Participant, type Step } from './participants.js';

export interface Member extends Participant {
  readonly phase: number;
}

/** Such as `'web.listen'`. */
export function nameOfStep(definition: BeanDefinition, { method }: Step): string {
  return definition.internal
    ? `the ${method} of ${subjectOf(definition).replace('The', 'the')}`
    : `'${shownName(definition)}.${method}'`;
}

/** The beans of a context that start and stop, and which of them are running. */
export class Members {
  readonly #known = new Map<BeanDefinition, Member[]>();
  /** In the order in which they started. */
  readonly #running = new Set<Member>();

  constructor(
    private readonly container: BeanFactory,
    private readonly steps: OwnSteps,
  ) {}

  get isAnyRunning(): boolean {
    return this.#running.size > 0;
  }

  /** Those that are not running, in the order in which they start. */
  async idle(): Promise<Member[]> {
    const all = (await runOrPromise(participantsOf(this.container))).map((each) => this.#memberFor(each));
    if (all.length === 0) return all;
    return startOrder(all, this.container.dependencyEdges()).filter((each) => !this.#running.has(each));
  }

  /** In the order in which they stop. */
  running(): Member[] {
    return this.isAnyRunning ? stopOrder([...this.#running], this.container.dependencyEdges()) : [];
  }

  startsAtLoad(member: Member): boolean {
    const answer = this.#ask(member, 'isAutoStartup');
    // A file gives text to a property whose type nothing shows.
    return answer !== false && answer !== 'false';
  }

  async start(member: Member): Promise<void> {
    const { definition, start } = member;
    try {
      if (start) await this.#call(member, start);
    } catch (error) {
      const { lifecycle } = definition;
      throw this.container.diagnostics.blame(
        error,
        definition,
        `${start!.method}()`,
        lifecycle ? lifecycle.place : undefined,
      );
    }
    this.#running.add(member);
  }

  /** Stops every one that is still running, whatever fails or hangs. */
  async stop(members: readonly Member[], grace: Grace): Promise<StepFailure[]> {
    const failures: StepFailure[] = [];
    for (const member of members) {
      const { definition, stop, target } = member;
      if (!this.#running.delete(member) || !stop) continue;
      this.container.singletons.dropDisposal(definition.owner ?? definition.name, target, stop.method);
      try {
        const stopping = this.#call(member, stop);
        stopping?.catch(ignore);
        const unfinished = (): string[] =>
          builtInOf(definition)?.unfinished?.(target as never) ?? [nameOfStep(definition, stop)];
        if (stopping) await grace.wait(stopping, unfinished);
      } catch (error) {
        failures.push({ beanName: shownName(definition), error });
      }
    }
    return failures;
  }

  #call({ target }: Member, { receiver, method }: Step): Promise<unknown> | undefined {
    return this.steps.run(() => {
      const result = this.container.stage.call(receiver, method, []);
      // A bean that returns itself may have a then() of its own.
      return result === receiver || result === target ? undefined : result;
    });
  }

  #memberFor(participant: Participant): Member {
    const known = this.#known.get(participant.definition) ?? [];
    const found = known.find(({ target }) => target === participant.target);
    if (found) return found;
    const member = { ...participant, phase: this.#phaseOf(participant) };
    this.#known.set(participant.definition, [...known, member]);
    if (member.startsWhenMade) this.#running.add(member);
    return member;
  }

  #phaseOf(participant: Participant): number {
    const { definition } = participant;
    const given = (definition.lifecycle ? definition.lifecycle.phase : undefined) ?? this.#ask(participant, 'getPhase');
    const phase = typeof given === 'string' && given.trim() !== '' ? Number(given) : (given ?? DEFAULT_PHASE);
    if (typeof phase === 'number' && !Number.isNaN(phase)) return phase;
    const message = `${subjectOf(definition)} has a getPhase() that does not return a number.`;
    throw this.container.diagnostics.error('BW_INVALID_VALUE', message, definition);
  }

  /** Asks the target, since advice might turn the answer into a promise. */
  #ask({ definition, target }: Participant, method: string): unknown {
    try {
      return hasMethod(target, method) ? target[method]!() : undefined;
    } catch (error) {
      throw this.container.diagnostics.blame(error, definition, `${method}()`);
    }
  }
}
