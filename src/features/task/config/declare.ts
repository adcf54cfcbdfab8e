// Turns `scheduled` and `taskAnnotationDriven` into ordinary beans. What all the files say adds up to one of each.
import {
  builtInDefinition,
  innerBean,
  literal,
  text,
  useSharedCreator,
  type BlockReader,
  type Declarations,
  type Place,
  type ValueDefinition,
} from '../../../seam/index.js';
import { AsyncAnnotationAdvisor, AsyncExecutionInterceptor } from '../async/advice.js';
import { ScheduledMethodFinder } from '../jobs/decorator.js';
import { Schedule } from '../jobs/schedule.js';
import { JOB_OPTIONS, type JobSettings, type Setting } from '../jobs/settings.js';
import './built-ins.js';
import type { ScheduledEntry, TaskAnnotationDriven } from './document.js';

const SCHEDULE = 'schedule#0';
const FINDER = 'task:annotation-driven#0';
/** It has no number, so that a child context's hides its parent's, and no call is handed over twice. */
const ADVISOR = 'task:annotation-driven';

interface Declared {
  readonly jobs: JobSettings[];
  annotationDriven?: { readonly place: Place; readonly executor?: Setting; readonly scheduler?: Setting };
}

const declaredSoFar = new WeakMap<Declarations, Declared>();

function nameValue(name: Setting | undefined): ValueDefinition | undefined {
  return name && text(name.text, name.place);
}

/** The schedule comes last, so that the other singletons have been made before it, and start before it. */
function addBeans(declarations: Declarations, { jobs, annotationDriven }: Declared, place: Place): void {
  const add = (...parts: Parameters<typeof builtInDefinition>): void =>
    declarations.add({ ...builtInDefinition(...parts), internal: true });
  if (annotationDriven) {
    const { place, executor } = annotationDriven;
    const interceptor = builtInDefinition(AsyncExecutionInterceptor, ADVISOR, place, { executor: nameValue(executor) });
    add(AsyncAnnotationAdvisor, ADVISOR, place, { advice: innerBean(interceptor, ADVISOR) });
    add(ScheduledMethodFinder, FINDER, place, {});
  }
  add(Schedule, SCHEDULE, place, {
    entries: literal(jobs, place),
    finder: annotationDriven && { kind: 'ref', name: FINDER, place },
    scheduler: nameValue(annotationDriven?.scheduler),
  });
}

function declaredIn(declarations: Declarations, place: Place): Declared {
  if (!declaredSoFar.has(declarations)) {
    const declared: Declared = { jobs: [] };
    declaredSoFar.set(declarations, declared);
    declarations.atEnd(() => addBeans(declarations, declared, place));
  }
  return declaredSoFar.get(declarations)!;
}

export function declareJobs(reader: BlockReader, entries: readonly ScheduledEntry[], declarations: Declarations): void {
  for (const entry of entries) {
    const { problems } = reader;
    const place = reader.positions.of(entry);
    const [ref, method] = [reader.written(entry, 'ref'), reader.written(entry, 'method')];
    const options = Object.fromEntries(JOB_OPTIONS.map((key) => [key, reader.written(entry, key)]));
    const isWhole = reader.problems === problems && !reader.positions.isDamaged(entry);
    if (ref && method && isWhole) declaredIn(declarations, place).jobs.push({ place, ref, method, ...options });
  }
}

/** A later file's setting wins. */
export function declareAnnotationDriven(
  reader: BlockReader,
  settings: TaskAnnotationDriven,
  place: Place,
  declarations: Declarations,
): void {
  // As in Spring, this switch does not have the user's advisor beans applied.
  useSharedCreator(declarations, reader, settings, place, ADVISOR);
  const declared = declaredIn(declarations, place);
  const earlier = declared.annotationDriven;
  declared.annotationDriven = {
    place,
    executor: reader.written(settings, 'executor') ?? earlier?.executor,
    scheduler: reader.written(settings, 'scheduler') ?? earlier?.scheduler,
  };
}
