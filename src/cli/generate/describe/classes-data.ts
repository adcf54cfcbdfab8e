// From what the loader found to the data of `classes`.
import { dirname, relative, sep } from 'node:path';
import { isAnnotationType } from '../../../aop/types/annotations.js';
import { isObject, isType } from '../../../aop/types/type.js';
import type { ClassOrigin } from '../../../config/classes/class-loader.js';
import { nameKey, type Scanned } from '../../../config/generated/names.js';
import { twinNamesOf } from '../../../config/classes/twins.js';
import type { PlacedDocument } from '../../../config/document/positions.js';
import { FORMAT_VERSION, type ClassesData, type TypeEntry } from '../../../config/generated/format.js';
import type { Draft } from '../../../config/loading/load-blueprint.js';
import type { BeanDefinition } from '../../../factorybean/definitions/definition.js';
import { withInnerBeans } from '../../../factorybean/definitions/references.js';
import type { Place } from '../../../problems.js';
import type { Sources } from '../stand-ins/sources.js';
import { EntryWriter, type Used } from './entries.js';
import type { Listed } from './listed.js';
import { mentionedClasses } from './mentioned-classes.js';
import { TypeTable } from './type-table.js';

export interface Classes {
  /** Each with its entry, which says nothing yet of where its value comes from. */
  readonly listed: readonly (readonly [Listed, TypeEntry])[];
  readonly named: ClassesData['named'];
}

/** One load of the configuration, with the documents that it has read. */
interface Run extends Draft {
  readonly files: { readonly documents: ReadonlyMap<string, PlacedDocument> };
}

interface FileNames {
  classes?: Record<string, string>;
  scans?: Record<string, Scanned[]>;
}

/** The loader gives each name its twins again. */
function otherNamesOf({ key, names }: Listed): string[] | undefined {
  const known = new Set([key, ...twinNamesOf(key)]);
  const others: string[] = [];
  for (const name of names) {
    if (!known.has(name)) others.push(name);
    for (const each of [name, ...twinNamesOf(name)]) known.add(each);
  }
  return others.length > 0 ? others : undefined;
}

function addNamed(table: TypeTable, { loader }: Draft, value: unknown, origin: ClassOrigin): Listed {
  const isNameable = isType(value) || isAnnotationType(value);
  const names = isNameable ? loader.names.namesOf(value) : [];
  const text = loader.resolved.find(({ found }) => found === value)?.name.text ?? origin.exportName;
  const path = origin.exportName.split('.').filter(Boolean);
  return table.addNamed(value, names.length > 0 ? names : [text], { module: origin.module, path });
}

function definitionsIn(drafts: readonly Draft[]): BeanDefinition[] {
  return drafts.flatMap(({ blueprint: { registry } }) =>
    [...registry.definitions()].flatMap((each) => withInnerBeans(each, registry)),
  );
}

function wordsIn(node: unknown): string[] {
  if (isObject(node)) return Object.values(node).flatMap(wordsIn);
  return typeof node === 'string' ? [node] : [];
}

function usedIn(runs: readonly Run[], definitions: readonly BeanDefinition[], matched: Iterable<string>): Used {
  const documents = runs.flatMap(({ files }) => [...files.documents.values()]);
  return {
    methods: new Set([...matched, ...documents.flatMap(({ document }) => wordsIn(document))]),
    factoryMethods: new Set(definitions.flatMap(({ factoryMethod }) => factoryMethod?.text ?? [])),
    properties: new Set(definitions.flatMap(({ properties }) => properties.map(({ name }) => name.split('.')[0]!))),
    constructed: new Set(
      definitions.filter(({ factoryMethod }) => !factoryMethod).map(({ className }) => className?.type),
    ),
  };
}

/** `matched` are the names of the packages' methods whose types a pointcut needs. */
export function describeClasses(
  sources: Sources,
  drafts: readonly Run[],
  firstFile: string,
  classPath: readonly string[],
  matched: Iterable<string>,
): Classes {
  const packageRoots = new Set(drafts.flatMap(({ loader }) => loader.packageRoots.all()));
  const table = new TypeTable(sources, classPath, [...packageRoots]);
  const named: Record<string, FileNames> = {};
  const namesIn = ({ file }: Place): FileNames =>
    (named[relative(dirname(firstFile), file.path).replaceAll(sep, '/')] ??= {});
  for (const draft of drafts) {
    const { origins, resolved, scanned } = draft.loader;
    const keys = new Map(
      Array.from(origins, ([value, { module, exportName }]) => {
        const origin = { module: sources.project.moduleToRead(module), exportName };
        return [value, addNamed(table, draft, value, origin).key];
      }),
    );
    for (const { name, factoryMethod, found } of resolved) {
      const key = keys.get(found);
      const text = nameKey(name.text, factoryMethod);
      if (key !== undefined && key !== text && name.place) (namesIn(name.place).classes ??= {})[text] = key;
    }
    for (const { base, classes } of scanned) {
      const entries = [...classes].flatMap(([type, name]): Scanned[] => {
        const key = keys.get(type);
        return key === undefined ? [] : [key === name ? key : [key, name]];
      });
      (namesIn(base.place!).scans ??= {})[base.text] = entries;
    }
  }
  const definitions = definitionsIn(drafts);
  for (const symbol of mentionedClasses(sources, definitions)) table.addMentioned(symbol, false);
  const entries = new EntryWriter(sources, table, usedIn(drafts, definitions, matched)).describeAll();
  // The loader also names the class of an exported instance.
  for (const { names, value } of table.byKey.values()) {
    if (!isType(value)) continue;
    for (const { loader } of drafts)
      for (const name of loader.names.namesOf(value)) if (name.includes('.')) names.add(name);
  }
  const listed = Array.from(table.byKey.values(), (each) => {
    return [each, { names: otherNamesOf(each), ...entries.get(each.key) }] as const;
  });
  return { listed, named };
}

/** What the module would give, with the stand-ins in it. Those have no code to be checked against. */
export function withStandIns({ listed, named }: Classes): ClassesData {
  const types = listed.map(
    ([{ key, access, value }, entry]) => [key, { ...(access && { value }), ...entry, fromSource: undefined }] as const,
  );
  return { version: FORMAT_VERSION, types: Object.fromEntries(types), named };
}
