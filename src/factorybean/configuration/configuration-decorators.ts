import { misused } from '../../aop/aspects/aspect-decorators.js';
import type { Decorator } from '../../aop/types/annotations.js';
import { isConstructor, isObject, isType, type Class } from '../../aop/types/type.js';
import {
  checkOptions,
  folderOfCaller,
  isFlag,
  isName,
  isText,
  oneOrMany,
  onlyOn,
  type Check,
} from './decorator-arguments.js';
import {
  BEAN,
  CONFIGURATION,
  ENABLE,
  IMPORT,
  ON_PROPERTY,
  PRIMARY,
  PROFILE,
  type BeanOptions,
} from '../definitions/configuration-marks.js';

export interface ConfigurationOptions {
  /** The name of the class's own bean. */
  readonly value?: string;
  /** With `false`, `this.other()` is a plain call. */
  readonly proxyBeanMethods?: boolean;
}

export interface AutoProxyOptions {
  readonly proxyTargetClass?: boolean;
  readonly exposeProxy?: boolean;
}

export interface PropertyConditionOptions {
  readonly prefix?: string;
  /** Each of them has to match. */
  readonly name?: string | readonly string[];
  /** The same as `name`. */
  readonly value?: string | readonly string[];
  /** Compared without regard to case. Without it, anything but `false` matches. */
  readonly havingValue?: string | number | boolean;
  readonly matchIfMissing?: boolean;
}

const areNames = oneOrMany(isName);

/** Lets `loadContext`, `Import` or a component scan take the class in place of a file. */
export function Configuration(nameOrOptions: string | ConfigurationOptions = {}): Decorator {
  const options = typeof nameOrOptions === 'string' ? { value: nameOrOptions } : nameOrOptions;
  checkOptions('Configuration', options, { value: isName, proxyBeanMethods: isFlag }, '');
  return onlyOn(['class'], 'Configuration', CONFIGURATION({ ...options }));
}

/** What the method returns, or its promise gives, is a bean. Its parameters are filled by type, or else by name. */
export function Bean(nameOrOptions: string | readonly string[] | BeanOptions = {}, ...more: never[]): Decorator {
  const isNamed = typeof nameOrOptions === 'string' || Array.isArray(nameOrOptions);
  const options = (isNamed ? { name: nameOrOptions } : nameOrOptions) as BeanOptions;
  const example = ") or @Bean({ name: 'users', type: UserService }";
  // Without its brackets, a legacy decorator is called with a prototype, which would pass for empty options.
  if (more.length > 0) throw misused('Bean', example);
  const checks = { name: areNames, value: areNames, type: isType, initMethod: isText, destroyMethod: isText };
  checkOptions(
    'Bean',
    options,
    { ...checks, autowireCandidate: isFlag, lifecycle: (value) => isFlag(value) || isObject(value) },
    example,
  );
  if (isObject(options.lifecycle)) {
    const parts = { start: isName, stop: isName, phase: Number.isInteger };
    checkOptions('Bean', options.lifecycle, parts, "{ lifecycle: { start: 'open', stop: 'close', phase: 100 } }");
  }
  if (options.name !== undefined && options.value !== undefined) throw misused('Bean', example);
  return onlyOn(['method'], 'Bean', BEAN({ ...options }));
}

/** Takes in classes, files and documents, ahead of the class's own beans. */
export function Import(...imports: (Class | string | URL | object)[]): Decorator {
  const all = imports.flat().map((each: unknown) => (each instanceof URL ? each.href : each));
  const isImport = (each: unknown): boolean =>
    typeof each === 'function' ? isConstructor(each) : isObject(each) || isName(each);
  const isBare = isObject(all[1]) && Reflect.get(all[1], 'kind') === 'class';
  if (all.length === 0 || isBare || !all.every(isImport))
    throw misused('Import', "'./aop.xml') or, once any import cycle is broken, @Import(OtherConfig");
  return onlyOn(['class'], 'Import', IMPORT({ imports: all as (string | object)[], folder: folderOfCaller(Import) }));
}

/** The decorator `name`, which stands for the section `key` of a file. `checks` has the settings that it takes. */
export function enabling(
  name: string,
  key: string,
  settings: object,
  checks: Readonly<Record<string, Check>>,
): Decorator {
  checkOptions(name, settings, checks, '');
  return onlyOn(['class'], name, ENABLE({ key, settings: { ...settings } }));
}

/** Applies the beans that are aspects or advisors, as `<aop:aspectj-autoproxy>` does. */
export function EnableAspectJAutoProxy(options: AutoProxyOptions = {}): Decorator {
  const checks = { proxyTargetClass: isFlag, exposeProxy: isFlag };
  return enabling('EnableAspectJAutoProxy', 'aspectjAutoproxy', options, checks);
}

/** Any one of the profiles turns the class or the Bean() method on, and `!name` negates. Repeat it for 'and'. */
export function Profile(...profiles: (string | readonly string[])[]): Decorator {
  if (!areNames(profiles.flat())) throw misused('Profile', "'dev'");
  return onlyOn(['class', 'method'], 'Profile', PROFILE({ value: profiles.flat() }));
}

/** A property turns the class or the Bean() method on. It is looked for where a placeholder's would be. */
export function ConditionalOnProperty(nameOrOptions: string | PropertyConditionOptions): Decorator {
  const options = typeof nameOrOptions === 'string' ? { name: nameOrOptions } : nameOrOptions;
  const example = "{ name: 'cache.kind', havingValue: 'redis' }";
  const isScalar = (value: unknown): boolean => ['string', 'number', 'boolean'].includes(typeof value);
  const areKeys = oneOrMany((key) => isName(key) && !/[{}:]/.test(key as string));
  const checks = { prefix: isText, name: areKeys, value: areKeys, havingValue: isScalar, matchIfMissing: isFlag };
  checkOptions('ConditionalOnProperty', options, checks, example);
  const { prefix = '', name, value, havingValue = '', matchIfMissing = false } = options;
  if ((name === undefined) === (value === undefined)) throw misused('ConditionalOnProperty', example);
  const start = prefix === '' || prefix.endsWith('.') ? prefix : `${prefix}.`;
  const keys = [name ?? value!].flat().map((key) => start + key);
  const mark = ON_PROPERTY({ keys, havingValue: String(havingValue) || undefined, matchIfMissing });
  return onlyOn(['class', 'method'], 'ConditionalOnProperty', mark);
}

/** The bean wins when several have the type that is asked for. */
export function Primary(...none: never[]): Decorator {
  if (none.length > 0) throw misused('Primary', '');
  return onlyOn(['class', 'method'], 'Primary', PRIMARY());
}
