import { annotate, loadContext } from 'beanweave';
import { Bean, Configuration } from 'beanweave/decorators';

/** Decorates a class, and each of the members that `members` has. */
export function decorated(type, onClass = [], members = {}) {
  for (const [member, decorators] of Object.entries(members))
    for (const decorator of [decorators].flat()) annotate(type, member, decorator);
  for (const decorator of [onClass].flat()) annotate(type, decorator);
  return type;
}

/** A configuration in which every method is a Bean() method. One that `members` lists says so itself, if it is. */
export function configuration(type, onClass = [], members = {}) {
  const methods = Object.getOwnPropertyNames(type.prototype).filter((name) => name !== 'constructor');
  const all = Object.fromEntries(methods.map((name) => [name, Bean()]));
  return decorated(type, [Configuration(), onClass].flat(), { ...all, ...members });
}

export const load = (config, options) => loadContext(config, { strict: true, ...options });

/** Its warnings are among them. */
export function problemsOf(config, options) {
  return load(config, options).then(
    () => [],
    (error) => error.problems?.map(({ code, path, file }) => `${code} ${path ?? file}`) ?? Promise.reject(error),
  );
}
