// A proxy is made before its target, and has to be a function from the start if that is going to be one.
import { inheritedMethod } from '../../aop/types/method.js';
import { syntaxOf } from '../../aop/types/syntax.js';
import type { AnyFunction, Type } from '../../aop/types/type.js';
import type { Located } from '../container/contracts/container.js';
import { isFactoryClass } from '../container/contracts/factory-bean.js';

const PLAIN_OBJECTS = ['ObjectExpression', 'ArrayExpression', 'NewExpression'];
/** In a class, or in a function that stands as one. It steps over one level of braces. */
const CONSTRUCTOR_RETURNS =
  /(?:^function\b[^(]*|\bconstructor\s*)\([^)]*\)\s*\{(?:[^{}]|\{[^{}]*\})*?\breturn\b\s*[^\s;}]/;

function endsWithPlainObject(maker: unknown): boolean {
  const node = typeof maker === 'function' ? syntaxOf(maker as AnyFunction) : undefined;
  if (!node || !('params' in node)) return false;
  const last = node.body.type === 'BlockStatement' ? node.body.body.at(-1) : node.body;
  const result = last?.type === 'ReturnStatement' ? last.argument : last;
  return PLAIN_OBJECTS.includes(result?.type ?? '');
}

function methodOf(type: Type | undefined, name: string): unknown {
  return typeof type === 'function' ? inheritedMethod(type, name) : undefined;
}

/** For a definition that has a factory method: its function, if that can be had without making a bean. */
export function factoryMethodOf({ container, definition }: Located): unknown {
  const { className, factoryBean } = definition;
  const name = definition.factoryMethod!.text;
  if (!factoryBean) return Reflect.get(Object(className?.type), name);
  const factory = container.locate(factoryBean.text);
  return methodOf(factory?.container.types.classOf(factory.definition), name);
}

/** True unless the bean's class, or the source of its factory, shows that it is an ordinary object. */
export function mayBeFunction(home: Located): boolean {
  const { container, definition } = home;
  const type = container.types.classOf(definition);
  if (isFactoryClass(type)) return !endsWithPlainObject(methodOf(type, 'getObject'));
  if (type) return typeof type === 'function' && CONSTRUCTOR_RETURNS.test(Function.prototype.toString.call(type));
  return !definition.factoryMethod || !endsWithPlainObject(factoryMethodOf(home));
}
