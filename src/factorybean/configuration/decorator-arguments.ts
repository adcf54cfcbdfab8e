// Checks how a decorator is used. Plain JavaScript has no compiler to do that.
import { dirname, isAbsolute } from 'node:path';
import { fileURLToPath } from 'node:url';
import { misused } from '../../aop/aspects/aspect-decorators.js';
import { callSites } from '../../aop/support/call-sites.js';
import type { Decorator } from '../../aop/types/annotations.js';
import { BeanweaveError } from '../../errors.js';
import { didYouMean, quoteAll } from '../../suggest.js';

export type Check = (value: unknown) => boolean;

export const isText: Check = (value) => typeof value === 'string';
export const isFlag: Check = (value) => typeof value === 'boolean';
export const isName: Check = (value) => typeof value === 'string' && value.trim() !== '';

export function oneOrMany(check: Check): Check {
  return (value) => [value].flat().length > 0 && [value].flat().every(check);
}

/** `example` is what goes between the decorator's brackets. */
export function checkOptions(
  decorator: string,
  given: unknown,
  checks: Readonly<Record<string, Check>>,
  example: string,
): void {
  if (typeof given !== 'object' || given === null || Array.isArray(given)) throw misused(decorator, example);
  const known = Object.keys(checks);
  for (const [key, value] of Object.entries(given)) {
    if (!known.includes(key)) {
      const hint = didYouMean(key, known, `It has ${quoteAll(known)}.`);
      throw new BeanweaveError('BW_INVALID_ARGUMENT', `'${decorator}' has no option '${key}'.${hint}`);
    }
    if (value === undefined || checks[key]!(value)) continue;
    const message = `The option '${key}' of '${decorator}' is of the wrong kind.\n${misused(decorator, example).message}`;
    throw new BeanweaveError('BW_INVALID_ARGUMENT', message);
  }
}

type Site = 'class' | 'method' | 'field' | 'parameter';

function siteOf(...[, context, descriptor]: Parameters<Decorator>): Site {
  if (typeof descriptor === 'number') return 'parameter';
  if (context === undefined) return 'class';
  if (typeof context === 'object')
    return context.kind === 'class' || context.kind === 'method' ? context.kind : 'field';
  // `annotate` gives no descriptor for an inherited method, so what that lacks is found when the class is loaded.
  const isAccessor = descriptor !== undefined && typeof (descriptor as PropertyDescriptor).value !== 'function';
  return isAccessor ? 'field' : 'method';
}

export function onlyOn(sites: readonly Site[], name: string, decorator: Decorator): Decorator {
  return (...use) => {
    if (sites.includes(siteOf(...use))) return decorator(...use);
    throw new BeanweaveError('BW_INVALID_ARGUMENT', `'${name}' only goes on a ${sites.join(' or a ')}.`);
  };
}

/** The folder of the module that is calling `callee`. */
export function folderOfCaller(callee: (...args: never[]) => unknown): string | undefined {
  const file = callSites(callee, 1)[0]?.getFileName() ?? '';
  const path = file.startsWith('file:') ? fileURLToPath(file) : file;
  return isAbsolute(path) ? dirname(path) : undefined;
}
