// What signatures say a bean will be, before it is made.
import { declaredClass } from '../../../aop/pointcut-language/declared-type.js';
import { describedMethod } from '../../../aop/types/method.js';
import type { TypeNames } from '../../../aop/types/type-names.js';
import { adoptedTypes, isObject, supertypesOf, type Signature, type Type } from '../../../aop/types/type.js';
import type { BeanDefinition } from '../../definitions/definition.js';
import { isFactoryClass } from '../contracts/factory-bean.js';

/** A factory method's signature, and the class whose neighbours that may name simply. */
export interface Factory {
  readonly home: Type | undefined;
  readonly signature: Signature | undefined;
}

export function returnedBy({ home, signature }: Factory, names: TypeNames): Type | undefined {
  const returns = signature?.returns;
  const awaited = typeof returns === 'string' ? returns.replace(/^Promise\s*<(.*)>$/s, '$1') : returns;
  const declared = declaredClass(awaited, { names, home });
  return declared === Promise ? undefined : declared;
}

/** What a FactoryBean's generated signature says that it makes. */
export function productOf(home: Type | undefined, names: TypeNames): Type | undefined {
  if (!home || !isFactoryClass(home)) return undefined;
  return returnedBy({ home, signature: describedMethod(supertypesOf(home), 'getObject') }, names);
}

/** The generated interfaces that an exported object is declared with, if it has any. */
export function adoptedByExport({ exported }: BeanDefinition): readonly Type[] | undefined {
  const value = exported?.found?.value;
  const types = isObject(value) ? adoptedTypes(value) : [];
  return types.length > 0 ? types : undefined;
}
