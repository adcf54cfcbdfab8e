// Turns each Bean() method into a definition that has it as its factory method.
import { findAnnotation } from '../../aop/types/annotations.js';
import { inheritedMethod, signatureOf } from '../../aop/types/method.js';
import { isConstructor, supertypesOf, type Class, type Type } from '../../aop/types/type.js';
import { NOTHING, type BeanDefinition, type Callback } from '../../factorybean/definitions/definition.js';
import { LAZY, SCOPE } from '../../factorybean/autowiring/component-decorators.js';
import { emittedMetadata } from '../../factorybean/autowiring/wanted.js';
import { BEAN, beanMethodsOf, type BeanOptions } from '../../factorybean/definitions/configuration-marks.js';
import { CodeSource, type Place } from '../../problems.js';
import { BlockReader } from '../blocks/block-reader.js';
import { Positions } from '../document/positions.js';
import type { Declaring } from '../extension/feature.js';
import { addWithProxy, decoratedSettings, namesOfBeanMethod } from './components.js';
import { isEnabled } from './conditions.js';
import { readMethodSource } from './method-source.js';

/** TypeScript emits these where it knows no class. */
const SAY_NOTHING = new Set<unknown>([Object, Function, Promise, String, Number, Boolean, BigInt, Symbol]);

const scopes = new WeakMap<Class, Readonly<Record<string, unknown>>>();

/** The command line runs no method, but it can tell what the names in a class's module stand for. */
export function tellClassesInScope(type: Class, scope: Readonly<Record<string, unknown>>): void {
  scopes.set(type, scope);
}

async function classNamed(name: string, owner: Class, { loader }: Declaring): Promise<Class | undefined> {
  const inScope = scopes.get(owner)?.[name];
  return isConstructor(inScope) ? inScope : loader.builtInNamed(name);
}

interface Method {
  readonly reader: BlockReader;
  readonly place: Place;
  /** The class that decorates it. */
  readonly type: Class;
  readonly member: string;
}

/** The bean that has the methods. */
export interface ConfigurationBean {
  readonly type: Class;
  readonly name: string;
  readonly isLazy: boolean | undefined;
}

function isLazy({ type, member }: Method, home: ConfigurationBean): boolean | undefined {
  return findAnnotation(LAZY, type, member)?.value ?? home.isLazy;
}

function isMadeAtStart(method: Method, home: ConfigurationBean): boolean {
  const scope = findAnnotation(SCOPE, method.type, method.member)?.value ?? 'singleton';
  return scope === 'singleton' && !isLazy(method, home);
}

function callback(text: string | undefined, place: Place): Callback | undefined {
  return text === undefined ? undefined : { text, place, required: true };
}

function declaredResult({ type, member }: Method): Type | undefined {
  const emitted = signatureOf(type, member)?.returns ? undefined : emittedMetadata('design:returntype', type, member);
  const isClass = isConstructor(emitted) && !SAY_NOTHING.has(emitted);
  return findAnnotation(BEAN, type, member)!.type ?? (isClass ? emitted : undefined);
}

async function definitionOf(
  method: Method,
  home: ConfigurationBean,
  all: readonly Method[],
  declaring: Declaring,
): Promise<BeanDefinition> {
  const { place, type: owner, member } = method;
  const options = findAnnotation(BEAN, owner, member)!;
  const declared = declaredResult(method);
  const names = [
    member,
    ...namesOfBeanMethod(owner, member),
    ...(declared ? supertypesOf(declared) : []).map(({ name }) => name),
  ];
  const { features } = declaring.collecting;
  const toRead = { fn: inheritedMethod(home.type, member)!, names, isMadeAtStart: isMadeAtStart(method, home) };
  const { calls, mayCall, constructs, likelyRole } = readMethodSource(toRead, features);
  const type = declared ?? (constructs === undefined ? undefined : await classNamed(constructs, owner, declaring));
  // Made first, they are ready for a method that cannot wait for them.
  const beansOf = (members: readonly string[]): string[] =>
    all
      .filter((other) => other !== method && members.includes(other.member) && isMadeAtStart(other, home))
      .map((other) => namesOfBeanMethod(other.type, other.member)[0]!);
  return {
    ...decoratedSettings(place, owner, member),
    name: namesOfBeanMethod(owner, member)[0]!,
    place,
    factoryBean: { text: home.name, place },
    factoryMethod: { text: member, place },
    beanMethod: {
      owner,
      type,
      constructs,
      likelyRole,
      mayCall: beansOf(mayCall.filter((name) => !calls.includes(name))),
    },
    lazyInit: isLazy(method, home),
    autowireCandidate: options.autowireCandidate,
    initMethod: callback(options.initMethod, place),
    destroyMethod: callback(options.destroyMethod ?? '(inferred)', place),
    dependsOn: beansOf(calls).map((text) => ({ text, place })),
    lifecycle: lifecycleOf(options, place),
    args: NOTHING,
    properties: NOTHING,
  };
}

function lifecycleOf({ lifecycle }: BeanOptions, place: Place): BeanDefinition['lifecycle'] {
  if (!lifecycle) return lifecycle;
  const { start, stop, phase } = lifecycle === true ? {} : lifecycle;
  return { start: callback(start, place), stop: callback(stop, place), phase, place };
}

function isMethod(home: Class, { reader, place, member }: Method): boolean {
  if (inheritedMethod(home, member)) return true;
  const message = `Bean() is on '${member}', which is not a method of '${home.name}'.\nA field that holds a function will not do.`;
  return reader.refuse('BW_UNKNOWN_METHOD', message, place) ?? false;
}

/** Those that are turned on. Each class has a reader of its own, so that a subclass may use a name again. */
function enabledMethods(home: Class, { collecting }: Declaring): Method[] {
  const readers = new Map<Class, BlockReader>();
  const file = new CodeSource(process.cwd(), `${home.name}.prototype`);
  const methods = Array.from(beanMethodsOf(home), ([member, type]) => {
    if (!readers.has(type)) readers.set(type, new BlockReader(collecting.load, new Positions(file), {}));
    const place = { file, offset: file.addPath(`${home.name}.${member}()`) };
    return { reader: readers.get(type)!, place, type, member };
  });
  return methods.filter((method) => isMethod(home, method) && isEnabled(collecting, method));
}

export async function declareBeanMethods(home: ConfigurationBean, declaring: Declaring): Promise<void> {
  const { declarations } = declaring;
  const methods = enabledMethods(home.type, declaring);
  for (const method of methods) {
    const { reader, place, type, member } = method;
    const definition = await definitionOf(method, home, methods, declaring);
    const name = { text: definition.name, place };
    if (name.text === home.name) {
      const message = `'${name.text}' is already the name of the class's own bean.\nName one of them: Bean('other').`;
      reader.refuse('BW_DUPLICATE_BEAN', message, place);
    } else if (declarations.claim(reader, name)) {
      const { proxyMode = 'no' } = findAnnotation(SCOPE, type, member) ?? {};
      if (proxyMode !== 'no' && !definition.beanMethod!.type && !signatureOf(type, member)?.returns) {
        const message = `The scoped proxy of '${name.text}' has to know the bean's class.\nGive it: Bean({ type: Name }).`;
        reader.refuse('BW_INVALID_DEFINITION', message, place);
      }
      addWithProxy(declarations, definition, proxyMode);
      for (const text of namesOfBeanMethod(type, member).slice(1)) declarations.addAlias(reader, { text, place }, name);
    }
  }
}
