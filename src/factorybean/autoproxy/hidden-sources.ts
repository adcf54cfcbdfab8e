// An aspect or an advisor whose class does not show in its definition is not used, and may never be made to show it.
import { mayBeAspectName } from '../../aop/aspects/aspect-decorators.js';
import { isType, type Type } from '../../aop/types/type.js';
import type { Container } from '../container/contracts/container.js';
import type { FactoryBean } from '../container/contracts/factory-bean.js';
import { scopeOf, subjectOf, type BeanDefinition } from '../definitions/definition.js';
import { factoryMethodOf } from '../targets/may-be-function.js';
import { isInInterceptorNames } from './exempt.js';

export type HiddenKind = 'advisor' | 'aspect';

/** A compiler to CommonJS turns `Audit` into `audit_1.Audit`. */
const RETURNED_CLASS = /(?:\breturn|=>)\s*new\s+(?:[\w$]+\.)*([\w$]+)/g;
const ADVISOR_NAME = /(Pointcut|Introduction)Advisor$/;

function classesReturned(container: Container, definition: BeanDefinition): string[] {
  const { beanMethod } = definition;
  // Any other Bean() method is run early if it may make one.
  if (beanMethod) return container.blueprint.scopes.has(scopeOf(definition)) ? [beanMethod.constructs ?? ''] : [];
  const factory = factoryMethodOf({ container, definition });
  if (typeof factory !== 'function') return [];
  return Array.from(Function.prototype.toString.call(factory).matchAll(RETURNED_CLASS), ([, name]) => name!);
}

/** What the source of a factory method shows it to make, if the start does not run it. */
export function kindOfUnmade(container: Container, definition: BeanDefinition): HiddenKind | undefined {
  const { factoryMethod, abstract, override, lazyInit } = definition;
  const isMadeAtStart = scopeOf(definition) === 'singleton' && !lazyInit;
  if (!factoryMethod || abstract || override || isMadeAtStart || container.types.classOf(definition)) return undefined;
  const names = classesReturned(container, definition);
  if (names.some(mayBeAspectName)) return 'aspect';
  return names.some((name) => ADVISOR_NAME.test(name)) ? 'advisor' : undefined;
}

export function announcedType(factory: FactoryBean): Type | undefined {
  try {
    const type: unknown = factory.getObjectType();
    return isType(type) ? type : undefined;
  } catch {
    // Nothing needs the answer yet. A lookup by type will report the fault.
    return undefined;
  }
}

function cureFor({ beanMethod, factoryMethod }: BeanDefinition): string {
  if (beanMethod) return 'Give the method its class: Bean({ type: Name }).';
  if (factoryMethod) return "Give its factory method a signature with 'returns'.";
  return "Declare it by its class, or with 'export'.";
}

export function warnOfHidden({ diagnostics, registry }: Container, definition: BeanDefinition, kind: HiddenKind): void {
  if (isInInterceptorNames(registry, definition)) return;
  const message = `${subjectOf(definition)} is an ${kind}, but that does not show before it is made, so auto-proxying does not use it.\n${cureFor(definition)}`;
  diagnostics.warn(diagnostics.finding('BW_ADVICE_MISSED', message, definition));
}
