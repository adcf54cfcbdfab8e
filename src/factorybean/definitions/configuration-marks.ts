// What the decorators of a configuration class leave on it.
import {
  annotatedMembers,
  annotationsOn,
  defineAnnotation,
  findAnnotation,
  type AnnotationType,
} from '../../aop/types/annotations.js';
import { lineageOf, type Class, type Type } from '../../aop/types/type.js';

export interface BeanOptions {
  /** The default is the method's name. In a list, the rest are aliases. */
  readonly name?: string | readonly string[];
  /** The same as `name`. */
  readonly value?: string | readonly string[];
  /** What it makes, so that this is known before it runs. */
  readonly type?: Type;
  readonly initMethod?: string;
  /** The default is `close` or `shutdown`, if the bean has one. Empty text turns that off. */
  readonly destroyMethod?: string;
  /** The bean starts once all singletons are ready, and stops before any is destroyed. */
  readonly lifecycle?: boolean | { readonly start?: string; readonly stop?: string; readonly phase?: number };
  readonly autowireCandidate?: boolean;
}

export interface PropertyCondition {
  readonly keys: readonly string[];
  readonly havingValue: string | undefined;
  readonly matchIfMissing: boolean;
}

/** What a decorator says about locations. */
interface InModule {
  /** The folder of the module which called the decorator, if the stack shows one. */
  readonly folder: string | undefined;
}

export interface ScanMark extends InModule {
  readonly bases: readonly string[];
  readonly lazyInit: boolean | undefined;
  /** The rest of a `componentScan` section. */
  readonly settings: object;
}

export interface ImportMark extends InModule {
  readonly imports: readonly (string | object)[];
}

export const CONFIGURATION = defineAnnotation<{ readonly value?: string; readonly proxyBeanMethods?: boolean }>(
  'beanweave.Configuration',
);
export const BEAN = defineAnnotation<BeanOptions>('beanweave.Bean');
export const IMPORT = defineAnnotation<ImportMark>('beanweave.Import');
export const COMPONENT_SCAN = defineAnnotation<ScanMark>('beanweave.ComponentScan');
/** Each `Enable...` decorator leaves this mark, with the key and the value of the section that it stands for. */
export const ENABLE = defineAnnotation<{ readonly key: string; readonly settings: object }>('beanweave.Enable');
export const PROFILE = defineAnnotation<{ readonly value: readonly string[] }>('beanweave.Profile');
export const ON_PROPERTY = defineAnnotation<PropertyCondition>('beanweave.ConditionalOnProperty');
export const PRIMARY = defineAnnotation('beanweave.Primary');

/** The decorators that stand for sections of a file. */
const SECTION_MARKS: readonly AnnotationType[] = [IMPORT, COMPONENT_SCAN, ENABLE];

/** Each use of a decorator that may be repeated. */
/** From each Bean() method to the nearest class that decorates it. Those of superclasses come first. */
export function beanMethodsOf(type: Class): Map<string, Class> {
  const owners = new Map<string, Class>();
  for (const owner of lineageOf(type).reverse()) {
    for (const member of annotatedMembers(owner)) if (findAnnotation(BEAN, owner, member)) owners.set(member, owner);
  }
  return owners;
}

/** Whether a class has more to declare than its own bean. */
export function configuresBeans(type: Class): boolean {
  const hasSection = (owner: Class): boolean => annotationsOn(owner).some((each) => SECTION_MARKS.includes(each.type));
  return lineageOf(type).some(hasSection) || beanMethodsOf(type).size > 0;
}
