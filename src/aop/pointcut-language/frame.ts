import { BeanweaveError, type ErrorCode } from '../../errors.js';
import { closest, quoteAll } from '../../suggest.js';
import { isAnnotationType } from '../types/annotations.js';
import type { Binding, Site } from '../types/site.js';
import type { Class, TypeReference } from '../types/type.js';
import { resolveName, resolveReference, suggestType } from './resolve-type.js';
import type { Argument } from './syntax.js';
import type { TypeScope } from './type-scope.js';
import type { ValueType } from './value-type.js';

/** What a designator's argument stands for, once it has been followed out through any named pointcuts. */
export interface Slot {
  /** The parameters that it passes through, innermost first. */
  readonly names: readonly string[];
  /** The value must have all of them. */
  readonly types: readonly ValueType[];
  /** The advice's parameter that receives the value, if one does. */
  readonly receiver?: string | undefined;
}

export interface FrameParameter {
  readonly name: string;
  readonly type?: TypeReference | undefined;
  /** What the reference passed for it. Undefined for a parameter of the advice. */
  readonly passed?: Slot;
}

/** Gives one of the advice's parameters its value. */
export interface Binder {
  readonly receiver: string;
  readonly bindingAt: (site: Site) => Binding;
  /** Set where the value is an annotation of the method or of a class. */
  readonly designator: '@annotation' | '@within' | '@target' | undefined;
}

/** What the frames of one expression gather together. */
export interface Findings {
  readonly binders: Binder[];
  readonly warnings: Set<string>;
  readonly unknownClasses: Set<string>;
  /** Of the expression with its named pointcuts written out. */
  length: number;
}

export interface Source {
  readonly text: string;
  readonly scope: TypeScope;
  /** Where unqualified named pointcuts are looked up. */
  readonly aspect: Class | undefined;
  readonly parameters: readonly FrameParameter[];
  /** Set for a named pointcut. */
  readonly reference?: { readonly label: string; readonly identity: object; readonly from: Frame };
}

/** One expression while it is compiled: the advice's own, or that of a named pointcut which it reaches. */
export class Frame {
  readonly scope: TypeScope;
  readonly bound = new Set<string>();

  constructor(
    readonly source: Source,
    readonly findings: Findings,
  ) {
    this.scope = source.scope;
  }

  /** Reads an argument as a parameter's name, which it binds, or else as a type's. */
  slotFor(argument: Argument, mayBind: boolean, suggest = suggestType): Slot {
    if (argument === '*') return { names: [], types: [] };
    const parameter = this.source.parameters.find(({ name }) => name === argument);
    if (!parameter)
      return { names: [], types: [resolveName(argument, this.scope) ?? this.#refuseName(argument, suggest)] };
    if (!mayBind) this.refuseUncertainBinding(argument);
    if (this.bound.has(argument)) this.refuse('BW_ADVICE_BINDING', `The parameter '${argument}' is bound twice`);
    this.bound.add(argument);
    const { type, passed = { names: [], types: [], receiver: argument } } = parameter;
    const own = type === undefined ? [] : [this.#typeOfParameter(argument, type)];
    return { names: [argument, ...passed.names], types: [...own, ...passed.types], receiver: passed.receiver };
  }

  bind({ receiver }: Slot, bindingAt: Binder['bindingAt'], designator?: Binder['designator']): void {
    if (receiver !== undefined) this.findings.binders.push({ receiver, bindingAt, designator });
  }

  refuseUncertainBinding(parameter: string): never {
    const isAnnotation = this.findings.binders.some((each) => each.receiver === parameter && each.designator);
    const otherwise = isAnnotation ? ", or on every side of the '||', as in @annotation(x) || @within(x)" : '';
    const hint = `\nIt would have no value on some calls. Bind it in a clause that is joined by '&&'${otherwise}.`;
    return this.refuse('BW_ADVICE_BINDING', `The parameter '${parameter}' is bound under '!' or '||'`, hint);
  }

  /** The types that a slot holds a value to. `Object` holds it to nothing. */
  valueTypesOf({ types }: Slot): ValueType[] {
    const annotation = types.find(isAnnotationType);
    if (annotation) {
      const problem = `'${annotation.annotationName}' is an annotation, but stands for the type of a value`;
      this.refuse(
        'BW_POINTCUT_REFERENCE',
        problem,
        "\nAnnotations go with '@annotation', '@within', '@target' and '@args'.",
      );
    }
    return types.filter((type) => type !== Object);
  }

  warn(problem: string, hint: string): void {
    this.findings.warnings.add(this.#describe(problem, hint));
  }

  /** A hint starts with its own line break, as those of `didYouMean` do. */
  refuse(code: ErrorCode, problem: string, hint = ''): never {
    throw new BeanweaveError(code, this.#describe(problem, hint));
  }

  warnOfClass(name: string, suggest: typeof suggestType): void {
    const problem = `Nothing is named '${name}', so that matches no method`;
    this.findings.unknownClasses.add(this.#describe(problem, suggest(name, this.scope)));
  }

  refuseAsAnnotation(name: string): never {
    const hint = '\nAnnotations are made with defineAnnotation().';
    return this.refuse('BW_POINTCUT_REFERENCE', `'${name}' is not an annotation`, hint);
  }

  #describe(problem: string, hint: string): string {
    const { text, reference } = this.source;
    if (!reference) return `${problem}, in this pointcut:\n${text}${hint}`;
    let root = reference.from;
    while (root.source.reference) root = root.source.reference.from;
    return `${problem}, in the named pointcut '${reference.label}':\n${text}\nIt is reached from:\n${root.source.text}${hint}`;
  }

  #typeOfParameter(name: string, type: TypeReference): ValueType {
    const resolved = resolveReference(type, this.scope);
    if (resolved) return resolved;
    const problem = `The parameter '${name}' has the unknown type '${type as string}'`;
    return this.refuse('BW_POINTCUT_REFERENCE', problem, suggestType(type as string, this.scope));
  }

  #refuseName(name: string, suggest: typeof suggestType): never {
    if (name.includes('.') || name.endsWith('[]')) {
      this.refuse('BW_POINTCUT_REFERENCE', `No type or annotation is named '${name}'`, suggest(name, this.scope));
    }
    const names = this.source.parameters.map((parameter) => parameter.name);
    const near = closest(name, [...names, 'string', 'number', 'boolean', 'Object']);
    const listed = names.length > 0 ? `It can bind ${quoteAll(names)}.` : 'There are no parameters for it to bind.';
    const hint = near ? `Did you mean '${near}'?` : listed;
    return this.refuse('BW_ADVICE_BINDING', `'${name}' is neither a parameter nor a type`, `\n${hint}`);
  }
}
