// An aspect or an advisor whose class does not show in its definition is not used, and may never be made to show it.
import { mayBeAspectName } from '../../aop/aspects/aspect-decorators.js';
import { classConstructedBy, resultsOf } from '../../aop/types/results.js';
import { functionSyntaxOf, sourceOf } from '../../aop/types/syntax.js';
import { isType, type AnyFunction, type Type } from '../../aop/types/type.js';
import type { Container } from '../container/contracts/container.js';
import type { FactoryBean } from '../container/contracts/factory-bean.js';
import { scopeOf, subjectOf, type BeanDefinition } from '../definitions/definition.js';
import { factoryMethodOf } from '../targets/may-be-function.js';
import { isInInterceptorNames } from './exempt.js';

export type HiddenKind = 'advisor' | 'aspect';

function kindOfClassNamed(name: string): HiddenKind | undefined {
  if (mayBeAspectName(name)) return 'aspect';
  return /(Pointcut|Introduction)Advisor$/.test(name) ? 'advisor' : undefined;
}

function kindsReturnedBy(factory: unknown): HiddenKind[] {
  if (typeof factory !== 'function') return [];
  const words = sourceOf(factory as AnyFunction).match(/[\w$]+/g) ?? [];
  const syntax = words.some(kindOfClassNamed) ? functionSyntaxOf(factory as AnyFunction) : undefined;
  return (syntax ? resultsOf(syntax) : []).flatMap(
    (result) => kindOfClassNamed(classConstructedBy(result) ?? '') ?? [],
  );
}

/** What the source of a factory method shows it to make, if the start does not run it. */
export function kindOfUnmade(container: Container, definition: BeanDefinition): HiddenKind | undefined {
  const { factoryMethod, abstract, override, lazyInit } = definition;
  const isMadeAtStart = scopeOf(definition) === 'singleton' && !lazyInit;
  if (!factoryMethod || abstract || override || isMadeAtStart || container.types.classOf(definition)) return undefined;
  const isRunEarly = definition.beanMethod?.likelyRole && !container.blueprint.scopes.has(scopeOf(definition));
  return isRunEarly ? undefined : kindsReturnedBy(factoryMethodOf({ container, definition }))[0];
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
