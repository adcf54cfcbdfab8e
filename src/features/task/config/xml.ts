import { ATTRIBUTE, placedAt, rules, type Element, type Placed, type Reading } from '../../../seam/index.js';
import { REJECTION_POLICIES } from '../pools/words.js';

const { boolean, integer, nonEmpty, oneOf, only, optional, orPlaceholder } = ATTRIBUTE;

const SCHEDULED_TASKS = rules({ scheduler: optional });
const SCHEDULED = rules({
  ref: nonEmpty,
  method: nonEmpty,
  cron: optional,
  zone: optional,
  'fixed-delay': orPlaceholder(integer),
  'fixed-rate': orPlaceholder(integer),
  'initial-delay': orPlaceholder(integer),
  scope: optional,
  lock: optional,
  trigger: only([], "Use 'cron', 'fixed-delay' or 'fixed-rate'."),
});
const ANNOTATION_DRIVEN = rules({
  executor: optional,
  scheduler: optional,
  'proxy-target-class': orPlaceholder(boolean),
  mode: only(['proxy'], 'Remove it: advice is applied through proxies.'),
  'exception-handler': only([], "Remove it, and handle the warning BW_TASK_FAILED in the option 'onWarning'."),
});
const SCHEDULER = rules({ id: nonEmpty, 'pool-size': optional });
const EXECUTOR = rules({
  id: nonEmpty,
  'pool-size': optional,
  'queue-capacity': orPlaceholder(integer),
  'rejection-policy': orPlaceholder(oneOf(REJECTION_POLICIES)),
  'keep-alive': ['keepAliveSeconds', orPlaceholder(integer)],
});

/** Each job gets the element's scheduler as its own. */
export function readScheduledTasks(reading: Reading, element: Element): Placed {
  const { scheduler } = reading.attributes(element, SCHEDULED_TASKS);
  const jobs = reading.children(element, ['task:scheduled']).flatMap((child) => {
    const job = reading.leafNode(child, SCHEDULED, ['ref'], ['method']);
    if (job) reading.put(job.value as Record<string, unknown>, 'scheduler', scheduler);
    return job ?? [];
  });
  return reading.list(jobs, element.offset);
}

export function readAnnotationDriven(reading: Reading, element: Element): Placed | undefined {
  return reading.switchNode(element, ANNOTATION_DRIVEN);
}

/** The element is short for a bean of a built-in class, whose properties are its attributes. */
function readBeanOf(className: string, known: typeof EXECUTOR) {
  return (reading: Reading, element: Element) => {
    const { losses } = reading;
    const attributes = reading.leaf(element, known, ['id']) ?? {};
    const [bean, properties] = [reading.mapping(element.offset), reading.toNode(element, attributes, 'id')];
    reading.put(bean, 'class', placedAt(className, element));
    if (Object.keys(properties).length > 0) reading.put(bean, 'properties', placedAt(properties, element));
    return { id: attributes.id, bean: reading.settle(bean, losses) };
  };
}

export const readExecutor = readBeanOf('ThreadPoolTaskExecutor', EXECUTOR);
export const readScheduler = readBeanOf('ThreadPoolTaskScheduler', SCHEDULER);
