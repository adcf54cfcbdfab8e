import {
  defineCheckedAnnotation,
  findAnnotation,
  isObject,
  placesOfAnnotations,
  type AnnotationType,
  type Method,
  type Type,
} from '../../../aop/index.js';
import { attributesOf, refuseAttribute, type Attributes, type TransactionOptions } from './attributes.js';

export interface TransactionalOptions extends TransactionOptions {
  /** The name of the manager's bean, where it is not the usual one. */
  readonly transactionManager?: string;
}

/** What applies to one method. */
export interface MethodAttributes {
  readonly attributes: Attributes;
  readonly managerName?: string | undefined;
  /** What gave them, for explanations. */
  readonly origin: string;
}

function read(options: TransactionalOptions): Omit<MethodAttributes, 'origin'> {
  if (!isObject(options)) refuseAttribute("Transactional() takes an object, such as { transactionManager: 'name' }.");
  const { transactionManager: managerName, ...rest } = options;
  const isName = managerName === undefined || (typeof managerName === 'string' && managerName !== '');
  if (!isName) refuseAttribute("The 'transactionManager' of Transactional() is the name of a bean.");
  return { attributes: attributesOf(rest), managerName };
}

/**
 * Runs a method, or every method of a class, in a transaction. `txAnnotationDriven: true` or `<tx:annotation-driven/>` turns it on.
 *
 * @example
 * class Orders {
 *   @Transactional({ timeout: 5 }) async place(item: string): Promise<void> {}
 * }
 */
export const Transactional: AnnotationType<TransactionalOptions> = defineCheckedAnnotation<TransactionalOptions>(
  'org.springframework.transaction.annotation.Transactional',
  read,
);

/** The nearest decorator on the method, or on one that it overrides, or else on the class. */
export function decoratedAttributes(method: Method, targetClass: Type): MethodAttributes | undefined {
  for (const { type, member } of placesOfAnnotations(method, targetClass)) {
    const options = findAnnotation(Transactional, type, member);
    if (options) return { ...read(options), origin: `Transactional on ${type.name}${member ? `.${member}` : ''}` };
  }
  return undefined;
}
