import { emitWarning, type Report } from '../../problems.js';
import type { Shutdown } from '../lifetime/shutdown.js';
import { isClassLike, takesAdvice } from '../shapes/members.js';
import { methodFor, type Member, type Shape } from '../shapes/shape.js';
import type { Method } from '../types/method.js';
import type { Site } from '../types/site.js';
import { OWN_NAMES, type TypeNames } from '../types/type-names.js';
import type { AnyFunction } from '../types/type.js';

/** What the surroundings of a proxy, usually a container, know about it. */
export interface ProxyEnvironment {
  readonly names: TypeNames;
  readonly beanNames: readonly string[];
  readonly warn: Report;
  readonly shutdown?: Shutdown;
  /** For `@name` in a key or a condition. `find` gives what fetches the bean, if there is one of that name. */
  readonly beans?: { find(name: string): (() => unknown) | undefined };
}

export const STANDALONE: ProxyEnvironment = { names: OWN_NAMES, beanNames: [], warn: emitWarning };

export function siteOf(
  { targetClass, targetTypes, proxyTypes }: Shape,
  method: Method,
  environment: ProxyEnvironment,
): Site {
  return { method, targetClass, targetTypes, proxyTypes, beanNames: environment.beanNames, names: environment.names };
}

/** A member as one object has it: the function in a field may differ between the objects of one shape. */
export function methodOn(object: object | undefined, shape: Shape, member: Member): Method {
  const field: unknown = member.declared || !object ? undefined : Reflect.get(object, member.key);
  return methodFor(shape, member, typeof field === 'function' ? (field as AnyFunction) : undefined);
}

/** A site for each method that can take advice. `object` has the functions of the shape's fields. */
export function sitesOf(shape: Shape, object: object | undefined, environment: ProxyEnvironment): Site[] {
  const members = shape.members.filter(({ key }) => takesAdvice(key));
  const sites = members.map((member) => siteOf(shape, methodOn(object, shape, member), environment));
  if (typeof object !== 'function' || isClassLike(object as AnyFunction)) return sites;
  // A target that is a function is advised as a method named `call`.
  const call = { key: 'call', declared: undefined, fieldMethods: new WeakMap() };
  return [...sites, siteOf(shape, methodFor(shape, call, object as AnyFunction), environment)];
}
