// Has the checker compile the types of the beans. That gives the types to check the wiring by, and shows which way of
// writing each one compiles.
import type TS from 'typescript';
import type { BeanDefinition } from '../../../factorybean/definitions/definition.js';
import type { Registry } from '../../../factorybean/definitions/registry.js';
import { BeanTypes, helpersFor } from '../../bean-types.js';
import { parameterListsOf } from '../compiler/parameters.js';
import type { Project, Reading } from '../compiler/project.js';
import type { Sources } from '../stand-ins/sources.js';
import { BeanSource, FORMS, type Form, type Knowledge } from './bean-source.js';
import { Imports } from './imports.js';

type Question = 'ofBean' | 'ofInstance' | 'ofCallee';
const QUESTIONS: readonly Question[] = ['ofCallee', 'ofInstance', 'ofBean'];

/** The definitions to be typed, each with the registry of its variant. */
export type Subjects = ReadonlyMap<BeanDefinition, Registry>;

function dependsOnArguments(reading: Reading, definition: BeanDefinition, callee: TS.Type | undefined): boolean {
  if (!callee || (!definition.factoryMethod && callee.getConstructSignatures().length > 0)) return false;
  const signatures = callee.getCallSignatures();
  const hasWays = (signature: TS.Signature): boolean => parameterListsOf(reading, signature).length > 1;
  return signatures.length > 1 || signatures.some((each) => each.typeParameters !== undefined || hasWays(each));
}

/** The type of a module's or a class's factory, which the sources show without a probe. */
function staticFactoryOf(
  { reading, standIns }: Sources,
  { className, factoryMethod, factoryBean }: BeanDefinition,
): TS.Type | undefined {
  const holder = factoryBean ? undefined : standIns.originals.get(className?.type)?.type;
  const member = factoryMethod && holder?.getProperty(factoryMethod.text);
  return member && reading.checker.getTypeOfSymbol(member);
}

/** The statements of a probe that do not compile. */
export function brokenStatements({ options }: Project, { program, probe }: Reading): TS.Statement[] {
  const declares = options.declaration === true || options.composite === true;
  const errors = [
    ...program.getSemanticDiagnostics(probe),
    ...(declares ? program.getDeclarationDiagnostics(probe) : []),
  ];
  return probe.statements.filter(({ pos, end }) => errors.some(({ start = 0 }) => pos <= start && start < end));
}

/** The checker's types for the beans. Each is undefined where it is not known. */
export class Probe {
  readonly reading: Reading;
  readonly #texts = new Map<BeanDefinition, Partial<Record<Question, string>>>();
  readonly #aliases = new Map<string, TS.TypeAliasDeclaration>();
  /** The types and the functions of calls that do not compile. */
  readonly #broken = new Set<string>();

  constructor(sources: Sources, known: Knowledge, subjects: Subjects) {
    const { project } = sources;
    const imports = new Imports(sources);
    const source = new BeanSource(imports, known);
    for (const [definition, registry] of subjects) {
      const types = new BeanTypes(registry, source);
      this.#texts.set(definition, Object.fromEntries(QUESTIONS.map((each) => [each, types[each](definition)])));
    }
    const texts = [...new Set([...this.#texts.values()].flatMap((each) => Object.values(each)))].filter(Boolean);
    const aliases = texts.map((text, at) => `export type $${at} = ${text};`);
    const helpers = helpersFor([...texts, ...source.calls.keys()]);
    this.reading = project.read([...imports.lines(), ...helpers, ...source.declarations(), ...aliases].join('\n'));
    const statements = this.reading.probe.statements.slice(-texts.length || Infinity);
    texts.forEach((text, at) => this.#aliases.set(text, statements[at] as TS.TypeAliasDeclaration));
    this.#findBroken(project);
  }

  ofBean(definition: BeanDefinition): TS.Type | undefined {
    return this.#answer(definition, 'ofBean');
  }

  ofInstance(definition: BeanDefinition): TS.Type | undefined {
    return this.#answer(definition, 'ofInstance');
  }

  ofCallee(definition: BeanDefinition): TS.Type | undefined {
    return this.#answer(definition, 'ofCallee');
  }

  /** The form to try after `form`, if that will not do. */
  nextForm(definition: BeanDefinition, form: Form): Form | undefined {
    const { ofInstance = '', ofBean = '' } = this.#texts.get(definition)!;
    if (form === 'declared' && dependsOnArguments(this.reading, definition, this.ofCallee(definition)))
      return 'exact call';
    if (form.endsWith(' call') && form !== 'no call') {
      const holder = /^Result<typeof ([\w$]+)>$/.exec(ofInstance)?.[1];
      return holder === undefined || this.#broken.has(holder) ? FORMS[FORMS.indexOf(form) + 1] : undefined;
    }
    return form !== 'unknown' && (this.#broken.has(ofInstance) || this.#broken.has(ofBean)) ? 'unknown' : undefined;
  }

  #answer(definition: BeanDefinition, question: Question): TS.Type | undefined {
    const text = this.#texts.get(definition)?.[question];
    if (text === undefined || text === 'unknown' || this.#broken.has(text)) return undefined;
    return this.reading.checker.getTypeFromTypeNode(this.#aliases.get(text)!.type);
  }

  #findBroken(project: Project): void {
    const { ts } = this.reading;
    for (const statement of brokenStatements(project, this.reading)) {
      if (ts.isTypeAliasDeclaration(statement)) this.#broken.add(statement.type.getText());
      else if (ts.isVariableStatement(statement))
        this.#broken.add(statement.declarationList.declarations[0]!.name.getText());
    }
  }
}

/** Goes round until each bean has a form that compiles, and leaves those in `forms`. */
export function settleForms(
  sources: Sources,
  known: Knowledge & { readonly forms: Map<BeanDefinition, Form> },
  subjects: Subjects,
): Probe {
  // Each round costs a new checker, and this spares most projects one.
  for (const definition of subjects.keys()) {
    if (dependsOnArguments(sources.reading, definition, staticFactoryOf(sources, definition)))
      known.forms.set(definition, 'exact call');
  }
  for (;;) {
    const probe = new Probe(sources, known, subjects);
    const changes = [...subjects.keys()].flatMap((definition) => {
      const next = probe.nextForm(definition, known.forms.get(definition) ?? 'declared');
      return next ? [{ definition, next }] : [];
    });
    // A type may fail only because the factory that it comes from has not had its call yet.
    const calls = changes.filter(({ next }) => next !== 'unknown');
    if (changes.length === 0) return probe;
    for (const { definition, next } of calls.length > 0 ? calls : changes) known.forms.set(definition, next);
  }
}
