import { didYouMean, quoteAll } from '../../suggest.js';
import { annotatedMembers, findAnnotation } from '../types/annotations.js';
import { bindingTypes, inheritedMethod } from '../types/method.js';
import { parametersOf } from '../types/parameters.js';
import { isConstructor, lineageOf, type Class } from '../types/type.js';
import { Frame } from './frame.js';
import { NAMED_POINTCUT, type NamedPointcut } from './named-pointcut.js';
import { suggestType } from './resolve-type.js';
import { DESIGNATORS, type Reference } from './syntax.js';
import { indexBySimpleName, lookUp } from './type-scope.js';

// Named pointcuts that each use the next one twice double in size at every step.
const MAX_WRITTEN_OUT = 200_000;

interface Declaration {
  readonly home: Class;
  readonly pointcut: NamedPointcut;
}

/** The frame of the named pointcut that a reference stands for, with the reference's arguments passed in. */
export function enterReference(reference: Reference, from: Frame, mayBind: boolean): Frame {
  const { names } = from.scope;
  const aspect = reference.owner === undefined ? from.source.aspect : findOwner(reference.owner, from);
  const declaration = aspect && findDeclaration(aspect, reference.name);
  if (!declaration) return refuseUnknown(reference, aspect, from);

  const { home, pointcut } = declaration;
  const label = `${names.nameOf(aspect)}.${reference.name}`;
  refuseCycle(label, pointcut, aspect, from);
  from.findings.length += pointcut.expression.length;
  if (from.findings.length > MAX_WRITTEN_OUT) {
    from.refuse('BW_LIMIT', 'Written out, the named pointcuts pass the limit of 200,000 characters');
  }

  const own = parameterNames(declaration, reference.name);
  if (own.length !== reference.arguments.length) {
    const takes = own.length === 0 ? 'no arguments' : quoteAll(own);
    const given = reference.arguments.length === 0 ? 'none' : quoteAll(reference.arguments);
    from.refuse('BW_ADVICE_BINDING', `'${label}' takes ${takes} but is given ${given}`);
  }
  const types = bindingTypes(home, reference.name);
  const parameters = own.map((name, index) => {
    return { name, type: types?.[index], passed: from.slotFor(reference.arguments[index]!, mayBind) };
  });
  const source = { text: pointcut.expression, scope: { names, home }, aspect, parameters };
  return new Frame({ ...source, reference: { label, identity: pointcut, from } }, from.findings);
}

/** A named pointcut must give a value to each of its parameters. */
export function leaveReference(frame: Frame): void {
  const unbound = frame.source.parameters.find(({ name }) => !frame.bound.has(name));
  if (unbound) frame.refuse('BW_ADVICE_BINDING', `Nothing binds the parameter '${unbound.name}'`);
}

/** Inherited ones count, unless a subclass declares the name again. */
function findDeclaration(aspect: Class, name: string): Declaration | undefined {
  for (const home of lineageOf(aspect)) {
    const pointcut = findAnnotation(NAMED_POINTCUT, home, name);
    if (pointcut) return { home, pointcut };
  }
  return undefined;
}

function namedPointcutsOf(aspect: Class): string[] {
  const members = new Set(lineageOf(aspect).flatMap(annotatedMembers));
  return [...members].filter((member) => findDeclaration(aspect, member));
}

function parameterNames({ home, pointcut }: Declaration, name: string): readonly string[] {
  if (pointcut.argNames) return pointcut.argNames;
  const method = inheritedMethod(home, name);
  return ((method && parametersOf(method)) ?? []).map((each, index) => each.name ?? `#${index + 1}`);
}

function findOwner(name: string, frame: Frame): Class {
  const owner = lookUp(name, frame.scope) ?? indexBySimpleName(frame.scope.names).get(name);
  if (isConstructor(owner)) return owner;
  return frame.refuse('BW_POINTCUT_REFERENCE', `No class is named '${name}'`, suggestType(name, frame.scope));
}

function refuseUnknown({ owner, name }: Reference, aspect: Class | undefined, frame: Frame): never {
  const known = aspect ? namedPointcutsOf(aspect) : [];
  const problem = aspect
    ? `'${frame.scope.names.nameOf(aspect)}' has no named pointcut '${name}'`
    : `'${name}' is neither a designator nor a named pointcut`;
  const ofAspect =
    known.length > 0 ? `It has ${quoteAll(known)}.` : 'A method becomes one with the Pointcut decorator.';
  const otherwise = aspect
    ? ofAspect
    : `Outside its own class, a named pointcut needs the class's name: app.Pointcuts.${name}().`;
  const candidates = owner === undefined ? [...known, ...DESIGNATORS] : known;
  return frame.refuse('BW_POINTCUT_REFERENCE', problem, didYouMean(name, candidates, otherwise));
}

function refuseCycle(label: string, pointcut: NamedPointcut, aspect: Class, from: Frame): void {
  const path = [label];
  for (let frame = from; frame.source.reference; frame = frame.source.reference.from) {
    path.unshift(frame.source.reference.label);
    if (frame.source.reference.identity === pointcut && frame.source.aspect === aspect) {
      from.refuse('BW_POINTCUT_REFERENCE', `Named pointcuts refer to each other (${path.join(' -> ')})`);
    }
  }
}
