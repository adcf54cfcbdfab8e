import { BeanweaveError } from '../../errors.js';
import type { AnnotationType } from './annotations.js';
import { Interface, isObject, isType, type Signature, type Type } from './type.js';

export type Token = Interface | AnnotationType;

// A token carries its name, so a config may use one that no `classes` entry lists.
const latestByName = new Map<string, WeakRef<Token>>();

export function rememberToken(name: unknown, token: Token): void {
  if (typeof name !== 'string' || name === '') {
    throw new BeanweaveError('BW_INVALID_ARGUMENT', "An interface or annotation needs a name, such as 'app.Audited'.");
  }
  latestByName.set(name, new WeakRef(token));
}

/** For `generate --watch`, whose next round must not find a token that the sources no longer have. */
export function forgetTokens(isOutdated: (token: Token) => boolean): void {
  for (const [name, held] of latestByName) {
    const token = held.deref();
    if (token && isOutdated(token)) latestByName.delete(name);
  }
}

export function tokenNamed(name: string): Token | undefined {
  return latestByName.get(name)?.deref();
}

/** Makes the token that stands for an interface. A class lists its own in `static interfaces`. */
export function defineInterface<T = unknown>(
  name: string,
  methods: readonly string[] | Readonly<Record<string, Signature>> = [],
  options: { readonly extends?: Type | readonly Type[] } = {},
): Interface<T> {
  const parents = [options.extends ?? []].flat();
  const isList = Array.isArray(methods);
  if (!isObject(methods) || (isList && !methods.every((method) => typeof method === 'string'))) {
    throw new BeanweaveError(
      'BW_INVALID_ARGUMENT',
      `The methods of interface '${name}' must be a list of names, or an object of signatures.`,
    );
  }
  if (!parents.every(isType)) {
    throw new BeanweaveError('BW_INVALID_ARGUMENT', `Interface '${name}' can only extend interfaces and classes.`);
  }
  const entries = isList
    ? (methods as string[]).map((method) => [method, undefined] as const)
    : Object.entries(methods as Record<string, Signature>);
  const token = new Interface<T>(name, new Map(entries), parents);
  rememberToken(name, token);
  return token;
}
