// Decorators that will have no effect, because the configuration does not turn them on.
import { adviceOf, aspectMarkOf } from '../../../aop/aspects/decorated-aspect.js';
import { annotatedMembers, findAnnotation } from '../../../aop/types/annotations.js';
import { lineageOf, type Class } from '../../../aop/types/type.js';
import { quoteAll } from '../../../suggest.js';
import type { Container } from '../../container/contracts/container.js';
import { postConstructMethodsOf, preDestroyMethodsOf } from '../../definitions/callback-marks.js';
import { subjectOf, type BeanDefinition } from '../../definitions/definition.js';
import { switchedOffIn } from '../../definitions/switched-decorators.js';
import { AnnotationAwareAspectJAutoProxyCreator } from '../../autoproxy/advisor-creators.js';
import { isExempt } from '../../autoproxy/exempt.js';
import { SCOPE } from '../../autowiring/component-decorators.js';
import { wantedBy } from '../../autowiring/wanted.js';
import { idleMarksOf } from '../../configuration/idle-marks.js';
import { standInFor } from '../../stand-ins/stand-ins.js';

function idleIn(container: Container, definition: BeanDefinition, type: Class): string[] {
  const { processors, blueprint } = container;
  const problems: string[] = [];
  const isApplied = processors.wrappers.some((creator) => creator instanceof AnnotationAwareAspectJAutoProxyCreator);
  if (adviceOf(type).length > 0) {
    if (!aspectMarkOf(type))
      problems.push('has advice decorators, which do nothing.\nDecorate its class with Aspect() too.');
    else if (!isApplied)
      problems.push(
        'is an aspect, but nothing applies its decorators.\nAdd <aop:aspectj-autoproxy/> (in YAML, aspectjAutoproxy: true; on a class, EnableAspectJAutoProxy()).',
      );
  }
  const isAutowired = (owner: Class): boolean =>
    [undefined, ...annotatedMembers(owner)].some((member) => wantedBy(owner, member));
  if (!blueprint.annotationConfig && lineageOf(type).some(isAutowired)) {
    problems.push(
      'has Autowired, Value or Qualifier decorators, which do nothing.\nAdd <context:annotation-config/> (in YAML, annotationConfig: true).',
    );
  }
  const getsNoProxy = (): boolean => isExempt(container, standInFor(type), definition, false);
  return [...problems, ...switchedOffIn(type, blueprint.registry, getsNoProxy)];
}

function idleCallbacks({ blueprint }: Container, type: Class, definition: BeanDefinition): string[] {
  if (blueprint.annotationConfig && !definition.exported) return [];
  const named = [definition.initMethod?.text, definition.destroyMethod?.text];
  const idle = [...postConstructMethodsOf(type), ...preDestroyMethodsOf(type)].filter((name) => !named.includes(name));
  const fix = definition.exported
    ? "An export is its module's, so name the method as its init-method or destroy-method."
    : 'Add <context:annotation-config/> (in YAML, annotationConfig: true).';
  return idle.length > 0 ? [`has PostConstruct or PreDestroy on ${quoteAll(idle)}, which does nothing.\n${fix}`] : [];
}

export function warnOfIdleDecorators(container: Container, definitions: readonly BeanDefinition[]): void {
  const { diagnostics, types } = container;
  const seen = new Set<Class>();
  for (const definition of definitions) {
    const type = types.classOf(definition);
    if (typeof type !== 'function' || seen.has(type)) continue;
    seen.add(type);
    const scope = definition.scope ? undefined : findAnnotation(SCOPE, type)?.value;
    const ofScope =
      scope && scope !== 'singleton'
        ? [
            `is a singleton, since the Scope decorator only counts in a scan.\n${definition.beanMethod ? 'Put it on the Bean() method' : `Set scope="${scope}"`}.`,
          ]
        : [];
    for (const problem of [
      ...idleIn(container, definition, type),
      ...idleCallbacks(container, type, definition),
      ...ofScope,
      ...idleMarksOf(type, definition),
    ]) {
      diagnostics.warn(diagnostics.finding('BW_DECORATOR_IDLE', `${subjectOf(definition)} ${problem}`, definition));
    }
  }
}
