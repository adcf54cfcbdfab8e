// Checks what each bean is given against the types of its parameters and properties.
import type TS from 'typescript';
import { simpleName } from '../../../aop/pointcut-language/syntax.js';
import { isSubtype, isType, type Type } from '../../../aop/types/type.js';
import type { ErrorCode } from '../../../errors.js';
import type { Blueprint } from '../../../factorybean/container/contracts/blueprint.js';
import { setterOf } from '../../../factorybean/definitions/accessors.js';
import { withDeclaredTypes } from '../../../factorybean/definitions/declared-text.js';
import {
  subjectOf,
  type Argument,
  type BeanDefinition,
  type Property,
  type ValueDefinition,
} from '../../../factorybean/definitions/definition.js';
import type { Finding } from '../../../problems.js';
import { constructorsOf, parameterAt, parameterListsOf, type TypedParameter } from '../compiler/parameters.js';
import { alternativesOf, classSymbolOf, isJavaScript, writeTypeOf } from '../compiler/symbols.js';
import { textTargetOf } from '../describe/text-target.js';
import type { Probe } from '../write/probe.js';
import { fewestProblems, Fit, type GivenBean, type Misfit } from './fit.js';

export type Placed = ReadonlyMap<number, Argument>;

/** `problem` follows the bean's name. */
interface Complaint extends Misfit {
  readonly code: ErrorCode;
}

function about(label: string, misfits: readonly Misfit[]): Complaint[] {
  return misfits.map((misfit) => ({
    ...misfit,
    code: misfit.isUnknownKey ? 'BW_UNKNOWN_PROPERTY' : 'BW_TYPE_MISMATCH',
    problem: `: ${label} ${misfit.problem}`,
  }));
}

function noBeanFor({ place }: BeanDefinition, label: string, type: string): Complaint {
  const problem = ` cannot autowire ${label}. No bean is of the type '${type}'.\nDeclare one, or give the argument.`;
  return { code: 'BW_AUTOWIRE', problem, place };
}

export class WiringCheck {
  readonly problems: Finding[] = [];
  readonly warnings: Finding[] = [];

  constructor(
    private readonly blueprint: Blueprint,
    private readonly types: Probe,
  ) {}

