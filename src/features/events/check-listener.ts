// A rehearsal's look at a listener: whether it can be called, and what `explain` says of it.
import { innermostTarget } from '../../aop/index.js';
import { missingMethod, propertyOf, receiverOf, type Container, type Task } from '../../seam/index.js';
import type { Listener } from './listener.js';

function* checkMethod({ diagnostics, stage }: Container, listener: Listener): Task<void> {
  const { host, method, declaration } = listener;
  const bean = yield* listener.bean();
  const receiver = yield* receiverOf(host.container, host.definition, bean, method);
  // A test's fake needs only the methods that the test cares about.
  if (receiver || host.definition.fake || stage.mayGainMethod(bean, method)) return;
  const place = propertyOf(declaration, 'method')?.place ?? declaration.place;
  const target = Object(innermostTarget(bean)) as object;
  throw missingMethod(diagnostics, host.definition, target, 'listener', {
    text: method,
    place,
  });
}

function noteDuty({ duties, blueprint }: Container, listener: Listener): void {
  const { event, phase, condition, order, fallbackExecution } = listener.subscription;
  const { beanName: bean, method, place } = listener;
  const when = `on ${event ? blueprint.names.nameOf(event) : 'every event'}${phase ? `, ${phase}` : ''}`;
  const details = [
    condition !== undefined && `if ${condition}`,
    order !== undefined && `order ${order}`,
    fallbackExecution === true && 'at once where there is no transaction',
  ].filter((each) => each !== false);
  duties.push({ bean, method, when, details, place });
}

export function* checkListener(container: Container, listener: Listener): Task<void> {
  const { declaration, subscription } = listener;
  const isEntry = declaration.internal === true;
  let place = (isEntry ? propertyOf(declaration, 'ref') : declaration)?.place;
  try {
    yield* checkMethod(container, listener);
    if (isEntry) place = propertyOf(declaration, 'condition')?.place;
    if (subscription.condition !== undefined) listener.bindCondition(subscription.condition);
    noteDuty(container, listener);
  } catch (error) {
    container.stage.recover(container.diagnostics.blame(error, declaration, 'its set-up', place));
  }
}
