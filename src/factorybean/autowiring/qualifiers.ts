// Narrows the beans of a type to those that have what a member asks for.
import { allMarks, annotationsOn, type Annotation } from '../../aop/types/annotations.js';
import { didYouMean } from '../../suggest.js';
import type { Container } from '../container/contracts/container.js';
import {
  plainQualifiers,
  type BeanDefinition,
  type Qualifier,
  type ValueDefinition,
} from '../definitions/definition.js';
import { QUALIFIER } from './component-decorators.js';

type Typed = ValueDefinition & { kind: 'typed' };

export interface Demand {
  /** As a message shows it. */
  readonly shown: string;
  isMetBy(definition: BeanDefinition): boolean;
}

function isOfType({ type }: Qualifier, { type: { annotationName } }: Annotation): boolean {
  return type !== undefined && (annotationName === type.text || annotationName.endsWith(`.${type.text}`));
}

function valuesOf(annotation: Annotation): Record<string, unknown> {
  const { values } = annotation;
  return typeof values === 'object' ? { ...values } : { value: values };
}

function hasValues(given: Readonly<Record<string, unknown>>, wanted: Record<string, unknown>): boolean {
  return Object.entries(wanted).every(([key, value]) => key in given && String(given[key]) === String(value));
}

/** From its definition, or from the decorator on its class. */
export function hasQualifier({ types }: Container, definition: BeanDefinition, value: string): boolean {
  if (plainQualifiers(definition).includes(value)) return true;
  const type = types.classOf(definition);
  const marks = typeof type === 'function' ? allMarks(QUALIFIER, type) : [];
  return marks.some((mark) => mark.value === value && mark.position === undefined);
}

function plainDemand(container: Container, value: string): Demand {
  return {
    shown: `'${value}'`,
    isMetBy: (definition) =>
      hasQualifier(container, definition, value) || container.registry.find(value) === definition,
  };
}

function annotationDemand({ types }: Container, annotation: Annotation): Demand {
  const wanted = valuesOf(annotation);
  const written = Object.entries(wanted).map(([key, value]) => `${key}=${String(value)}`);
  const valuesOn = (definition: BeanDefinition): Readonly<Record<string, unknown>>[] => {
    const declared = definition.qualifiers?.filter((each) => isOfType(each, annotation)) ?? [];
    if (declared.length > 0) return declared.map(({ values }) => values);
    const onClass = annotationsOn(types.classOf(definition) ?? Object);
    return onClass.filter(({ type }) => type === annotation.type).map(valuesOf);
  };
  return {
    shown: `${annotation.type.annotationName}(${written.join(', ')})`,
    isMetBy: (definition) => valuesOn(definition).some((values) => hasValues(values, wanted)),
  };
}

/** An annotation on a member counts as a qualifier once any bean has a qualifier of its type. */
export function demandsOf(container: Container, { qualifier, annotations = [] }: Typed): Demand[] {
  const isQualifier = (annotation: Annotation): boolean =>
    container
      .visibleBeans()
      .some(({ definition }) => definition.qualifiers?.some((each) => isOfType(each, annotation)));
  const demands = annotations.filter(isQualifier).map((each) => annotationDemand(container, each));
  return qualifier === undefined ? demands : [plainDemand(container, qualifier), ...demands];
}

/** The name that a member of no known type may mean: its own, or else the one qualifier that it has. */
export function nameToTry({ name, qualifier }: Typed, demands: readonly Demand[]): string | undefined {
  if (demands.length === 0) return name;
  return demands.length === 1 ? qualifier : undefined;
}

export function whyNoneQualifies(container: Container, { type, qualifier }: Typed, demands: readonly Demand[]): string {
  const ofType = type === Object ? '' : ` of the type '${container.blueprint.names.nameOf(type)}'`;
  const known = [...container.types.knownToBe(type)].flatMap((each) => [...plainQualifiers(each), each.name]);
  const hint = qualifier === undefined ? '' : didYouMean(qualifier, known);
  return `No bean${ofType} has the qualifier ${demands.map(({ shown }) => shown).join(' and ')}.${hint}`;
}
