import { emitWarning, type Report } from '../../problems.js';
import type { Site } from '../pointcuts/site.js';
import type { Method } from '../types/method.js';
import { OWN_NAMES, type TypeNames } from '../types/type-names.js';
import type { AnyFunction } from '../types/type.js';
import { takesAdvice } from './members.js';
import { methodFor, type Shape } from './shape.js';

/** What the surroundings of a proxy, usually a container, know about it. */
export interface Setting {
  readonly names: TypeNames;
  readonly beanNames: readonly string[];
  readonly warn: Report;
}

export const STANDALONE: Setting = { names: OWN_NAMES, beanNames: [], warn: emitWarning };

export function siteOf({ targetClass, targetTypes, proxyTypes }: Shape, method: Method, setting: Setting): Site {
  return { method, targetClass, targetTypes, proxyTypes, beanNames: setting.beanNames, names: setting.names };
}

/** A site for each method that can take advice. `object` has the functions of the shape's fields. */
export function sitesOf(shape: Shape, object: object | undefined, setting: Setting): Site[] {
  return shape.members.flatMap((member) => {
    if (!takesAdvice(member.key)) return [];
    const field: unknown = member.declared || !object ? undefined : Reflect.get(object, member.key);
    const fn = typeof field === 'function' ? (field as AnyFunction) : undefined;
    return siteOf(shape, methodFor(shape, member, fn), setting);
  });
}
