// FactoryBeans whose product is what a method returns, or what a field holds.
import { types } from 'node:util';
import { hasMethod } from '../../aop/shapes/roles.js';
import { classOf, isConstructor, isObject, type Type } from '../../aop/types/type.js';
import { BuiltInContext } from '../../factorybean/container/contracts/built-in-context.js';
import type { FactoryBean } from '../../factorybean/container/contracts/factory-bean.js';
import { isUnknown, Unknown } from '../../factorybean/container/contracts/stage.js';
import { missingMethod } from '../../factorybean/container/creation/user-calls.js';
import { convertText, typeNamed } from '../../factorybean/definitions/convert.js';
import { declaredParameters } from '../../factorybean/definitions/declared-parameters.js';
import type { Exported } from '../../factorybean/definitions/definition.js';
import { didYouMean } from '../../suggest.js';

function typeOf(product: unknown): Type | undefined {
  return isObject(product) && !isUnknown(product) ? classOf(product) : undefined;
}

/** What a factory's `targetObject` or `targetClass` gives. `member` and `whole` are the properties that go with them. */
function targetOf(factory: MethodInvokingBean | FieldRetrievingFactoryBean, member: string, whole: string): object {
  const { targetObject, targetClass } = factory;
  const context = BuiltInContext.of(factory);
  if (targetObject && targetClass)
    throw context.error('BW_INVALID_DEFINITION', "has both a 'targetObject' and a 'targetClass'.\nRemove one of them.");
  const target = targetObject ?? targetClass?.value;
  if (isObject(target) && Reflect.get(factory, member) !== undefined) return target;
  throw context.error(
    'BW_INVALID_DEFINITION',
    `needs '${whole}', or '${member}' with 'targetObject' or 'targetClass'.`,
  );
}

/** Calls a method for its effect. */
export class MethodInvokingBean {
  targetObject: object | undefined;
  targetClass: Exported | undefined;
  targetMethod: string | undefined;
  staticMethod: Exported | undefined;
  arguments: unknown;

  afterPropertiesSet(): unknown {
    const result = this.invokeTarget();
    return types.isPromise(result) ? result : undefined;
  }

  protected invokeTarget(): unknown {
    const [receiver, method] = this.methodToCall();
    const args = this.#argumentsFor(receiver, method);
    return BuiltInContext.of(this).container.stage.call(receiver, method, args);
  }

  protected methodToCall(): [receiver: object, method: string] {
    const { staticMethod } = this;
    const [receiver, method] = staticMethod
      ? [staticMethod.holder ?? { call: staticMethod.value }, staticMethod.steps.at(-1) ?? 'call']
      : [targetOf(this, 'targetMethod', 'staticMethod'), this.targetMethod!.trim()];
    const context = BuiltInContext.of(this);
    const { stage, diagnostics } = context.container;
    if (hasMethod(receiver, method) || stage.mayGainMethod(receiver, method)) return [receiver, method];
    if (staticMethod)
      throw context.error('BW_UNKNOWN_METHOD', "has a 'staticMethod' that is no function.", 'staticMethod');
    const written = { text: method, place: context.placeOf('targetMethod') };
    const definition = {
      ...context.definition,
      className: { text: Reflect.get(receiver, 'name') as string, place: undefined },
    };
    throw missingMethod(diagnostics, definition, receiver, 'targetMethod', written);
  }

  /** As in Spring, a value that is no list is the only argument. Text is converted where a signature asks for it. */
  #argumentsFor(receiver: object, method: string): unknown[] {
    const context = BuiltInContext.of(this);
    const given = this.arguments === undefined ? [] : [this.arguments].flat();
    const home = isConstructor(receiver) ? receiver : classOf(receiver);
    const declared = declaredParameters(home, method) ?? [];
    return given.map((value: unknown, at) => {
      const type = declared[at] && typeNamed(declared[at], { names: context.container.blueprint.names, home });
      if (typeof value !== 'string' || !type) return value;
      return convertText(value, type, (problem) => {
        throw context.error('BW_INVALID_VALUE', `calls '${method}', which ${problem}`, 'arguments');
      });
    });
  }
}

export class MethodInvokingFactoryBean extends MethodInvokingBean implements FactoryBean {
  singleton = true;
  #result: unknown;

  override afterPropertiesSet(): Promise<void> | undefined {
    if (!this.singleton) return void this.methodToCall();
    const result = this.invokeTarget();
    if (types.isPromise(result)) return result.then((value) => void (this.#result = value));
    this.#result = result;
    return undefined;
  }

  getObject(): unknown {
    return (this.singleton ? this.#result : this.invokeTarget()) ?? null;
  }

  getObjectType(): Type | undefined {
    return typeOf(this.#result);
  }

  isSingleton(): boolean {
    return this.singleton;
  }
}

export class FieldRetrievingFactoryBean implements FactoryBean {
  targetObject: object | undefined;
  targetClass: Exported | undefined;
  targetField: string | undefined;
  staticField: Exported | undefined;

  afterPropertiesSet(): void {
    if (this.staticField) return;
    const [target, field] = [targetOf(this, 'targetField', 'staticField'), this.targetField!.trim()];
    const context = BuiltInContext.of(this);
    if (field in target || context.container.stage.mayGainMethod(target, field)) return;
    const problem = `has the targetField '${field}', but there is no such field.${didYouMean(field, Object.keys(target))}`;
    throw context.error('BW_UNKNOWN_PROPERTY', problem, 'targetField');
  }

  getObject(): unknown {
    if (this.staticField) return this.staticField.value;
    const field = this.targetField!.trim();
    if (this.targetClass) return Reflect.get(this.targetClass.value as object, field);
    return BuiltInContext.of(this).container.stage.showsProducts
      ? Reflect.get(this.targetObject!, field)
      : new Unknown();
  }

  getObjectType(): Type | undefined {
    return this.targetObject ? undefined : typeOf(this.getObject());
  }

  /** A class's field is taken for a constant, and an object's is read each time. */
  isSingleton(): boolean {
    return this.targetObject === undefined;
  }
}