  /** `placed` is undefined where the arguments have been reported already, or cannot be placed. */
  check(definition: BeanDefinition, placed: Placed | undefined): void {
    const instance = definition.properties.length > 0 ? this.types.ofInstance(definition) : undefined;
    const complaints = [
      ...(placed ? this.#call(definition, placed) : []),
      ...(instance ? definition.properties.flatMap((property) => this.#property(instance, property)) : []),
    ];
    for (const { code, problem, place, isUnknownKey } of complaints) {
      const finding = this.blueprint.diagnostics.finding(code, subjectOf(definition) + problem, definition, place);
      (isUnknownKey ? this.warnings : this.problems).push(finding);
    }
  }

  #fit(isGeneric: boolean): Fit {
    return new Fit(this.types.reading, (value) => this.#beanIn(value), isGeneric);
  }

  #beanIn(value: ValueDefinition): GivenBean | undefined {
    const { registry, wrappedTypes, names } = this.blueprint;
    const definition = value.kind === 'ref' || value.kind === 'bean' ? registry.definitionIn(value) : undefined;
    const isFactoryItself = value.kind === 'ref' && value.name.startsWith('&');
    const type = definition && (isFactoryItself ? this.types.ofInstance(definition) : this.types.ofBean(definition));
    if (!type) return undefined;
    const proxied = (wrappedTypes.get(definition) ?? []).filter((each) => !this.#isOwnType(definition, each));
    return {
      label: value.kind === 'ref' ? value.name : (definition.className?.text ?? definition.name),
      type,
      collection: definition.collection,
      proxied: proxied.flatMap((each) => names.namesOf(each).map(simpleName)),
    };
  }

  #isOwnType({ className }: BeanDefinition, type: Type): boolean {
    return isType(className?.type) && isSubtype(className.type, type);
  }

  #call(definition: BeanDefinition, placed: Placed): Complaint[] {
    const { reading } = this.types;
    const callee = this.types.ofCallee(definition)?.getNonNullableType();
    if (!callee) return [];
    const signatures = definition.factoryMethod ? callee.getCallSignatures() : constructorsOf(callee);
    const attempts = signatures.flatMap((signature) =>
      parameterListsOf(reading, signature).map((list) => this.#arguments(definition, placed, signature, list)),
    );
    return fewestProblems(attempts) ?? [];
  }

  #arguments(definition: BeanDefinition, placed: Placed, signature: TS.Signature, list: TypedParameter[]): Complaint[] {
    const fit = this.#fit(signature.typeParameters !== undefined);
    const labelOf = (position: number): string => {
      const name = parameterAt(list, position)?.name;
      return name === undefined ? `parameter ${position + 1}` : `the parameter '${name}'`;
    };
    const given = [...placed].flatMap(([position, { value, name, place }]): Complaint[] => {
      const parameter = parameterAt(list, position);
      if (value.kind === 'typed')
        return parameter && !this.#mayBeFound(definition, value, parameter.type, fit)
          ? [noBeanFor(definition, labelOf(position), fit.show(parameter.type))]
          : [];
      // Where the function is only known at run time, the rehearsal has not matched the names.
      if (name !== undefined && parameter?.name !== name && list.some((each) => each.name === name)) return [];
      if (parameter)
        return about(labelOf(position), fit.misfits(this.#converted(value, parameter.type), parameter.type));
      const problem = ` gives argument ${position + 1}, which has no parameter.`;
      return [{ code: 'BW_CONSTRUCTOR_ARGUMENTS', problem, place }];
    });
    // In JavaScript, nothing says that a parameter is required.
    if (isJavaScript(signature.declaration)) return given.filter(({ code }) => code !== 'BW_CONSTRUCTOR_ARGUMENTS');
    const missing = list.flatMap((parameter, position): Complaint[] => {
      if (placed.has(position) || !this.#isRequired(parameter)) return [];
      const callee = definition.factoryMethod?.text ?? definition.className!.text;
      const problem =
        ` gives nothing for ${labelOf(position)} of '${callee}', which needs '${fit.show(parameter.type)}'.\n` +
        "Add it to the bean's arguments, or have it autowired.";
      return [{ code: 'BW_CONSTRUCTOR_ARGUMENTS', problem, place: definition.place }];
    });
    return [...given, ...missing];
  }

  /** The rehearsal has to allow that any factory might make the bean. The types show that none does. */
  #mayBeFound(receiver: BeanDefinition, wanted: ValueDefinition & { kind: 'typed' }, type: TS.Type, fit: Fit): boolean {
    if (wanted.optional || wanted.type === Object) return true;
    const others = [...this.blueprint.registry.definitions()].filter((each) => each !== receiver && !each.abstract);
    const isOfClass = (each: BeanDefinition): boolean => this.#isOwnType(each, wanted.type);
    const fits = ({ name, place }: BeanDefinition): boolean =>
      fit.misfits({ kind: 'ref', name, place }, type).length === 0;
    // A factory may make a subclass of what it declares.
    const mayBeNarrower = (each: BeanDefinition): boolean => {
      const declared = each.factoryMethod && this.types.ofBean(each);
      const { reading } = this.types;
      const isClass = declared !== undefined && classSymbolOf(reading, declared) !== undefined;
      return isClass && reading.checker.isTypeAssignableTo(type, declared);
    };
    return others.some(isOfClass) || others.some(fits) || others.some(mayBeNarrower);
  }

  #isRequired({ optional, rest, type }: TypedParameter): boolean {
    const { reading } = this.types;
    const { Undefined, Void } = reading.ts.TypeFlags;
    return !optional && !rest && !alternativesOf(reading, type).some(({ flags }) => flags & (Undefined | Void));
  }

  /** Text that does not convert has been reported by the rehearsal, wherever that knows the type. */
  #converted(value: ValueDefinition, type: TS.Type): ValueDefinition {
    const target = textTargetOf(this.types.reading, [type]);
    return withDeclaredTypes(value, target, this.blueprint.registry, () => {});
  }

  #property(instance: TS.Type, { name, value }: Property): Complaint[] {
    const { reading } = this.types;
    const { checker } = reading;
    const label = `the property '${name}'`;
    const setter = checker.getPropertyOfType(instance, setterOf(name));
    const signatures = setter ? checker.getTypeOfSymbol(setter).getNonNullableType().getCallSignatures() : [];
    const attempts = signatures.flatMap((signature) => {
      const type = parameterListsOf(reading, signature)[0]?.[0]?.type;
      const fit = this.#fit(signature.typeParameters !== undefined);
      return type ? [about(label, fit.misfits(this.#converted(value, type), type))] : [];
    });
    if (attempts.length > 0) return fewestProblems(attempts)!;
    const type = this.#typeAlong(instance, name.split('.'));
    return type ? about(label, this.#fit(false).misfits(this.#converted(value, type), type)) : [];
  }

  #typeAlong(start: TS.Type, steps: readonly string[]): TS.Type | undefined {
    const { reading } = this.types;
    let type = start;
    for (const step of steps) {
      const member = reading.checker.getPropertyOfType(type.getNonNullableType(), step);
      // A field of JavaScript's only shows what it starts as.
      if (!member || isJavaScript(member.valueDeclaration)) return undefined;
      type = writeTypeOf(reading, member);
    }
    return type;
  }
}
