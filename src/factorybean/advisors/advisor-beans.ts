// Tells an advisor bean by its definition, before it is made.
import { Advisor } from '../../aop/advisors/advisor.js';
import { hasAdvisorMethods, isAdvisor } from '../../aop/advisors/spring-advisor.js';
import { inheritedMethod } from '../../aop/types/method.js';
import { isConstructor, isSubtype, type Type } from '../../aop/types/type.js';
import { builtInOf } from '../definitions/built-in.js';
import type { BeanDefinition } from '../definitions/definition.js';
import { instanceFieldsOf } from '../stand-ins/instance-fields.js';

/** `type` is the bean's class, as far as that is known. */
export function isAdvisorBean(type: Type | undefined, definition: BeanDefinition): boolean {
  if (isAdvisor(definition.override?.bean ?? definition.exported?.found?.value)) return true;
  if (!isConstructor(type)) return false;
  if (isSubtype(type, Advisor)) return true;
  // Every load reads the fields of the classes that it constructs. To read those of any other would slow it down.
  const hasKnownFields = definition.className?.type === type && !builtInOf(definition);
  const isField = (name: string): boolean => hasKnownFields && instanceFieldsOf(type).fields.has(name);
  return hasAdvisorMethods((name) => inheritedMethod(type, name) !== undefined || isField(name));
}
