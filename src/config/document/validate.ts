import lazy from '../../lazy-modules.cjs';
import type { ReportIn } from './block-problems.js';
import { isBlock, isMapping, type ConfigDocument } from './document.js';
import type { Positions } from './positions.js';
import { explain, type SchemaError, type Step } from './schema-messages.js';
import { validate } from './schema-validator.js';
import { findingIn } from './wording.js';

/**
 * Reports what the schema refuses, and takes it out of the data until the rest is a valid document. A loss in one of
 * the `selfContained` sections leaves its block whole.
 */
export function conform(
  data: Record<string, unknown>,
  positions: Positions,
  report: ReportIn,
  selfContained: ReadonlySet<unknown>,
): ConfigDocument {
  if (validate(data)) return data;
  const findErrors = lazy.schemaErrors();
  // Later rounds find only what the pruning caused, such as an advisor that lost its pointcut, so they are silent.
  for (let silent = false; !findErrors(data); silent = true) {
    const errors = (findErrors.errors as SchemaError[]).filter(isCause);
    findErrors.errors = null;
    prune(data, errors, positions, silent ? () => {} : report, selfContained);
  }
  return data;
}

/** ajv also lists each `if` above a failure, and each failed branch of an `anyOf`. */
function isCause({ keyword, schemaPath }: SchemaError): boolean {
  return keyword !== 'if' && !schemaPath.includes('/anyOf/');
}

function prune(
  data: object,
  errors: readonly SchemaError[],
  positions: Positions,
  report: ReportIn,
  selfContained: ReadonlySet<unknown>,
): void {
  const removals = new Map<object, Set<string | number>>();
  const emptied: Step[] = [];
  for (const error of errors) {
    const steps = stepsOf(data, error);
    const { parent, key } = steps.at(-1)!;
    const { block, beanStep } = ownersOf(steps);
    const isWholeBean = beanStep === steps.length - 1;
    const problem = explain(error, steps, beanStep, positions);
    // A mistake in the profile itself leaves open whether the block is on.
    const owner = steps[block]!.key === 'profile' ? undefined : steps[block]!.parent;
    if (problem) report(owner, findingIn(nameAt(steps[beanStep]), 'BW_SCHEMA', problem.message, problem.place));

    if (isWholeBean && typeof key === 'string') {
      emptied.push({ parent, key });
      continue;
    }
    removals.set(parent, (removals.get(parent) ?? new Set<string | number>()).add(key));
    const isInBean = beanStep >= 0 && !isWholeBean;
    const outermost = selfContained.has(steps[block]!.key) ? block + 1 : block;
    const firstDamaged = isInBean ? beanStep + 1 : outermost;
    for (const step of steps.slice(firstDamaged)) positions.damage(step.parent);
    positions.damage(parent);
  }
  for (const [parent, keys] of removals) positions.remove(parent, keys);
  // A bean keeps its name, or every reference to it would be reported too.
  for (const { parent, key } of emptied) {
    const offset = positions.ofKey(parent, key).offset!;
    const bean = positions.place({}, offset);
    positions.put(parent as Record<string, unknown>, key as string, bean, offset);
    positions.damage(bean);
  }
}

/** The way from the root to what has to go. */
function stepsOf(root: object, { instancePath, schemaPath, params }: SchemaError): Step[] {
  const keys = instancePath
    .split('/')
    .slice(1)
    .map((key) => key.replaceAll('~1', '/').replaceAll('~0', '~'));
  const blamed = params.additionalProperty ?? params.property ?? /dependencies\/(\w+)\/anyOf$/.exec(schemaPath)?.[1];
  if (blamed !== undefined) keys.push(blamed);
  let parent = root;
  return keys.map((key) => {
    const step = { parent, key: Array.isArray(parent) ? Number(key) : key };
    parent = Reflect.get(parent, key) as object;
    return step;
  });
}

/** The indexes of the step out of the innermost block, and of the step into a bean of that block (or -1). */
function ownersOf(steps: readonly Step[]): { block: number; beanStep: number } {
  let block = 0;
  while (steps[block]!.key === 'beans' && block + 1 < steps.length) {
    const entry = steps[block + 2]?.parent;
    const isListed = Array.isArray(steps[block + 1]!.parent);
    if (isListed && entry && 'import' in entry) break;
    if (!isListed || !entry || !isBlock(entry)) return { block, beanStep: block + 1 };
    block += 2;
  }
  return { block, beanStep: -1 };
}

function nameAt(step: Step | undefined): string | undefined {
  if (typeof step?.key !== 'number') return step?.key;
  const bean: unknown = Reflect.get(step.parent, step.key);
  return isMapping(bean) && typeof bean.id === 'string' ? bean.id : undefined;
}
