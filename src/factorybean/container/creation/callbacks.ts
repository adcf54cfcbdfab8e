// Which of a bean's methods the container calls in the course of its life. The life cycle and the recipes both go by
// this file, so a callback that is added here is also honoured for an instance that a recipe makes.
import { hasMethod } from '../../../aop/shapes/roles.js';
import type { BeanDefinition, Callback } from '../../definitions/definition.js';
import { ApplicationEventPublisher } from '../contracts/context-events.js';
import type { BeanMaker } from './bean-maker.js';

/** A method by which a bean asks to be told something, once its properties are set. */
interface AwareCallback {
  readonly method: string;
  argument(container: BeanMaker, definition: BeanDefinition): unknown;
}

/** In the order in which they are called. */
export const AWARE_CALLBACKS: readonly AwareCallback[] = [
  {
    method: 'setBeanName',
    argument: (_container, { copyOf, name }) => copyOf ?? name,
  },
  { method: 'setBeanFactory', argument: ({ facade }) => facade },
  {
    method: 'setApplicationEventPublisher',
    argument: ({ events }) => ApplicationEventPublisher.of(events),
  },
];

export const AFTER_PROPERTIES_SET = 'afterPropertiesSet';
export const INFERRED = '(inferred)';
const DISPOSERS = [Symbol.asyncDispose, Symbol.dispose];

/** The methods that an init-method or a destroy-method may stand for. The first that a bean has is the one. */
export function methodsNamedBy(callback: Callback | undefined): string[] {
  if (!callback?.text) return [];
  return callback.text === INFERRED ? ['close', 'shutdown'] : [callback.text];
}

/** The language's own way to destroy the bean, unless an empty destroy-method has turned that off. */
export function disposerOf(bean: unknown, { destroyMethod }: BeanDefinition): symbol | undefined {
  return destroyMethod?.text === '' ? undefined : DISPOSERS.find((symbol) => hasMethod(bean, symbol));
}

/**
 * Every key at which the life cycle looks for a method. Two objects of one class that have methods at the same of these
 * keys get the same callbacks. A callback that a decorator marks needs no key here, since its class decides it.
 */
export function callbackKeysOf({ initMethod, destroyMethod }: BeanDefinition): (string | symbol)[] {
  return [
    ...AWARE_CALLBACKS.map(({ method }) => method),
    AFTER_PROPERTIES_SET,
    ...methodsNamedBy(initMethod),
    ...methodsNamedBy(destroyMethod),
    ...DISPOSERS,
  ];
}
