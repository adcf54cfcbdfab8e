// A recipe stops at an instance that differs from the one that it was learnt from. It hands over what it has done, and
// the ordinary life cycle goes on from there, so that none of the user's code runs twice.
import type { BeanDefinition, Property } from '../../definitions/definition.js';
import { activeFlow, type Boxed, type Task } from './flow.js';

/** What a constructor or a setter came to. */
export type Outcome = Boxed<unknown> | { readonly error: unknown };

/** One bean, as far as a recipe got with it. */
export interface BegunBean {
  readonly definition: BeanDefinition;
  /** The whole bean, which was made for another that is unfinished. */
  readonly finished?: Boxed<unknown>;
  readonly construction?: Outcome | undefined;
  /** The properties that are left. Undefined if the life cycle has to work them out. */
  readonly properties?: readonly Property[] | undefined;
  /** Set if the first of those properties has had its setter called. */
  readonly setting?: Outcome | undefined;
  /** Set if a cycle has been given the bean already. */
  readonly early?: { readonly bean: unknown; readonly receiver: string } | undefined;
}

/** What a recipe throws in place of returning its bean. It is no Error, since it needs no stack. */
export class HandOver {
  /** `beans` are in the order in which the life cycle asks for them. */
  constructor(readonly beans: readonly BegunBean[]) {}
}

export function handOver(beans: readonly BegunBean[]): never {
  // eslint-disable-next-line @typescript-eslint/only-throw-error
  throw new HandOver(beans);
}

/** Runs the ordinary lookup of a bean whose recipe has thrown. */
export function* takingOver(thrown: unknown, lookUp: Task): Task {
  if (!(thrown instanceof HandOver)) throw thrown;
  activeFlow().begunBeans = [...thrown.beans];
  return yield* lookUp;
}

/** The next bean of a definition that a recipe has left to this flow. Each is given once. */
export function takeBegunBean(definition: BeanDefinition): BegunBean | undefined {
  const { begunBeans } = activeFlow();
  const at = begunBeans?.findIndex((each) => each.definition === definition) ?? -1;
  return at < 0 ? undefined : begunBeans!.splice(at, 1)[0];
}

/** Returns or throws, as the user's code did. */
export function replay(outcome: Outcome): unknown {
  if ('error' in outcome) throw outcome.error;
  return outcome.value;
}
