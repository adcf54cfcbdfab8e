// Tells the classes of Node and of packages from the program's own. A function does not know its file, so this goes by
// where the class can be found.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { isAbsolute } from 'node:path';
import { lastName, syntaxOf } from '../../aop/types/syntax.js';
import { isConstructor, isObject, lineageOf, type Class } from '../../aop/types/type.js';
import lazy from '../../lazy-modules.cjs';
import type { ClassOrigin } from './class-loader.js';

/** Those whose classes are made to be extended, the likeliest first. */
const NODE_MODULES = ['events', 'stream', 'async_hooks', 'net', 'http', 'worker_threads'];

function isInPackage(module: string): boolean {
  return !isAbsolute(module) || /[\\/]node_modules[\\/]/.test(module);
}

function isOfNode(type: object): boolean {
  const { name = '' } = type as { name?: string };
  const holds = (holder: object): boolean => Reflect.get(holder, name) === type;
  return holds(globalThis) || NODE_MODULES.some((id) => holds(process.getBuiltinModule(id)!));
}

function exportsValue(exports: unknown, value: object): boolean {
  if (exports === value) return true;
  if (!isObject(exports)) return false;
  return Object.keys(exports).some((key) => Object.getOwnPropertyDescriptor(exports, key)?.value === value);
}

function isOfCommonJsPackage(type: object): boolean {
  const modules = Object.entries(createRequire(process.execPath).cache);
  return modules.some(([file, module]) => isInPackage(file) && exportsValue(module?.exports, type));
}

function textOf(file: string): string {
  try {
    return readFileSync(file, 'utf8');
  } catch {
    // A bundle has no such file.
    return '';
  }
}

/** The words of a module's imports from packages. It goes by tokens, since the file may be TypeScript. */
function namesFromPackages(text: string): string[] {
  const acorn = lazy.acorn();
  const names: string[] = [];
  let clause: string[] | undefined;
  try {
    for (const { type, start, end } of acorn.tokenizer(text, { ecmaVersion: 'latest', sourceType: 'module' })) {
      if (type === acorn.tokTypes._import) clause = [];
      else if (type === acorn.tokTypes.name) clause?.push(text.slice(start, end));
      else if (type === acorn.tokTypes.string) {
        if (clause?.at(-1) === 'from' && !'.#/'.includes(text[start + 1]!)) names.push(...clause);
        clause = undefined;
      }
    }
  } catch {
    // A decorator is no token of JavaScript's yet, and the imports come before the first.
  }
  return names;
}

/** Whether a class extends something that the file imports from a package. */
function extendsImport(heir: object, file: string): boolean {
  const syntax = syntaxOf(heir as Class);
  const extended = syntax && 'superClass' in syntax ? syntax.superClass : undefined;
  const parent = extended && lastName(extended.type === 'MemberExpression' ? extended.object : extended);
  return typeof parent === 'string' && namesFromPackages(textOf(file)).includes(parent);
}

/** `named` is what a configuration names, and `declaring` is that or the superclass which has the code in question. */
export function isForeignCode(origins: ReadonlyMap<object, ClassOrigin>, named: object, declaring: object): boolean {
  const lineage: object[] = isConstructor(named) ? lineageOf(named) : [];
  const heirs = lineage.slice(0, Math.max(0, lineage.indexOf(declaring)));
  const modules = [...heirs, declaring].flatMap((each) => origins.get(each)?.module ?? []);
  if (modules.some(isInPackage)) return true;
  if (origins.has(declaring)) return false;
  if (isOfNode(declaring) || isOfCommonJsPackage(declaring)) return true;
  return heirs.some((heir) => modules.some((file) => extendsImport(heir, file)));
}
