import { misused } from '../../aop/aspects/aspect-decorators.js';
import { defineAnnotation, type Annotation, type Decorator } from '../../aop/types/annotations.js';
import { isObject, isType, type Type } from '../../aop/types/type.js';

export const COMPONENT = defineAnnotation<{ readonly value?: string | undefined }>('beanweave.Component');
export const SERVICE = defineAnnotation<{ readonly value?: string | undefined }>('beanweave.Service');
export const REPOSITORY = defineAnnotation<{ readonly value?: string | undefined }>('beanweave.Repository');
export const CONTROLLER = defineAnnotation<{ readonly value?: string | undefined }>('beanweave.Controller');
/** With a position it is on a parameter. */
export const QUALIFIER = defineAnnotation<{ readonly value: string; readonly position?: number | undefined }>(
  'beanweave.Qualifier',
);
export const SCOPE = defineAnnotation<{ readonly value: string; readonly proxyMode?: ScopeOptions['proxyMode'] }>(
  'beanweave.Scope',
);
export const LAZY = defineAnnotation<{ readonly value: boolean }>('beanweave.Lazy');
export const AUTOWIRED = defineAnnotation<{ readonly wanted: readonly Wanted[] }>('beanweave.Autowired');

export interface ScopeOptions {
  /** Gives the bean a scoped proxy of this kind. */
  readonly proxyMode?: 'no' | 'interfaces' | 'targetClass';
}

export interface AutowiredOptions {
  readonly name?: string;
  readonly type?: Type;
  /** Takes only a bean that has this qualifier, or this name. */
  readonly qualifier?: string;
  /** With `false`, the member is left alone if there is no such bean. */
  readonly required?: boolean;
}

/** What one member or parameter asks for. */
export interface Wanted extends AutowiredOptions {
  readonly position: number;
  /** What `Value` gives in place of a bean. */
  readonly text?: string;
  /** The member's other annotations. */
  readonly annotations?: readonly Annotation[];
}

function beanName(decorator: string, name: unknown): { value: string | undefined } {
  if (name === undefined || typeof name === 'string') return { value: name };
  throw misused(decorator, `) or @${decorator}('name'`);
}

/** Lets a component scan find the class. Without a name, `UserService` becomes `userService`. */
export function Component(name?: string): Decorator {
  return COMPONENT(beanName('Component', name));
}

/** The same as `Component`, and can be told from it by a pointcut or a scan filter. */
export function Service(name?: string): Decorator {
  return SERVICE(beanName('Service', name));
}

/** The same as `Component`, for a class that holds data. */
export function Repository(name?: string): Decorator {
  return REPOSITORY(beanName('Repository', name));
}

/** The same as `Component`, for a class that handles requests. It sets up no routes. */
export function Controller(name?: string): Decorator {
  return CONTROLLER(beanName('Controller', name));
}

/** The bean's scope, such as `prototype` or `request`. With a `proxyMode`, longer-lived beans can hold it. */
export function Scope(scope: string, options: ScopeOptions = {}): Decorator {
  if (typeof scope !== 'string' || ![undefined, 'no', 'interfaces', 'targetClass'].includes(options.proxyMode)) {
    throw misused('Scope', "'request', { proxyMode: 'targetClass' }");
  }
  return SCOPE({ value: scope, proxyMode: options.proxyMode });
}

/** The bean is made when it is first needed, and not by the load. */
export function Lazy(isLazy = true): Decorator {
  if (typeof isLazy !== 'boolean') throw misused('Lazy', '');
  return LAZY({ value: isLazy });
}

/** What a `Value` or a `Qualifier` stands for in the list of `Autowired`. */
const asListed = new WeakMap<object, Omit<Wanted, 'position'>>();

/** Names a bean among others of its type. On a member or a parameter, asks for the one that has this qualifier or name. */
export function Qualifier(qualifier: string): Decorator {
  if (typeof qualifier !== 'string') throw misused('Qualifier', "'name'");
  const decorator: Decorator = (target, context, descriptor) => {
    QUALIFIER({ value: qualifier, position: typeof descriptor === 'number' ? descriptor : undefined })(target, context);
  };
  asListed.set(decorator, { qualifier });
  return decorator;
}

/** Injects text, with its placeholders filled, into a field, a setter or a parameter. */
export function Value(text: string): Decorator {
  if (typeof text !== 'string') throw misused('Value', "'${key:default}'");
  const decorator: Decorator = (target, context, descriptor) => {
    const isParameter = typeof descriptor === 'number';
    const isClass = context === undefined || (typeof context === 'object' && context.kind === 'class');
    if (isClass && !isParameter) throw misused('Value', "'${key}') on a member, or in @Autowired(Value('${key}')");
    AUTOWIRED({ wanted: [{ text, position: isParameter ? descriptor : 0 }] })(target, context);
  };
  asListed.set(decorator, { text });
  return decorator;
}

function toOptions(given: unknown): Omit<Wanted, 'position'> {
  const listed = isObject(given) && asListed.get(given);
  if (listed) return listed;
  if (typeof given === 'string') return { name: given };
  if (isType(given)) return { type: given };
  const isOptions = isObject(given) && Object.getPrototypeOf(given) === Object.prototype;
  const keys = isOptions && 'name' in given ? ['name', 'type', 'required'] : ['qualifier', 'type', 'required'];
  if (isOptions && Object.keys(given).every((key) => keys.includes(key))) return given;
  throw misused('Autowired', "), @Autowired('name') or, once any import cycle is broken, @Autowired(Class");
}

/**
 * Injects a bean into a field or a setter, by name or by class. With neither, it goes by the member's declared type
 * where that is known, and otherwise by its name. On a class or a Bean() method it lists the arguments, each of
 * which may also be a `Value` or a `Qualifier`.
 */
export function Autowired(...wanted: (string | Type | AutowiredOptions | Decorator)[]): Decorator {
  const options = wanted.map(toOptions);
  return (target, context, descriptor) => {
    // The legacy dialect can also decorate a parameter, and then passes its position.
    const first = typeof descriptor === 'number' ? descriptor : 0;
    AUTOWIRED({ wanted: options.map((each, at) => ({ ...each, position: first + at })) })(target, context);
  };
}
