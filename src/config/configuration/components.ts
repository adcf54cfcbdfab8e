// The definitions that decorators give: for a class that a scan or an Import finds, and for a Bean() method.
import { allMarks, findAnnotation } from '../../aop/types/annotations.js';
import { lineageOf, type Class } from '../../aop/types/type.js';
import { NOTHING, type BeanDefinition, type ClassName } from '../../factorybean/definitions/definition.js';
import {
  COMPONENT,
  CONTROLLER,
  LAZY,
  QUALIFIER,
  REPOSITORY,
  SCOPE,
  SERVICE,
  type ScopeOptions,
} from '../../factorybean/autowiring/component-decorators.js';
import {
  BEAN,
  beanMethodsOf,
  CONFIGURATION,
  configuresBeans,
  PRIMARY,
} from '../../factorybean/definitions/configuration-marks.js';
import type { Place } from '../../problems.js';
import { withDefaults } from '../definitions/bean-reader.js';
import type { Declarations } from '../definitions/declarations.js';
import type { Defaults } from '../document/document.js';

type ProxyMode = ScopeOptions['proxyMode'];

/** What Component, or a decorator that counts as it, says of a class. */
export function stereotypeOf(type: Class): { readonly value?: string | undefined } | undefined {
  const marks = [COMPONENT, SERVICE, REPOSITORY, CONTROLLER, CONFIGURATION].map((mark) => findAnnotation(mark, type));
  return marks.find((each) => each?.value) ?? marks.find((each) => each !== undefined);
}

/** The first is the bean's name, and the rest are its aliases. */
export function namesOfBeanMethod(owner: Class, member: string): string[] {
  const { name, value } = findAnnotation(BEAN, owner, member)!;
  return [name ?? value ?? member].flat();
}

/** What a class and a Bean() method can both say of their bean. */
export function decoratedSettings(place: Place | undefined, type: Class, member?: string): Partial<BeanDefinition> {
  const scope = findAnnotation(SCOPE, type, member);
  const qualifiers = allMarks(QUALIFIER, type, member).filter(({ position }) => position === undefined);
  return {
    scope: scope && { text: scope.value, place },
    primary: findAnnotation(PRIMARY, type, member) && true,
    qualifiers: qualifiers.length > 0 ? qualifiers.map(({ value }) => ({ values: { value } })) : undefined,
  };
}

export function addWithProxy(declarations: Declarations, definition: BeanDefinition, mode: ProxyMode = 'no'): void {
  if (mode === 'no') declarations.add(definition);
  else declarations.addScoped(definition, mode === 'targetClass');
}

function configurationOf(type: Class): BeanDefinition['configuration'] {
  const [mark] = lineageOf(type).flatMap((owner) => allMarks(CONFIGURATION, owner));
  if (!mark && !configuresBeans(type)) return undefined;
  const routed = mark?.proxyBeanMethods === false ? [] : [...beanMethodsOf(type)];
  const beanNames = routed.map(([member, owner]) => [member, namesOfBeanMethod(owner, member)[0]!] as const);
  return { beanNames, isOnlyConfiguration: mark !== undefined };
}

export function declareComponent(
  declarations: Declarations,
  name: string,
  className: ClassName & { readonly type: Class },
  defaults: Defaults,
  defaultProxyMode?: ProxyMode,
): void {
  const { type, place } = className;
  const definition: BeanDefinition = {
    ...withDefaults(defaults, name, { lazyInit: findAnnotation(LAZY, type)?.value }),
    ...decoratedSettings(place, type),
    name,
    place,
    className,
    isScanned: true,
    configuration: configurationOf(type),
    dependsOn: NOTHING,
    args: NOTHING,
    properties: NOTHING,
  };
  const scope = findAnnotation(SCOPE, type);
  addWithProxy(declarations, definition, scope && (scope.proxyMode ?? defaultProxyMode));
}
