// Refuses a generated module whose constructors and factories have changed since, which would wire them wrongly.
// The load sees their names and their number. The compiler checks their types.
import { descriptionOf, type DescribedSignature } from '../../aop/types/descriptions.js';
import { describedMethod, inheritedMethod } from '../../aop/types/method.js';
import { isConstructor, lineageOf, supertypesOf, type AnyFunction, type Class } from '../../aop/types/type.js';
import { shownName, type BeanDefinition } from '../../factorybean/definitions/definition.js';
import { withInnerBeans } from '../../factorybean/definitions/references.js';
import type { Registry } from '../../factorybean/definitions/registry.js';
import type { Report } from '../../problems.js';
import { findingIn } from '../document/wording.js';
import { differ, exactParameters, likelyParameters, type CodeParameter } from './code-parameters.js';

/** A function, with what the module says of it. Without a signature it is a class that inherits its constructor. */
interface Described {
  readonly fn: AnyFunction | Class;
  readonly signature: DescribedSignature | undefined;
}

const checkable = new WeakMap<object, readonly string[]>();

/** `members` are those of the subject whose parameters the module has from their source. */
export function expectParameters(subject: object, members: readonly string[]): void {
  checkable.set(subject, [...(checkable.get(subject) ?? []), ...members]);
}

function isCheckable(subject: object, member: string): boolean {
  return checkable.get(subject)?.includes(member) === true;
}

/** The class, and its superclasses as far as the one whose constructor the module says that it has. */
function constructorsOf(type: Class): Described[] {
  const found: Described[] = [];
  for (const each of lineageOf(type)) {
    if (!isCheckable(each, 'new')) break;
    const signature = descriptionOf(each)!.methods.get('constructor');
    found.push({ fn: each, signature });
    if (signature) break;
  }
  return found;
}

function staticFactoryOf(holder: object, name: string): Described[] {
  const fn: unknown = isCheckable(holder, name) && Reflect.get(holder, name);
  const signature = descriptionOf(holder)?.statics.get(name);
  return typeof fn === 'function' && signature ? [{ fn: fn as AnyFunction, signature }] : [];
}

function beanFactoryOf(maker: Class, name: string): Described[] {
  const owner = lineageOf(maker).find((each) => descriptionOf(each)?.methods.has(name));
  const fn = owner && isCheckable(owner, name) && inheritedMethod(maker, name);
  return fn ? [{ fn, signature: descriptionOf(owner)!.methods.get(name) }] : [];
}

function makerOf({ factoryBean }: BeanDefinition, registry: Registry): Class | undefined {
  const { className, factoryMethod } = (factoryBean && registry.find(factoryBean.text)) ?? {};
  return !factoryMethod && isConstructor(className?.type) ? className.type : undefined;
}

function functionsOf(definition: BeanDefinition, maker: Class | undefined): Described[] {
  const { className, factoryMethod, factoryBean } = definition;
  const type = className?.type;
  if (!factoryMethod) return isConstructor(type) ? constructorsOf(type) : [];
  if (factoryBean) return maker ? beanFactoryOf(maker, factoryMethod.text) : [];
  return type ? staticFactoryOf(type, factoryMethod.text) : [];
}

/** Undefined unless they are surely other than the described ones. */
function changedParameters({ fn, signature }: Described): readonly CodeParameter[] | undefined {
  const source = Function.prototype.toString.call(fn);
  const hasChanged = (code: readonly CodeParameter[] | undefined): boolean =>
    code !== undefined && differ(code, signature?.parameters ?? [], !/\)\s+[{=]/.test(source));
  const likely = likelyParameters(source);
  const parent = !likely && signature && isConstructor(fn) ? lineageOf(fn)[1] : undefined;
  // The class may have lost its own constructor.
  if (parent && isCheckable(parent, 'new')) return changedParameters({ fn: parent, signature });
  if (!hasChanged(likely)) return undefined;
  const exact = exactParameters(fn);
  return hasChanged(exact) ? exact : undefined;
}

function listOf(parameters: readonly CodeParameter[]): string {
  return `(${parameters.map(({ name, rest }) => (rest ? '...' : '') + (name ?? (rest ? '' : '{}'))).join(', ')})`;
}

function staleMessage({ className, factoryMethod }: BeanDefinition, now: string, { signature }: Described): string {
  const callee = factoryMethod ? `'${factoryMethod.text}'` : `the constructor of '${className!.text}'`;
  const before = signature ? listOf(signature.parameters) : 'an inherited one';
  return `${callee} takes ${now}, but the generated module describes ${before}.\nRun 'beanweave generate' again.`;
}

export function checkFreshness(registry: Registry, report: Report, warn: Report): void {
  const seen = new Set<object>();
  const check = (definition: BeanDefinition): void => {
    const { className, factoryMethod } = definition;
    const place = (factoryMethod?.place ?? className?.place ?? definition.place)!;
    const maker = makerOf(definition, registry);
    for (const described of functionsOf(definition, maker)) {
      const changed = !seen.has(described.fn) && changedParameters(described);
      seen.add(described.fn);
      if (!changed) continue;
      const message = staleMessage(definition, listOf(changed), described);
      report(findingIn(shownName(definition), 'BW_STALE_MODULE', message, place));
    }
    if (maker && factoryMethod && describedMethod(supertypesOf(maker), factoryMethod.text)?.isLeftOut) {
      const message = `the generated module has left out the types of '${factoryMethod.text}'.\nGive this file to 'beanweave generate' too.`;
      warn(findingIn(shownName(definition), 'BW_TYPES_LEFT_OUT', message, place));
    }
  };
  for (const outermost of registry.definitions())
    if (!outermost.abstract && !outermost.override) withInnerBeans(outermost, registry).forEach(check);
}
