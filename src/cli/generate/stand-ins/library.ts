// What the sources import from beanweave is the real thing, and no stand-in.
import type TS from 'typescript';
import type { AnyFunction } from '../../../aop/types/type.js';
import { DECLARING_FUNCTIONS, ENTRY_POINTS } from '../../../entry-points.js';
import type { Reading } from '../compiler/project.js';
import { original } from '../compiler/symbols.js';

export interface Library {
  /** All that it exports. A type has no value. */
  readonly values: ReadonlyMap<TS.Symbol, unknown>;
  /** The functions that only make a decorator or a token. */
  readonly harmless: ReadonlyMap<TS.Symbol, AnyFunction>;
  /** `Interface` and `AnnotationType`. */
  readonly tokenTypes: ReadonlySet<TS.Symbol | undefined>;
}

export function readLibrary(reading: Reading, moduleOf: (specifier: string) => TS.Symbol | undefined): Library {
  const values = new Map<TS.Symbol, unknown>();
  for (const [specifier, real] of ENTRY_POINTS) {
    const module = moduleOf(specifier);
    for (const symbol of module ? reading.checker.getExportsOfModule(module) : [])
      values.set(original(reading, symbol), Reflect.get(real, symbol.name));
  }
  const harmless = [...values].filter(([, value]) => DECLARING_FUNCTIONS.has(value)) as [TS.Symbol, AnyFunction][];
  const tokenTypes = [...values.keys()].filter(({ name }) => name === 'Interface' || name === 'AnnotationType');
  return { values, harmless: new Map(harmless), tokenTypes: new Set(tokenTypes) };
}
