// Finds the beans' methods that have a decorator, for a built-in that calls such methods by itself.
import { innermostTarget } from '../aop/shapes/marks.js';
import { LOWEST_PRECEDENCE } from '../aop/shapes/roles.js';
import { allMarks, annotatedMembers, type AnnotationType } from '../aop/types/annotations.js';
import { classOf, isConstructor, isObject, lineageOf, type Class, type Type } from '../aop/types/type.js';
import { BeanweaveError } from '../errors.js';
import { isProxyDefinition, proxyTargetOf } from '../factorybean/advisors/proxy-target.js';
import { announcedType } from '../factorybean/autoproxy/hidden-sources.js';
import { readFor } from '../factorybean/autowiring/text-values.js';
import { BuiltInContext } from '../factorybean/container/contracts/built-in-context.js';
import { SUPPLY, WRAP, type BeanWrapper } from '../factorybean/container/contracts/extension-points.js';
import { isFactoryBean } from '../factorybean/container/contracts/factory-bean.js';
import type { Task } from '../factorybean/container/flow/flow.js';
import { scopeOf, shownName, subjectOf, type BeanDefinition } from '../factorybean/definitions/definition.js';

interface MarkedMethod<Values> {
  readonly definition: BeanDefinition;
  /** The name by which the bean is looked up. For an inner bean, that of its owner. */
  readonly beanName: string;
  /** An inner bean, which no name gives. */
  readonly inner?: object | undefined;
  readonly method: string;
  /** What one decorator was given. A method that has several is found once for each. */
  readonly values: Values;
}

/** An override's own decorators replace those that it would inherit. */
function marksIn<Values>(annotation: AnnotationType<Values>, type: Class): Map<string, Values[]> {
  const byMethod = new Map<string, Values[]>();
  for (const owner of lineageOf(type)) {
    for (const method of annotatedMembers(owner)) {
      const marks = allMarks(annotation, owner, method);
      if (marks.length > 0 && !byMethod.has(method)) byMethod.set(method, marks);
    }
  }
  return byMethod;
}

/** The base of a built-in. It wraps nothing, but as a wrapper it sees each bean, whose class may only show then. */
export abstract class MarkedMethodFinder<Values> implements BeanWrapper {
  /** After the auto-proxy creators, so that it sees an inner bean's proxy. */
  readonly order = LOWEST_PRECEDENCE;
  readonly suppliesBeans = false;
  readonly #found: MarkedMethod<Values>[] = [];
  /** Beans by name, and inner beans by definition. */
  readonly #seen = new Set<string | BeanDefinition>();
  #listener: ((marked: MarkedMethod<Values>) => void) | undefined;

  constructor(private readonly annotation: AnnotationType<Values>) {}

  /** Tells the listener of each method, at once and whenever one shows later. Call it once the singletons are made. */
  watch(listener: (marked: MarkedMethod<Values>) => void): void {
    const { registry, types } = BuiltInContext.of(this).container;
    for (const definition of registry.definitions())
      if (!definition.abstract) this.#notice(definition, types.classOf(definition));
    this.#listener = listener;
    for (const marked of this.#found.splice(0)) listener(marked);
  }

  /** A decorator's text with its placeholders filled. It throws a coded error if one has no value. */
  fill(text: string): string {
    const { container, definition } = BuiltInContext.of(this);
    const value = readFor(container.blueprint, definition, text, undefined);
    if (value.kind === 'text') return value.text;
    throw new BeanweaveError('BW_UNSUPPORTED', `'${text}' has a #{...}, where only placeholders are filled.`);
  }

  *prepare(): Task<void> {}

  *[SUPPLY](): Task<undefined> {}

  // eslint-disable-next-line require-yield
  *[WRAP](bean: unknown, definition: BeanDefinition): Task {
    if (!isObject(bean) || isProxyDefinition(definition) || definition.copyOf !== undefined) return bean;
    const target = innermostTarget(bean) as object;
    if (!isFactoryBean(target)) this.#notice(definition, classOf(target), bean);
    // A product that nothing asks for is never made.
    else BuiltInContext.of(this).container.stage.perform(() => this.#notice(definition, announcedType(target)));
    return bean;
  }

  #notice(definition: BeanDefinition, type: Type | undefined, bean?: object): void {
    const key = definition.owner === undefined ? shownName(definition) : definition;
    if (!isConstructor(type) || definition.fake || this.#seen.has(key)) return;
    const marks = marksIn(this.annotation, type);
    if (marks.size === 0) return;
    this.#seen.add(key);
    const where = this.#whereIs(definition, bean);
    if (!where) return this.#warnOfUnreachable(definition);
    for (const [method, all] of marks) {
      for (const values of all) {
        const marked = { definition, ...where, method, values };
        if (this.#listener) this.#listener(marked);
        else this.#found.push(marked);
      }
    }
  }

  #whereIs(definition: BeanDefinition, bean?: object): Pick<MarkedMethod<Values>, 'beanName' | 'inner'> | undefined {
    const { container } = BuiltInContext.of(this);
    const beanName = shownName(definition);
    const owner = definition.owner === undefined ? undefined : container.registry.own(definition.owner);
    if (!owner || proxyTargetOf(owner, container) === definition) return { beanName };
    const lasts = scopeOf(owner) === 'singleton' && scopeOf(definition) === 'singleton';
    return lasts && bean ? { beanName, inner: bean } : undefined;
  }

  #warnOfUnreachable(definition: BeanDefinition): void {
    const { diagnostics } = BuiltInContext.of(this).container;
    const decorator = this.annotation.annotationName.split('.').at(-1);
    const message = `${subjectOf(definition)} has ${decorator} decorators, which do nothing, since it is not kept.\nMake it a bean with a name of its own.`;
    diagnostics.warn(diagnostics.finding('BW_DECORATOR_IDLE', message, definition));
  }
}
