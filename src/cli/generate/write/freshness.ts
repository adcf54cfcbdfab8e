// The part of the module that stops compiling when a constructor or a factory takes other types than it did.
// Each line of it is compiled here first, so that it cannot fail on the sources that it was made from.
import { resolve } from 'node:path';
import type TS from 'typescript';
import { builtInOf } from '../../../factorybean/definitions/built-in.js';
import type { BeanDefinition } from '../../../factorybean/definitions/definition.js';
import type { Registry } from '../../../factorybean/definitions/registry.js';
import { BeanTypes, helpersFor } from '../../bean-types.js';
import { keyText, WIDTH } from '../../source-text.js';
import { isInstalled } from '../compiler/packages.js';
import { constructorsOf } from '../compiler/parameters.js';
import { isJavaScript } from '../compiler/symbols.js';
import type { Sources } from '../stand-ins/sources.js';
import { BeanSource, type Knowledge } from './bean-source.js';
import { Imports } from './imports.js';
import { ParameterTypes, UNNAMED } from './parameter-types.js';
import { brokenStatements, type Probe, type Subjects } from './probe.js';

interface Parameter {
  /** As in `options?` or `...more`. */
  readonly head: string;
  readonly type: string;
  /** It has a default, but is not among the last. */
  readonly takesUndefined: boolean;
}

/** The constructor or the factory of a definition, with its parameters. */
export interface Check {
  readonly definition: BeanDefinition;
  readonly registry: Registry;
  readonly parameters: readonly Parameter[];
}

const TAKES = [
  'type Given<F> = F extends abstract new (...args: infer A) => any ? A : F extends (...args: infer A) => any ? A : never;',
  'type Takes<Now, Then> = [Given<Now>, Given<Then>] extends [Given<Then>, Given<Now>]',
  '  ? true',
  `  : "takes other parameters now: run 'beanweave generate' again";`,
];

function parametersOf({ reading }: Probe, types: ParameterTypes, signature: TS.Signature): Parameter[] | undefined {
  const { ts, checker } = reading;
  const nodes = signature.parameters.map(({ valueDeclaration }) => valueDeclaration);
  if (isJavaScript(signature.declaration) || !nodes.every((node) => node && ts.isParameter(node))) return undefined;
  return (nodes as TS.ParameterDeclaration[]).map((node, at) => {
    const name = ts.isIdentifier(node.name) ? node.name.text : `_${at}`;
    const isOptional = checker.isOptionalParameter(node);
    const head = node.dotDotDotToken ? `...${name}` : name + (isOptional ? '?' : '');
    return { head, type: types.textOf(node), takesUndefined: !isOptional && node.initializer !== undefined };
  });
}

/** A package's overloads would be checked only in part, and its generic types cost the user's compiler much. */
function isWorthChecking({ reading }: Probe, signatures: readonly TS.Signature[]): boolean {
  const [first, second] = signatures;
  const file = first?.declaration?.getSourceFile();
  if (!first || !file) return first !== undefined;
  if (reading.program.isSourceFileDefaultLibrary(file)) return false;
  return !isInstalled(resolve(file.fileName)) || (!second && !first.typeParameters);
}

/** One for each function, however many beans it makes. Of several overloads, a type shows the last. */
function checksOf(sources: Sources, subjects: Subjects, probe: Probe): Check[] {
  const types = new ParameterTypes(sources.project, probe.reading);
  const seen = new Set<TS.Type>();
  return [...subjects].flatMap(([definition, registry]) => {
    const isCalled = !definition.exported && !definition.collection && !builtInOf(definition);
    const callee = isCalled ? probe.ofCallee(definition) : undefined;
    if (!callee || seen.has(callee)) return [];
    seen.add(callee);
    const signatures = definition.factoryMethod ? callee.getCallSignatures() : constructorsOf(callee);
    const parameters = isWorthChecking(probe, signatures) ? parametersOf(probe, types, signatures.at(-1)!) : undefined;
    return parameters ? { definition, registry, parameters } : [];
  });
}

function parameterText({ head, type, takesUndefined }: Parameter): string {
  return `${head}: ${takesUndefined && type !== UNNAMED ? `(${type}) | undefined` : type}`;
}

function onOneLine(text: string): string {
  return text.replace(/\n\s*/g, ' ');
}

function takesText(check: Check, source: BeanSource, room: number): string {
  const { definition, registry } = check;
  const callee = new BeanTypes(registry, source).ofCallee(definition);
  const opening = `Takes<${callee}, (`;
  const parameters = check.parameters.map(parameterText);
  const line = `${opening}${onOneLine(parameters.join(', '))}) => void>`;
  if (line.length <= room) return line;
  const lines = parameters.map((text) => (onOneLine(text).length < WIDTH - 5 ? onOneLine(text) : text));
  return `${opening}\n${lines.join(',\n').replace(/^/gm, '    ')}\n  ) => void>`;
}

/** The check with the types of only some parameters. */
function keeping(check: Check, isKept: (position: number) => boolean): Check {
  return { ...check, parameters: check.parameters.map((each, at) => (isKept(at) ? each : { ...each, type: UNNAMED })) };
}

function failingAmong(checks: readonly Check[], sources: Sources, known: Knowledge): Set<Check> {
  if (checks.length === 0) return new Set();
  const imports = new Imports(sources);
  const source = new BeanSource(imports, known);
  const trials = checks.map((check, at) => `export type $${at} = $Holds<${takesText(check, source, 0)}>;`);
  const helpers = [...helpersFor([...trials, ...source.calls.keys()]), ...TAKES, 'type $Holds<T extends true> = T;'];
  const reading = sources.project.read(
    [...imports.lines(), ...helpers, ...source.declarations(), ...trials].join('\n'),
  );
  const broken = new Set(brokenStatements(sources.project, reading));
  const statements = reading.probe.statements.slice(-checks.length);
  return new Set(checks.filter((_, at) => broken.has(statements[at]!)));
}

/** A parameter whose type does not come out the same in the module is only counted. */
export function settleChecks(sources: Sources, known: Knowledge, subjects: Subjects, probe: Probe): Check[] {
  const checks = checksOf(sources, subjects, probe);
  const failing = failingAmong(checks, sources, known);
  const parts = new Map(
    Array.from(failing, (check) => {
      const typed = check.parameters.map((_, position) => keeping(check, (at) => at === position));
      return [check, { counted: keeping(check, () => false), typed }];
    }),
  );
  const allParts = [...parts.values()].flatMap(({ counted, typed }) => [counted, ...typed]);
  const failingParts = failingAmong(allParts, sources, known);
  return checks.flatMap((check) => {
    const { counted, typed } = parts.get(check) ?? {};
    if (!counted || !typed) return check;
    return failingParts.has(counted) ? [] : keeping(check, (at) => !failingParts.has(typed[at]!));
  });
}

export function freshnessLines(checks: readonly Check[], source: BeanSource): string[] {
  if (checks.length === 0) return [];
  const keys = new Set<string>();
  const members = checks.map((check) => {
    const { className, factoryMethod } = check.definition;
    const name = factoryMethod?.text ?? className!.text.replace(/^.*[#/]/, '');
    let key = name;
    for (let count = 2; keys.has(key); count++) key = `${name}$${count}`;
    keys.add(key);
    return `  ${keyText(key)}: ${takesText(check, source, WIDTH - key.length - 7)};`;
  });
  return [
    ...TAKES,
    '',
    "/** The parameters that this module describes. If this does not compile, run 'beanweave generate' again. */",
    'export interface GeneratedFrom {',
    '  [constructorOrFactory: string]: true;',
    ...members,
    '}',
  ];
}
