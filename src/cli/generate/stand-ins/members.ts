// The empty members of stand-ins.
import type TS from 'typescript';
import type { AnyFunction } from '../../../aop/types/type.js';
import type { Reading } from '../compiler/project.js';
import { hasModifier, isNamed } from '../compiler/symbols.js';

export function named<Fn extends object>(fn: Fn, name: string): Fn {
  return Object.defineProperty(fn, 'name', { value: name });
}

export function emptyMethod(reading: Reading, symbol: TS.Symbol): AnyFunction {
  const isAsync = hasModifier(reading, symbol, reading.ts.ModifierFlags.Async);
  return named(isAsync ? async () => {} : () => {}, symbol.name);
}

/** A package may export thousands of things, of which a configuration names one. */
export function defineLazily(holder: object, key: string, get: () => unknown, enumerable = true): void {
  Object.defineProperty(holder, key, { get, enumerable, configurable: true });
}

/** Gives a prototype the methods and accessors of an instance type that it does not inherit. */
export function addMethods(reading: Reading, prototype: object, instance: TS.Type, owner: TS.Symbol | undefined): void {
  const { ts, checker } = reading;
  for (const member of checker.getPropertiesOfType(instance).filter(isNamed)) {
    const isInherited = member.name in prototype && !isDeclaredIn(member, owner);
    if (isInherited || hasModifier(reading, member, ts.ModifierFlags.Abstract)) continue;
    const has = (flag: TS.SymbolFlags): boolean => (member.flags & flag) !== 0;
    const define = (descriptor: PropertyDescriptor): unknown =>
      Object.defineProperty(prototype, member.name, { configurable: true, ...descriptor });
    if (has(ts.SymbolFlags.Method)) define({ value: emptyMethod(reading, member), writable: true });
    else if (has(ts.SymbolFlags.Accessor))
      define({ get: () => undefined, ...(has(ts.SymbolFlags.SetAccessor) && { set: () => {} }) });
  }
}

/** A parameter property is declared in the constructor, and the member of a type alias in its literal. */
export function isDeclaredIn(member: TS.Symbol, owner: TS.Symbol | undefined): boolean {
  const owners: readonly TS.Node[] = owner?.declarations ?? [];
  return member.declarations?.some(({ parent }) => owners.includes(parent) || owners.includes(parent.parent)) === true;
}
