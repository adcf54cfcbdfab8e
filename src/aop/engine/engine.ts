import { closureEngine } from './closure-engine.js';
import { compiledEngine } from './compiled-engine.js';
import { canCompile } from './evaluate.js';
import type { Engine } from './plan.js';

/** The compiled engine, unless code generation is forbidden in this process. */
export function engine(): Engine {
  return canCompile() ? compiledEngine : closureEngine;
}
