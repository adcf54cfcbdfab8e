import { Aspect, ASPECT, misused } from '../../aop/aspects/aspect-decorators.js';
import { isAnnotationType, type AnnotationType, type Decorator } from '../../aop/types/annotations.js';
import { isObject, type Type } from '../../aop/types/type.js';
import {
  Component,
  COMPONENT,
  Controller,
  CONTROLLER,
  Repository,
  REPOSITORY,
  Service,
  SERVICE,
} from '../autowiring/component-decorators.js';
import { Configuration } from './configuration-decorators.js';
import { checkOptions, folderOfCaller, isFlag, isName, oneOrMany, onlyOn } from './decorator-arguments.js';
import { COMPONENT_SCAN, CONFIGURATION } from '../definitions/configuration-marks.js';

type OneOrMany<T> = T | readonly T[];
type Base = string | URL;

export interface ComponentScanFilter {
  /** Only a pattern needs it. Spring's `ASSIGNABLE_TYPE` and its like are accepted too. */
  readonly type?: keyof typeof FILTER_TYPES;
  /** Classes, interfaces and annotations, or decorators such as `Service`. */
  readonly classes?: OneOrMany<Type | AnnotationType | ((...args: never[]) => Decorator)>;
  readonly pattern?: OneOrMany<string>;
}

export interface ComponentScanOptions {
  /** Folders, or packages on the class path. The default is the folder of the module that has the decorator. */
  readonly basePackages?: OneOrMany<Base>;
  /** The same as `basePackages`. */
  readonly value?: OneOrMany<Base>;
  readonly useDefaultFilters?: boolean;
  readonly includeFilters?: OneOrMany<ComponentScanFilter>;
  readonly excludeFilters?: OneOrMany<ComponentScanFilter>;
  readonly scopedProxy?: 'no' | 'interfaces' | 'targetClass';
  readonly lazyInit?: boolean;
}

const FILTER_TYPES = {
  annotation: 'annotation',
  assignable: 'assignable',
  aspectj: 'aspectj',
  regex: 'regex',
  ANNOTATION: 'annotation',
  ASSIGNABLE_TYPE: 'assignable',
  ASPECTJ: 'aspectj',
  REGEX: 'regex',
} as const;

const OWN_ANNOTATIONS = new Map<unknown, AnnotationType>([
  [Aspect, ASPECT],
  [Component, COMPONENT],
  [Configuration, CONFIGURATION],
  [Controller, CONTROLLER],
  [Repository, REPOSITORY],
  [Service, SERVICE],
]);

const EXAMPLE = "{ basePackages: './services', excludeFilters: [{ type: 'regex', pattern: '.*Fake' }] }";

const isBase = (value: unknown): boolean => isName(value) || value instanceof URL;
const isFilters = (value: unknown): boolean => [value].flat().every(isObject);

/** As a `componentScan` section has them. */
function toFilters(filter: ComponentScanFilter): object[] {
  const isKind = (value: unknown): boolean => Object.hasOwn(FILTER_TYPES, value as string);
  const checks = { type: isKind, classes: oneOrMany(isObject), pattern: oneOrMany(isName) };
  checkOptions('ComponentScan', filter, checks, EXAMPLE);
  const type = filter.type && FILTER_TYPES[filter.type];
  const takesPatterns = type === 'regex' || type === 'aspectj';
  const [wanted, unwanted] = takesPatterns ? [filter.pattern, filter.classes] : [filter.classes, filter.pattern];
  if (wanted === undefined || unwanted !== undefined) throw misused('ComponentScan', EXAMPLE);
  return [wanted].flat().map((given) => {
    const expression = OWN_ANNOTATIONS.get(given) ?? given;
    return { type: type ?? (isAnnotationType(expression) ? 'annotation' : 'assignable'), expression };
  });
}

/** Makes beans of the components in some folders, as `<context:component-scan>` does. */
export function ComponentScan(options: ComponentScanOptions): Decorator;
export function ComponentScan(...basePackages: OneOrMany<Base>[]): Decorator;
export function ComponentScan(...given: unknown[]): Decorator {
  const listsBases = given.flat().every(isBase);
  if (!listsBases && given.length > 1) throw misused('ComponentScan', EXAMPLE);
  const options = (listsBases ? {} : given[0]) as ComponentScanOptions;
  const checks = {
    basePackages: oneOrMany(isBase),
    value: oneOrMany(isBase),
    useDefaultFilters: isFlag,
    includeFilters: isFilters,
    excludeFilters: isFilters,
    scopedProxy: isName,
    lazyInit: isFlag,
  };
  checkOptions('ComponentScan', options, checks, EXAMPLE);
  const { basePackages = [], value = [], useDefaultFilters, scopedProxy, lazyInit } = options;
  const bases = [...(listsBases ? given : []), basePackages, value].flat().map(String);
  const [include, exclude] = [options.includeFilters, options.excludeFilters].map(
    (filters) => filters && [filters].flat().flatMap(toFilters),
  );
  const mark = COMPONENT_SCAN({
    bases: bases.length > 0 ? bases : ['.'],
    folder: folderOfCaller(ComponentScan),
    lazyInit,
    settings: { useDefaultFilters, scopedProxy, include, exclude },
  });
  return onlyOn(['class'], 'ComponentScan', mark);
}
