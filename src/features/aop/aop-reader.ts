// Turns <aop:config> into ordinary beans: pointcuts, advisors and aspects.
import type { AdviceKind } from '../../aop/advice/step.js';
import { looksLikeType, splitAdviceMethod } from '../../aop/aspects/written-types.js';
import { parsePointcut, parseTypePattern } from '../../aop/pointcut-language/parse.js';
import { typeNamesIn } from '../../aop/pointcut-language/type-references.js';
import { AspectJExpressionPointcut } from '../../aop/pointcuts/expression-pointcut.js';
import { memoize } from '../../aop/support/memoize.js';
import type { BlockReader } from '../../config/blocks/block-reader.js';
import type { Declarations } from '../../config/definitions/declarations.js';
import { isCheckedOnReading } from '../../config/document/document.js';
import { builtInDefinition, literal, text } from '../../factorybean/definitions/built-in-definition.js';
import type { BeanDefinition, ClassName, ValueDefinition, Written } from '../../factorybean/definitions/definition.js';
import { DefaultBeanFactoryPointcutAdvisor } from '../../factorybean/advisors/named-advice-advisor.js';
import {
  DeclaredAspect,
  type DeclaredAdvice,
  type DeclaredParents,
} from '../../factorybean/autoproxy/declared-aspect.js';
import { showPlace, type Place } from '../../problems.js';
import type { Advisor, AopConfig, Aspect, AspectAdvice, DeclareParents, PointcutChoice } from './document.js';
import { useSharedCreator } from '../../config/definitions/shared-creator.js';

const KINDS: readonly AdviceKind[] = ['before', 'after', 'afterReturning', 'afterThrowing', 'around'];

