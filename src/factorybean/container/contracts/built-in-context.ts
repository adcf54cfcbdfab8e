import { BeanweaveError, type ErrorCode } from '../../../errors.js';
import type { Place } from '../../../problems.js';
import { propertyOf, scopeOf, subjectOf, type BeanDefinition } from '../../definitions/definition.js';
import { listedNames } from '../../definitions/references.js';
import type { Task } from '../flow/flow.js';
import type { Container } from './container.js';
import { scopedProxyHint } from './diagnostics.js';
import { namedBean } from './named-bean.js';

const contexts = new WeakMap<object, BuiltInContext>();

export function mentionOf(property: string, name: string): string {
  if (property === 'beanNames' || property === 'adviceBeanName') return `refers to '${name}'`;
  return property.endsWith('Names') ? `lists '${name}' in ${property}` : `has '${name}' as its ${property}`;
}

/** A built-in bean's view of its container. It knows where each of the bean's properties was written. */
export class BuiltInContext {
  constructor(
    readonly container: Container,
    readonly definition: BeanDefinition,
  ) {}

  static attach(bean: object, container: Container, definition: BeanDefinition): void {
    contexts.set(bean, new BuiltInContext(container, definition));
  }

  static has(bean: object): boolean {
    return contexts.has(bean);
  }

  static of(bean: object): BuiltInContext {
    const context = contexts.get(bean);
    if (context) return context;
    throw new BeanweaveError(
      'BW_PROXY_CONFIG',
      `A ${bean.constructor.name} only works as a bean.\nWithout a container, use ProxyFactory.`,
    );
  }

  /** The place of a property's value, or of one name in it. */
  placeOf(property?: string, name?: string): Place | undefined {
    const { registry } = this.container;
    const value = property === undefined ? undefined : propertyOf(registry.latest(this.definition), property)?.value;
    const listed = value && name !== undefined ? listedNames(value, registry) : undefined;
    return listed?.find(({ text }) => text === name)?.place ?? value?.place ?? this.definition.place;
  }

  /** `problem` follows the bean's name. */
  error(code: ErrorCode, problem: string, property?: string, name?: string): BeanweaveError {
    const message = `${subjectOf(this.definition)} ${problem}`;
    return this.container.diagnostics.error(code, message, this.definition, this.placeOf(property, name));
  }

  warn(code: ErrorCode, problem: string, property?: string, name?: string): void {
    const { diagnostics } = this.container;
    const message = `${subjectOf(this.definition)} ${problem}`;
    diagnostics.warn(diagnostics.finding(code, message, this.definition, this.placeOf(property, name)));
  }

  /** Runs `work`, and gives this place to whatever it throws. */
  at<T>(place: Place | undefined, work: () => T): T {
    try {
      return work();
    } catch (error) {
      throw this.container.diagnostics.blame(error, this.definition, 'its set-up', place);
    }
  }

  /** For a bean that this one keeps for good: it must not be, or hold, one of a scope such as `request`. */
  refuseToKeepScoped(property: string, name: string): void {
    const { stage, blueprint } = this.container;
    const kept = stage.check(() => this.container.locate(name));
    if (!kept) return;
    const needed = [...kept.container.dependenciesOf(kept.definition)];
    // A singleton that would keep one is refused when it is rehearsed itself.
    const isKeptBySingleton = (held: BeanDefinition): boolean =>
      needed.some((each) => scopeOf(each) === 'singleton' && kept.container.dependenciesOf(each).has(held));
    const scoped = needed.find((each) => blueprint.scopes.has(scopeOf(each)) && !isKeptBySingleton(each));
    if (!scoped) return;
    const isDirect = scoped === kept.definition || kept.definition.copyOf !== undefined;
    const through = isDirect ? '' : ` through '${name}'`;
    const problem = `would keep the first '${scoped.name}' that it got${through}, whose scope is '${scopeOf(scoped)}'.\n${scopedProxyHint(scoped.name)}`;
    throw this.error('BW_SCOPE_MISMATCH', problem, property);
  }

  /** The bean that a property names. */
  bean(property: string, name: string): Task {
    // eslint-disable-next-line @typescript-eslint/no-this-alias
    const context = this;
    const written = {
      text: name,
      // Only needed if something is wrong.
      get place(): Place | undefined {
        return context.placeOf(property, name);
      },
    };
    return namedBean(this.container, this.definition, written, mentionOf(property, name));
  }
}
