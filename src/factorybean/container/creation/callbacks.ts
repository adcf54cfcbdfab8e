// Which of a bean's methods the container calls in the course of its life. The life cycle and the recipes both go by
// this file, so a callback that is added here is also honoured for an instance that a recipe makes.
import { hasMethod } from '../../../aop/shapes/roles.js';
import { classOf, isObject } from '../../../aop/types/type.js';
import { postConstructMethodsOf, preDestroyMethodsOf } from '../../definitions/callback-marks.js';
import { NOTHING, type BeanDefinition, type Callback } from '../../definitions/definition.js';
import type { Blueprint } from '../contracts/blueprint.js';
import { ApplicationEventPublisher } from '../contracts/context-events.js';
import type { BeanMaker } from './bean-maker.js';

/** A method by which a bean asks to be told something, once its properties are set. */
interface AwareCallback {
  readonly method: string;
  /** The method is an ordinary setter for a definition that gives this property. */
  readonly unlessGiven?: string;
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
  { method: 'setApplicationContext', unlessGiven: 'applicationContext', argument: ({ facade }) => facade },
];

export const AFTER_PROPERTIES_SET = 'afterPropertiesSet';
export const INFERRED = '(inferred)';
const DISPOSERS = [Symbol.asyncDispose, Symbol.dispose];

/** The methods that an init-method or a destroy-method may stand for. The first that a bean has is the one. */
export function methodsNamedBy(callback: Callback | undefined): string[] {
  if (!callback?.text) return [];
  return callback.text === INFERRED ? ['close', 'shutdown'] : [callback.text];
}

const MARKED = { init: postConstructMethodsOf, destroy: preDestroyMethodsOf };

/** The methods that decorators mark for a step. An export is its module's, so only its definition can name any. */
export function markedCallbacks(
  step: keyof typeof MARKED,
  bean: unknown,
  { exported }: BeanDefinition,
  { annotationConfig }: Blueprint,
): readonly string[] {
  return annotationConfig && !exported && isObject(bean) ? MARKED[step](classOf(bean)) : NOTHING;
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