function namesModule({ text }: Written): boolean {
  return /[#/]/.test(text);
}

export class AopReader {
  readonly #pointcuts = new Map<string, Written>();

  private constructor(private readonly declarations: Declarations) {}

  /** One for each load, since a pointcut of one block replaces that of another. */
  static readonly of = memoize((declarations: Declarations) => new AopReader(declarations));

  readConfig(reader: BlockReader, config: AopConfig): void {
    useSharedCreator(this.declarations, reader, config, reader.positions.of(config));
    this.#readPointcuts(reader, config.pointcuts);
    for (const advisor of config.advisors ?? []) this.#readAdvisor(reader, advisor);
    for (const aspect of config.aspects ?? []) this.#readAspect(reader, aspect);
  }

  /** Undefined if it is malformed. */
  #parsed(
    reader: BlockReader,
    parent: object,
    key: string,
    parse: typeof parsePointcut | typeof parseTypePattern = parsePointcut,
  ): Written | undefined {
    const written = reader.written(parent as Record<string, string>, key);
    if (!written) return undefined;
    const mention = (): Written => {
      this.declarations.mentionedTypes.push(...typeNamesIn(parse(written.text)));
      return written;
    };
    if (!isCheckedOnReading(Reflect.get(parent, key))) return reader.attempt(written.place, mention);
    try {
      return mention();
    } catch {
      return undefined;
    }
  }

  #pointcutBean(name: string, expression: Written | undefined, place: Place): BeanDefinition {
    const value: ValueDefinition = expression ? text(expression.text, expression.place) : { kind: 'refused', place };
    return { ...builtInDefinition(AspectJExpressionPointcut, name, place, { expression: value }), lazyInit: true };
  }

  #readPointcuts(reader: BlockReader, pointcuts: Readonly<Record<string, string>> = {}): void {
    for (const id of reader.positions.keysOf(pointcuts)) {
      const place = reader.positions.ofKey(pointcuts, id);
      const [expression, earlier] = [this.#parsed(reader, pointcuts, id), this.#pointcuts.get(id)];
      if (!earlier) this.declarations.claim(reader, { text: id, place });
      else if (earlier.place?.file === place.file && expression && earlier.text !== expression.text) {
        const message = `The pointcut '${id}' replaces the one at ${showPlace(earlier.place)}, also for the advice that is declared beside that one.\nGive them different ids.`;
        reader.load.warn({ code: 'BW_DUPLICATE_BEAN', message, place });
      }
      this.#pointcuts.set(id, expression ?? { text: '', place });
      this.declarations.add(this.#pointcutBean(id, expression, place));
    }
  }

  #pointcutOf(reader: BlockReader, choice: PointcutChoice): DeclaredAdvice['pointcut'] | undefined {
    const isReference = choice.pointcutRef !== undefined;
    const written = isReference ? reader.written(choice, 'pointcutRef') : this.#parsed(reader, choice, 'pointcut');
    return written && { ...written, isReference };
  }

  #readAdvisor(reader: BlockReader, advisor: Advisor): void {
    const { declarations } = this;
    const place = reader.positions.of(advisor);
    const id = reader.written(advisor, 'id');
    const name = id?.text ?? declarations.generateName('advisor');
    const pointcut = this.#pointcutOf(reader, advisor);
    const advice = reader.written(advisor, 'adviceRef');
    const order = reader.converted(advisor, 'order', 'number');
    const at = pointcut?.place ?? place;
    const values: Record<string, ValueDefinition | undefined> = {
      adviceBeanName: advice ? text(advice.text, advice.place) : { kind: 'refused', place },
      order: order === undefined ? undefined : literal(order, place),
      pointcut: pointcut?.isReference
        ? { kind: 'ref', name: pointcut.text, place: at }
        : {
            kind: 'bean',
            definition: { ...this.#pointcutBean('pointcut', pointcut, at), owner: name, internal: true },
            place: at,
          },
    };
    if (id && !declarations.claim(reader, id)) return;
    declarations.add({ ...builtInDefinition(DefaultBeanFactoryPointcutAdvisor, name, place, values), internal: !id });
  }

  #advice(reader: BlockReader, advice: AspectAdvice): DeclaredAdvice[] {
    const kind = KINDS.find((each) => advice[each] !== undefined);
    const [method, pointcut] = [kind && reader.written(advice, kind), this.#pointcutOf(reader, advice)];
    if (!kind || !method || !pointcut || reader.positions.isDamaged(advice)) return [];
    let outcome = reader.written(advice, 'returning') ?? reader.written(advice, 'throwing');
    let type = reader.written(advice, 'type');
    if (!type && outcome && namesModule(outcome)) [type, outcome] = [outcome, undefined];
    const outcomeClass = type && namesModule(type) ? this.#className(type) : undefined;
    const { name, parameterTypes } = splitAdviceMethod(method.text);
    const { mentionedTypes } = this.declarations;
    if (type) mentionedTypes.push(type.text);
    if (outcome && looksLikeType(outcome.text)) mentionedTypes.push(outcome.text);
    mentionedTypes.push(...(parameterTypes ?? []));
    const listed = reader.writtenList(advice, 'argNames', /[\s,]/).map(({ text }) => text);
    return [
      {
        kind,
        method: { ...method, text: name },
        parameterTypes,
        pointcut,
        outcome: outcome?.text,
        outcomeType: type?.text,
        outcomeClass,
        argNames: listed.length > 0 ? listed : undefined,
        place: reader.positions.of(advice),
      },
    ];
  }

  #className(written: Written): ClassName {
    const className = { ...written };
    this.declarations.classNames.push(className);
    return className;
  }

  #parents(reader: BlockReader, parents: DeclareParents): DeclaredParents[] {
    const typesMatching = this.#parsed(reader, parents, 'typesMatching', parseTypePattern);
    const type = reader.written(parents, 'implementInterface');
    const implementation = reader.written(parents, 'defaultImpl');
    if (!typesMatching || !type) return [];
    const defaultImpl = implementation && this.#className(implementation);
    return [
      {
        typesMatching,
        implementInterface: this.#className(type),
        defaultImpl,
        delegateRef: reader.written(parents, 'delegateRef'),
        place: reader.positions.of(parents),
      },
    ];
  }

  #readAspect(reader: BlockReader, aspect: Aspect): void {
    const place = reader.positions.of(aspect);
    this.#readPointcuts(reader, aspect.pointcuts);
    const declaration = {
      ref: reader.written(aspect, 'ref'),
      order: reader.converted(aspect, 'order', 'number') as number | undefined,
      advice: aspect.advice?.flatMap((each) => this.#advice(reader, each)) ?? [],
      parents: aspect.declareParents?.flatMap((each) => this.#parents(reader, each)) ?? [],
    };
    const names = [declaration.ref, ...declaration.parents.map(({ delegateRef }) => delegateRef)];
    const items = names.flatMap((each) => (each ? text(each.text, each.place) : []));
    const definition = builtInDefinition(DeclaredAspect, this.declarations.generateName('aspect'), place, {
      beanNames: { kind: 'list', items, merge: false, place },
    });
    this.declarations.add({ ...definition, args: [{ place, value: literal(declaration, place) }], internal: true });
  }
}
