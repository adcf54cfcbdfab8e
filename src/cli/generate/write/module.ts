// Puts the generated module together.
import { simpleName } from '../../../aop/pointcut-language/syntax.js';
import type { ConfigData } from '../../../config/generated/format.js';
import type { Registry } from '../../../factorybean/definitions/registry.js';
import { BeanTypes, helpersFor } from '../../bean-types.js';
import { Code, keyText, quoted, sourceText } from '../../source-text.js';
import type { Classes } from '../describe/classes-data.js';
import type { Listed } from '../describe/listed.js';
import { BeanSource, type Knowledge } from './bean-source.js';
import { memberOf, type Imports } from './imports.js';

export interface Contents {
  readonly classes: Classes;
  readonly config: Omit<ConfigData, 'classes'>;
  /** A registry for each variant. */
  readonly registries: readonly Registry[];
  readonly known: Knowledge;
}

/** The first line starts with this, by which the command knows a file that it may replace. */
export const HEADING = "// Made by 'beanweave generate'";

function accessOf({ key, access }: Listed, imports: Imports): object {
  if (!access || 'superclassOf' in access) return access ?? {};
  const [name, steps] = imports.reach(access.module, access.path, simpleName(key));
  if (imports.importsByName(access.module, access.path)) return { value: new Code(steps.reduce(memberOf, name)) };
  return { module: new Code(name), export: steps.length > 0 ? steps : undefined };
}

/** A bean that profiles give different classes has the union of their types. */
function beanMembers(registries: readonly Registry[], source: BeanSource): string[] {
  const types = new Map<string, Set<string>>();
  for (const [name, type] of registries.flatMap((registry) => new BeanTypes(registry, source).members()))
    if (!name.includes('${')) types.set(name, (types.get(name) ?? new Set<string>()).add(type));
  return Array.from(types, ([name, all]) => {
    const known = [...all].filter((type) => type !== 'unknown');
    return `  ${name === '__proto__' ? quoted(name) : keyText(name)}: ${known.join(' | ') || 'unknown'};`;
  });
}

export function moduleText({ classes, config, registries, known }: Contents, imports: Imports): string {
  const types = classes.listed.map(([listed, entry]) => [listed.key, { ...accessOf(listed, imports), ...entry }]);
  const source = new BeanSource(imports, known);
  const members = beanMembers(registries, source);
  const sections = [
    [
      `${HEADING} from ${config.load.map(quoted).join(', ')}. Do not edit it: run that again.`,
      '/* eslint-disable */',
      "import { generatedClasses, generatedConfig, type GeneratedClasses, type GeneratedConfig } from 'beanweave';",
      ...imports.lines(),
    ],
    helpersFor([...members, ...source.calls.keys()]),
    source.declarations(),
    ['/** What `getBean` gives for each name. */', 'export interface GeneratedBeans {', ...members, '}'],
    ["declare module 'beanweave' {", '  interface Beans extends GeneratedBeans {}', '}'],
    [
      '/** For `loadContext(file, { classes })`. */',
      `export const classes: GeneratedClasses = generatedClasses(${sourceText({ types: Object.fromEntries(types) as object, named: classes.named })});`,
    ],
    [
      '/** For `loadContext(config)`, which then needs none of the files. */',
      `export const config: GeneratedConfig = generatedConfig(${sourceText({ classes: new Code('classes'), ...config })});`,
    ],
  ];
  return `${sections
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join('\n'))
    .join('\n\n')}\n`;
}
