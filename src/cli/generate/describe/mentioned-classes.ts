// A feature's setting may name a class only in text, and a minifier renames the class unless the module lists it.
import type TS from 'typescript';
import type { BeanDefinition } from '../../../factorybean/definitions/definition.js';
import { eachValue } from '../../../factorybean/definitions/references.js';
import { FEATURES } from '../../../features.js';
import { original } from '../compiler/symbols.js';
import type { Sources } from '../stand-ins/sources.js';
import { importsGenerated } from './type-table.js';

function namesMentioned(definitions: readonly BeanDefinition[]): Set<string> {
  const names = new Set<string>();
  for (const definition of definitions.filter(({ className }) => className?.builtIn)) {
    eachValue(definition, (value) => {
      if (value.kind !== 'text') return;
      for (const name of FEATURES.all.flatMap((feature) => feature.classesMentionedIn?.(value.text) ?? []))
        names.add(name);
    });
  }
  return names;
}

/** The classes that the project's sources export under a name that such a setting has. */
export function mentionedClasses(sources: Sources, definitions: readonly BeanDefinition[]): TS.Symbol[] {
  const names = namesMentioned(definitions);
  if (names.size === 0) return [];
  const { reading } = sources;
  const { ts, program, checker } = reading;
  const files = program.getSourceFiles().filter((file) => !file.isDeclarationFile && !importsGenerated(sources, file));
  return files
    .flatMap((file) => checker.getSymbolAtLocation(file) ?? [])
    .flatMap((module) => checker.getExportsOfModule(module))
    .map((exported) => original(reading, exported))
    .filter(({ valueDeclaration: node }) => node && ts.isClassDeclaration(node) && names.has(node.name?.text ?? ''));
}
