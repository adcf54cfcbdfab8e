// A package's methods would fill the module, so most have only their names there. The names keep what any advice
// needs: which interface has a method, and whether it returns a promise.
import type TS from 'typescript';
import { isLeftOut } from '../../../aop/types/descriptions.js';
import type { Site } from '../../../aop/types/site.js';
import type { OtherMethods } from '../../../config/generated/format.js';
import type { Rehearsal } from '../../../factorybean/inspection/rehearsal/rehearsal.js';
import { foreseenSites } from '../../../factorybean/inspection/rehearsal/unmatched.js';
import { isIdentifier } from '../../source-text.js';
import type { Reading } from '../compiler/project.js';
import { declarationOf, hasModifier, isOptional } from '../compiler/symbols.js';

// Nobody reads them, so their lines may be longer than others.
const LINE = 180;

/** The packages of a workspace count as the project's own. */
function isOfPackage({ declarations = [] }: TS.Symbol): boolean {
  return declarations.every((node) => node.getSourceFile().fileName.includes('/node_modules/'));
}

export function isLeavable(reading: Reading, member: TS.Symbol): boolean {
  const isPlain = !isOptional(reading, member) && !hasModifier(reading, member, reading.ts.ModifierFlags.Abstract);
  return isPlain && isIdentifier(member.name) && member.declarations !== undefined && isOfPackage(member);
}

function linesOf(members: readonly TS.Symbol[]): string[] | undefined {
  const lines: string[] = [];
  for (const { name } of members) {
    const fits = lines.length > 0 && lines.at(-1)!.length + name.length < LINE;
    lines.push(fits ? `${lines.pop()} ${name}` : name);
  }
  return lines.length > 0 ? lines : undefined;
}

/** Methods that one declaration writes with the same results have the same, and the checker need be asked only once. */
function writtenResultsOf({ declarations = [], name }: TS.Symbol): string {
  const results = declarations.map((node) => {
    const { type, typeParameters } = node as Partial<TS.SignatureDeclaration>;
    const result = type && !typeParameters ? type.getText() : `${name}()`;
    return `${node.getSourceFile().fileName} ${node.parent.pos} ${node.kind} ${result}`;
  });
  return [...new Set(results)].join('\n');
}

/** By the declaration of a package's type, which a watcher keeps from round to round until the package changes. */
const promisingByOwner = new WeakMap<TS.Node, Map<string, boolean>>();

export function otherMethodsOf(
  owner: TS.Symbol,
  members: readonly TS.Symbol[],
  returnsPromise: (member: TS.Symbol) => boolean,
): OtherMethods | undefined {
  if (members.length === 0) return undefined;
  const known = promisingByOwner.get(declarationOf(owner)!) ?? new Map<string, boolean>();
  if (isOfPackage(owner)) promisingByOwner.set(declarationOf(owner)!, known);
  const isPromising = (member: TS.Symbol): boolean => {
    const results = writtenResultsOf(member);
    if (!known.has(results)) known.set(results, returnsPromise(member));
    return known.get(results)!;
  };
  const promising = new Set(members.filter(isPromising));
  return { async: linesOf([...promising]), plain: linesOf(members.filter((member) => !promising.has(member))) };
}

/** The names of the methods that a pointcut cannot be sure of without their types. */
export function methodsLackingTypes(rehearsal: Rehearsal): string[] {
  const pointcuts = rehearsal.container.diagnostics.pointcuts();
  if (pointcuts.length === 0) return [];
  const needsTypes = (site: Site): boolean =>
    pointcuts
      .map((pointcut) => pointcut.match(site))
      .some((match) => match.widened || typeof match.verdict === 'function');
  return foreseenSites(rehearsal)
    .filter((site) => isLeftOut(site.method.signature) && needsTypes(site))
    .map(({ method }) => method.name);
}
