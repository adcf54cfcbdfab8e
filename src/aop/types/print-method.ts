// A method as Java prints it, less the types that are not known.
import type { Method } from './method.js';
import { parametersOf } from './parameters.js';
import type { TypeReference } from './type.js';

export function ownNameOf(type: TypeReference): string {
  if (typeof type === 'string') return type;
  return 'annotationName' in type ? type.annotationName : type.name;
}

/** `find(..)`, or `count()` for a method that is known to have no parameters. */
export function withoutTypes({ name, signature, implementation }: Method): string {
  const parameters = signature?.params ?? (implementation && parametersOf(implementation));
  return `${name}(${parameters?.length === 0 ? '' : '..'})`;
}

/** Such as `Order shop.Orders.find(number)`. */
export function withTypes(method: Method, owner: string, nameOf: (type: TypeReference) => string): string {
  const { params, returns } = method.signature ?? {};
  const call = params ? `${method.name}(${params.map(nameOf).join(',')})` : withoutTypes(method);
  return `${returns === undefined ? '' : `${nameOf(returns)} `}${owner}.${call}`;
}
