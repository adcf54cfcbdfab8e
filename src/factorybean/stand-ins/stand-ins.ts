// Objects that look like a user's beans, though none of the user's code has run.
import { DelegatingIntroductionInterceptor } from '../../aop/advice/introductions.js';
import { inheritedMembers } from '../../aop/shapes/members.js';
import { withoutCallableOrder } from '../../aop/shapes/roles.js';
import { memoize } from '../../aop/support/memoize.js';
import { isAsyncSyntax } from '../../aop/types/compiled-async.js';
import { declareParameters } from '../../aop/types/parameters.js';
import { isObject, isSubtype, type AnyFunction, type Class } from '../../aop/types/type.js';
import { UnicodePattern } from '../../unicode-pattern.js';
import { instanceFieldsOf, type Field, type InstanceFields } from './instance-fields.js';

/** What the library reads of any bean to tell its role. A getter under one of these names must not run. */
const PROBED = new UnicodePattern(
  String.raw`^(order|then|invoke|before|after\w+|matches|isSingleton|isStatic|releaseTarget|(set|get|postProcess)[\p{Lu}]\w*)$`,
);

const standIns = new WeakMap<object, InstanceFields>();
const ordered = new WeakSet<object>();

function valueOf({ value, fn }: Field): unknown {
  if (!fn) return value;
  // eslint-disable-next-line @typescript-eslint/require-await
  const stub: AnyFunction = isAsyncSyntax(fn) ? async () => undefined : () => undefined;
  declareParameters(stub, fn);
  return stub;
}

const templateOf = memoize((type: Class): [string, unknown][] => {
  const inherited = inheritedMembers(type.prototype as object);
  const getters = [...inherited].flatMap(([key, descriptor]) =>
    descriptor.get && typeof key === 'string' && PROBED.test(key) ? [key] : [],
  );
  // A method that the constructor binds is still that method.
  const fields = [...instanceFieldsOf(type).fields].filter(([name, { isKnown }]) => isKnown || !inherited.has(name));
  return [
    ...getters.map((key): [string, unknown] => [key, undefined]),
    ...fields.map(([name, field]): [string, unknown] => [name, valueOf(field)]),
  ];
});

function define(object: object, key: string, value: unknown): void {
  if (key in object)
    Object.defineProperty(object, key, { value, writable: true, enumerable: true, configurable: true });
  else (object as Record<string, unknown>)[key] = value;
}

export function standInFor(type: Class): object {
  // Of a mixin's constructors only the library's runs, which finds the interfaces.
  const standIn = (
    isSubtype(type, DelegatingIntroductionInterceptor)
      ? Reflect.construct(DelegatingIntroductionInterceptor, [], type)
      : Object.create(type.prototype as object)
  ) as object;
  for (const [key, value] of templateOf(type)) define(standIn, key, value);
  if ('getOrder' in standIn) withoutCallableOrder.add(standIn);
  standIns.set(standIn, instanceFieldsOf(type));
  return standIn;
}

export function copyOfStandIn(model: object, type: Class): object {
  const standIn = standInFor(type);
  for (const [key, value] of Object.entries(model)) define(standIn, key, value);
  return standIn;
}

/** Gives a stand-in a value from the configuration. Only `order` is remembered as such, for explanations. */
export function configureStandIn(standIn: object, key: string, value: unknown): void {
  if (!standIns.has(standIn)) return;
  define(standIn, key, value);
  if (key === 'order') ordered.add(standIn);
}

export function hasConfiguredOrder(standIn: object): boolean {
  return ordered.has(standIn);
}

/** Undefined for anything but a stand-in. */
export function fieldsOfStandIn(value: unknown): InstanceFields | undefined {
  return isObject(value) ? standIns.get(value) : undefined;
}
