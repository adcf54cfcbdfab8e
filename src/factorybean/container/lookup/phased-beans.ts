// Notes, as they are made, the beans that start and stop with their context. src/factorybean/phases does the rest.
import { hasMethod } from '../../../aop/shapes/roles.js';
import { subjectOf, type BeanDefinition } from '../../definitions/definition.js';
import type { Reporter } from '../contracts/container.js';
import { lastsAsLongAsContext, type Creation } from '../flow/creation.js';

export interface PhasedBean {
  readonly definition: BeanDefinition;
  /** The object before any processor wrapped it. */
  readonly raw: unknown;
  readonly bean: unknown;
  readonly calledBack?: readonly string[] | undefined;
}

/** Like Spring's SmartLifecycle. `start` and `stop` alone say nothing: a stopwatch has those too. */
export function hasLifecycleShape(bean: unknown): boolean {
  return (
    hasMethod(bean, 'start') &&
    hasMethod(bean, 'stop') &&
    (hasMethod(bean, 'getPhase') || hasMethod(bean, 'isAutoStartup'))
  );
}

export function phasedBeanOf(container: Reporter, creation: Creation, bean: unknown): PhasedBean | undefined {
  const { definition, raw = bean, calledBack } = creation;
  const { lifecycle, exported, override, fake, copyOf } = definition;
  if (lifecycle === false || copyOf !== undefined) return undefined;
  if (!lifecycle && (exported || override || fake || !hasLifecycleShape(raw))) return undefined;
  if (lastsAsLongAsContext(creation)) return { definition, raw, bean, calledBack };
  if (!lifecycle) return undefined;
  const message = `${subjectOf(definition)} has a 'lifecycle', which only a singleton or an inner bean of one can have.\nUse an init and a destroy method.`;
  container.stage.recover(container.diagnostics.error('BW_SCOPE_MISMATCH', message, definition, lifecycle.place));
  return undefined;
}
