// Advice that lists methods by name may be shared, and name some that no bean has. So only a near miss is warned of.
import { methodKeysOf } from '../aop/shapes/shape.js';
import { isConstructor, type Class } from '../aop/types/type.js';
import type { BuiltInContext } from '../factorybean/container/contracts/built-in-context.js';
import type { Container } from '../factorybean/container/contracts/container.js';
import { builtInOf } from '../factorybean/definitions/built-in.js';
import { withInnerBeans } from '../factorybean/definitions/references.js';
import { standInFor } from '../factorybean/stand-ins/stand-ins.js';
import { isSlipFor } from '../suggest.js';

// Shorter names are one letter apart by chance.
const SHORTEST_NAME = 5;

function beanClassesOf({ registry, types }: Container): Class[] {
  const outermost = [...registry.definitions()].filter(({ abstract }) => !abstract);
  const definitions = outermost.flatMap((each) => withInnerBeans(each, registry)).filter((each) => !builtInOf(each));
  return [...new Set(definitions.map((each) => types.classOf(each)))].filter(isConstructor);
}

/** `property` holds the patterns, and `settings` is the word for what it gives each, such as 'attributes'. Returns the names that it has warned of. */
export function warnOfMisspeltMethods(
  context: BuiltInContext,
  patterns: readonly string[],
  property: string,
  settings: string,
): string[] {
  const names = patterns.filter((pattern) => !pattern.includes('*') && pattern.length >= SHORTEST_NAME);
  if (names.length === 0) return [];
  const misspelt: string[] = [];
  const classes = beanClassesOf(context.container);
  const methods = classes.flatMap((type) => methodKeysOf(type).map(String));
  for (const name of names.filter((each) => !methods.includes(each))) {
    const meant = methods.find((method) => isSlipFor(name, method) && !patterns.includes(method));
    if (meant === undefined || classes.some((type) => name in standInFor(type))) continue;
    const problem = `has ${settings} for '${name}', but no bean's class has such a method.\nDid you mean '${meant}'?`;
    context.warn('BW_NOTHING_MATCHED', problem, property);
    misspelt.push(name);
  }
  return misspelt;
}
