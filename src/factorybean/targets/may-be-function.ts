// A proxy is made before its target, and has to be a function from the start if that is going to be one.
import type { AnyNode } from 'acorn';
import { inheritedMethod } from '../../aop/types/method.js';
import { classConstructedBy, resultsOf } from '../../aop/types/results.js';
import { functionSyntaxOf, lastName, sourceOf } from '../../aop/types/syntax.js';
import { lineageOf, type AnyFunction, type Class, type Type } from '../../aop/types/type.js';
import type { Located } from '../container/contracts/container.js';
import { isFactoryClass } from '../container/contracts/factory-bean.js';
import { readSimpleClass } from '../stand-ins/simple-class.js';

const PLAIN_OBJECTS = ['ObjectExpression', 'ArrayExpression', 'NewExpression', 'ThisExpression'];

/** Whether the expression is written as a function, or as a way to make or wrap one. */
function showsFunction(node: AnyNode): boolean {
  if (node.type === 'CallExpression') return lastName(node.callee) === 'bind';
  return /Function|Class/.test(node.type) || ['Function', 'Proxy'].includes(classConstructedBy(node) ?? '');
}

function isPlainObject(node: AnyNode): boolean {
  return PLAIN_OBJECTS.includes(node.type) && !showsFunction(node);
}

function endsWithPlainObject(maker: unknown): boolean {
  const node = typeof maker === 'function' ? functionSyntaxOf(maker as AnyFunction) : undefined;
  const results = node ? resultsOf(node) : [];
  return results.length > 0 && isPlainObject(results.at(-1)!) && !results.some(showsFunction);
}

function constructorMayReturnFunction(type: Class): boolean {
  const source = sourceOf(type);
  if (!source.includes('return') || readSimpleClass(type, source)) return false;
  const node = functionSyntaxOf(type);
  return node !== undefined && !resultsOf(node).every(isPlainObject);
}

/** What a superclass's constructor returns becomes `this`, but only under the `class` syntax. */
function mayConstructFunction(type: Class): boolean {
  const [, ...inherited] = lineageOf(type);
  return [type, ...inherited.filter((each) => sourceOf(each).startsWith('class'))].some(constructorMayReturnFunction);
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
  if (type) return typeof type === 'function' && mayConstructFunction(type);
  return !definition.factoryMethod || !endsWithPlainObject(factoryMethodOf(home));
}
