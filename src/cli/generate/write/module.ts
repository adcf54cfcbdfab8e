// Puts the generated module together.
import { simpleName } from '../../../aop/pointcut-language/syntax.js';
import { FORMAT_VERSION, type ConfigData } from '../../../config/generated/format.js';
import type { Registry } from '../../../factorybean/definitions/registry.js';
import { BeanTypes, helpersFor } from '../../bean-types.js';
import { headingFor } from '../../generated-heading.js';
import { Code, keyText, quoted, sourceText } from '../../source-text.js';
import type { Classes } from '../describe/classes-data.js';
import type { Listed } from '../describe/listed.js';
import { BeanSource, type Knowledge } from './bean-source.js';
import { freshnessLines, type Check } from './freshness.js';
import { memberOf, type Imports } from './imports.js';
import { SharedTargets } from './shared-targets.js';

export interface Contents {
  readonly classes: Classes;
  readonly config: Omit<ConfigData, 'classes'>;
  /** A registry for each variant. */
  readonly registries: readonly Registry[];
  readonly known: Knowledge;
  readonly checks: readonly Check[];
}

/** Where the entries of `types` stand. */
const TYPE_INDENT = '    ';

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

export function moduleText({ classes, config, registries, known, checks }: Contents, imports: Imports): string {
  const shared = new SharedTargets(
    classes.listed.map(([, entry]) => entry),
    imports,
  );
  const types = classes.listed.map(([listed, entry]) => {
    const text = sourceText(
      { ...accessOf(listed, imports), ...shared.in(entry) },
      true,
      TYPE_INDENT,
      TYPE_INDENT.length + listed.key.length + 4,
    );
    return [listed.key, new Code(text)];
  });
  const source = new BeanSource(imports, known);
  const members = beanMembers(registries, source);
  const freshness = freshnessLines(checks, source);
  const sections = [
    [
      headingFor(config.load),
      '/* eslint-disable */',
      "import { generatedClasses, generatedConfig, type GeneratedClasses, type GeneratedConfig } from 'beanweave';",
      ...imports.lines(),
    ],
    helpersFor([...members, ...freshness, ...source.calls.keys()]),
    source.declarations(),
    ['/** What `getBean` gives for each name. */', 'export interface GeneratedBeans {', ...members, '}'],
    ["declare module 'beanweave' {", '  interface Beans extends GeneratedBeans {}', '}'],
    freshness,
    shared.declarations,
    [
      '/** For `loadContext(file, { classes })`. */',
      `export const classes: GeneratedClasses = generatedClasses(${sourceText({ version: FORMAT_VERSION, types: Object.fromEntries(types) as object, named: classes.named })});`,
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
