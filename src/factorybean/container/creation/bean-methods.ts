// Has a configuration class's own calls of its Bean() methods give the container's beans.
import { types } from 'node:util';
import { inheritedMethod, isDeclaredAsync } from '../../../aop/types/method.js';
import { describeParameters, parametersOf } from '../../../aop/types/parameters.js';
import type { AnyFunction, Class } from '../../../aop/types/type.js';
import { BeanweaveError } from '../../../errors.js';
import { findingsOf } from '../../../problems.js';
import { withArguments } from '../../definitions/built-in-definition.js';
import { scopeOf, shownName, subjectOf, type BeanDefinition } from '../../definitions/definition.js';
import type { Container } from '../contracts/container.js';
import { closedError } from '../flow/bean-store.js';
import type { Creation } from '../flow/creation.js';
import { activeFlow, Pending, run, runOrPromise, type Flow, type Task } from '../flow/flow.js';

/** The creations whose Bean() method has been called, so that any further call is the user's own. */
const entered = new WeakSet<Creation>();

class RoutedMethod {
  #isPromised: boolean;
  /** What the container last called it with. */
  #args: readonly unknown[] | undefined;

  constructor(
    private readonly container: Container,
    private readonly home: BeanDefinition,
    private readonly member: string,
    private readonly beanName: string,
    private readonly original: AnyFunction,
  ) {
    this.#isPromised = isDeclaredAsync(original);
  }

  call(receiver: unknown, args: readonly unknown[]): unknown {
    const creation = (activeFlow() as Flow | undefined)?.current;
    if (!creation || entered.has(creation) || !this.#makes(creation.definition)) return this.#lookUp(args);
    entered.add(creation);
    this.#args = args;
    const result = this.original.apply(receiver, args as unknown[]);
    this.#isPromised ||= types.isPromise(result);
    return result;
  }

  #makes({ factoryBean, factoryMethod }: BeanDefinition): boolean {
    const { registry } = this.container;
    return factoryMethod?.text === this.member && registry.canonical(factoryBean?.text ?? '') === shownName(this.home);
  }

  #lookUp(args: readonly unknown[]): unknown {
    if (this.#isPromised) return (async () => await runOrPromise(this.#bean(args)))();
    const outcome = run(this.#bean(args));
    if (!(outcome instanceof Pending)) return outcome.value;
    // Only now may the method have shown that it returns a promise.
    if (this.#isPromised) return outcome.promise.then(({ value }) => value);
    outcome.promise.catch((error) => findingsOf(error)?.forEach(this.container.diagnostics.warn));
    throw new BeanweaveError(
      'BW_ASYNC_BEAN',
      `${this.member}() cannot give its bean at once, since '${shownName(outcome.waitingFor.definition)}' is made asynchronously.\n` +
        `Take '${this.beanName}' as a parameter, or make ${this.member}() async and await it.`,
    );
  }

  /** As in Spring, only a prototype is made with the arguments of the call. */
  *#bean(args: readonly unknown[]): Task {
    const { container, beanName } = this;
    if (container.isClosed) throw closedError();
    const definition = args.length > 0 ? container.registry.own(beanName) : undefined;
    if (!definition || !this.#makes(definition)) return yield container.bean(beanName);
    if (scopeOf(definition) === 'prototype') return yield container.makeUnkept(withArguments(definition, args), []);
    const bean = yield container.bean(beanName);
    if (args.every((each, at) => each === undefined || Object.is(each, this.#args?.[at]))) return bean;
    const message = `${subjectOf(definition)} is made once, so the arguments of a call of ${this.member}() are not used.\nLeave them out, or make it a prototype.`;
    container.diagnostics.warn(container.diagnostics.finding('BW_CONSTRUCTOR_ARGUMENTS', message, definition));
    return bean;
  }
}

/** A subclass, and no proxy, so that `this` has the #private fields and is the same in the constructor. */
export function withRoutedMethods(container: Container, home: BeanDefinition, type: Class): Class {
  const Routed = class extends (type as new (...args: unknown[]) => object) {};
  Object.defineProperty(Routed, 'name', { value: type.name });
  // The subclass's instances then pass for those of the class itself.
  Reflect.deleteProperty(Routed.prototype, 'constructor');
  for (const [member, beanName] of home.configuration!.beanNames) {
    const original = inheritedMethod(type, member)!;
    const method = new RoutedMethod(container, home, member, beanName, original);
    const value = function (this: unknown, ...args: unknown[]): unknown {
      return method.call(this, args);
    };
    describeParameters(value, parametersOf(original) ?? []);
    Object.defineProperty(Routed.prototype, member, { value, writable: true, configurable: true });
  }
  return Routed;
}
