// Spring calls these methods of a bean, and this container does not.
import { hasMethod } from '../../../aop/shapes/roles.js';
import { subjectOf, type BeanDefinition } from '../../definitions/definition.js';
import type { Diagnostics } from '../contracts/diagnostics.js';

const FOR_DEFINITIONS = "Change definitions with a later file, a property override or the 'overrides' option.";
const FOR_PROPERTIES = 'Do that work in postProcessBeforeInitialization(), which runs once the properties are set.';
const NOT_NEEDED = 'Remove it: nothing here has a use for it.';

/** From each hook to what to do instead. A name that an ordinary class may well have, as `setEnvironment`, is not here. */
const UNCALLED = Object.entries({
  postProcessBeanFactory: FOR_DEFINITIONS,
  postProcessBeanDefinitionRegistry: FOR_DEFINITIONS,
  postProcessMergedBeanDefinition: FOR_DEFINITIONS,
  postProcessAfterInstantiation: FOR_PROPERTIES,
  postProcessProperties: FOR_PROPERTIES,
  postProcessPropertyValues: FOR_PROPERTIES,
  postProcessBeforeDestruction: 'Give the beans a destroy-method, or a method with PreDestroy().',
  getEarlyBeanReference: 'Let an auto-proxy creator wrap the beans of a cycle.',
  determineCandidateConstructors: NOT_NEEDED,
  predictBeanType: NOT_NEEDED,
  afterSingletonsInstantiated: "Name it as the bean's start: lifecycle: { start: afterSingletonsInstantiated }.",
  setEmbeddedValueResolver: 'Give the bean its text as properties, whose placeholders are filled.',
  setBeanClassLoader: NOT_NEEDED,
  setImportMetadata: NOT_NEEDED,
});

/** Whether the definition has the container call the method after all. */
function isNamedBy({ initMethod, destroyMethod, lifecycle, properties }: BeanDefinition, hook: string): boolean {
  const { start, stop } = lifecycle || {};
  if ([initMethod, destroyMethod, start, stop].some((each) => each?.text === hook)) return true;
  return properties.some(({ name }) => `set${name}`.toLowerCase() === hook.toLowerCase());
}

export function warnOfUncalledHooks(diagnostics: Diagnostics, definition: BeanDefinition, bean: unknown): void {
  for (const [hook, instead] of UNCALLED) {
    if (!hasMethod(bean, hook) || isNamedBy(definition, hook)) continue;
    const message = `${subjectOf(definition)} has the method ${hook}(), which Spring would call and beanweave does not.\n${instead}`;
    diagnostics.warn(diagnostics.finding('BW_HOOK_NOT_CALLED', message, definition));
  }
}
