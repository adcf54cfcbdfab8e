// Checks and converts what a built-in is given, since the kinds of its properties are known.
import { callScope } from '../../../aop/interceptors/call-expressions.js';
import { ADVICE_SHAPES, builtInSteps } from '../../../aop/proxy/adapter-registry.js';
import { hasMethod } from '../../../aop/shapes/roles.js';
import { isAnnotationType } from '../../../aop/types/annotations.js';
import { isObject, isType } from '../../../aop/types/type.js';
import type { ErrorCode } from '../../../errors.js';
import { parseExpression } from '../../../expressions/index.js';
import { builtInOf, type Kind } from '../../definitions/built-in.js';
import { CONVERTERS, convertText } from '../../definitions/convert.js';
import { subjectOf, type BeanDefinition, type Property, type ValueDefinition } from '../../definitions/definition.js';
import { BEAN_NAME_KINDS, listedNames, splitList } from '../../definitions/references.js';
import { mentionOf } from '../contracts/built-in-context.js';
import { unknownBean } from '../contracts/named-bean.js';
import { isUnknown, Unknown } from '../contracts/stage.js';
import type { ValueChecker } from './bean-maker.js';

type Given = Pick<Property, 'name' | 'value'>;
type Refuse = (wanted: string, hint?: string, code?: ErrorCode) => never;

function toList(value: unknown): unknown[] {
  if (typeof value === 'string') return splitList(value);
  const items: unknown[] = Array.isArray(value) || value instanceof Set ? [...(value as Iterable<unknown>)] : [value];
  return items.map((item) => (typeof item === 'string' ? item.trim() : item));
}

function toText(value: unknown, refuse: Refuse): string {
  return typeof value === 'string' || typeof value === 'number' ? String(value) : refuse('text');
}

/** The loader has turned the names that it could see into classes. A name that is left came from a bean. */
function toType({ blueprint }: ValueChecker, value: unknown, refuse: Refuse): unknown {
  const type = typeof value === 'string' ? blueprint.names.find(value.trim()) : value;
  return isType(type) ? type : refuse('the name of a class or an interface');
}

function checkNames(container: ValueChecker, definition: BeanDefinition, { name, value }: Given, kind: Kind): void {
  const { stage, diagnostics } = container;
  const { registry } = container.blueprint;
  for (const written of listedNames(value, registry) ?? []) {
    const isPrefix = kind === 'interceptorNames' && written.text.endsWith('*');
    if (isPrefix || registry.find(written.text)) continue;
    stage.recover(unknownBean({ diagnostics, registry }, definition, written, mentionOf(name, written.text)));
  }
}

/** The names of parameters and the presence of a result are left to the built-in, which knows its methods. */
function checkCallExpression({ blueprint: { names, registry } }: ValueChecker, text: string): void {
  const beans = { find: (name: string) => registry.find(name) && (() => new Unknown()) };
  parseExpression(text).forCall({ ...callScope(undefined, { names, beans }), hasResult: true });
}

function convert(container: ValueChecker, kind: Kind, value: unknown, refuse: Refuse): unknown {
  const { stage } = container;
  const asObject = (): object =>
    isObject(value) ? value : refuse('a bean', typeof value === 'string' ? '\nTo name a bean, use a reference.' : '');
  switch (kind) {
    case 'boolean':
    case 'number':
      return typeof value === kind ? value : refuse(CONVERTERS[kind].wanted);
    case 'string':
    case 'expression':
      return toText(value, refuse);
    case 'callExpression': {
      const text = toText(value, refuse);
      stage.check(() => checkCallExpression(container, text));
      return text;
    }
    case 'beanName':
    case 'adviceName':
      return toText(value, refuse).trim();
    case 'strings':
    case 'aspectNames':
    case 'interceptorNames':
      return toList(value).map((item) =>
        isObject(item)
          ? refuse('a list of names', '\nList the names as text, not as references.')
          : toText(item, refuse),
      );
    case 'type':
      return toType(container, value, refuse);
    case 'types':
      return toList(value).map((item) => toType(container, item, refuse));
    case 'annotation':
      return value === null || isAnnotationType(value) ? value : refuse('the name of an annotation');
    case 'export':
      return isObject(value) && 'root' in value ? value : refuse('the name of a class or an export');
    case 'anything':
      return value;
    case 'object':
      return asObject();
    case 'advice': {
      const advice = stage.handOver(kind, asObject()) as object;
      // By the time that a real proxy is made, an adapter may have been registered for it.
      const isShapeless = stage.check(() => builtInSteps(advice).length === 0);
      return isShapeless ? refuse('advice', `\n${ADVICE_SHAPES}`, 'BW_UNKNOWN_ADVICE') : advice;
    }
    case 'pointcut':
    case 'targetSource': {
      const method = kind === 'pointcut' ? 'matches' : 'getTarget';
      const has = (name: string): boolean => hasMethod(asObject(), name) || stage.mayGainMethod(value, name);
      const isFit = has(method) || (kind === 'pointcut' && has('getMethodMatcher'));
      return isFit ? stage.handOver(kind, value) : refuse(`a bean that has a ${method}() method`);
    }
    case 'mixin':
    case 'collaborator':
      return stage.handOver(kind, asObject());
  }
}

function describe(written: ValueDefinition, value: unknown): string {
  if (written.kind === 'ref') return `the bean '${written.name}'`;
  return isObject(value) ? 'something else' : `'${String(value)}'`;
}

const SURVIVE_UNKNOWN: readonly Kind[] = ['anything', 'object', 'advice', 'pointcut', 'targetSource', 'collaborator'];

export function adaptValue(
  container: ValueChecker,
  definition: BeanDefinition,
  given: Given,
  kind: Kind,
  value: unknown,
): unknown {
  const { stage, diagnostics } = container;
  const error = (problem: string, code: ErrorCode = 'BW_INVALID_VALUE'): Error =>
    diagnostics.error(code, `${subjectOf(definition)}: '${given.name}' ${problem}`, definition, given.value.place);
  const refuse: Refuse = (wanted, hint = '', code) => {
    throw error(`needs ${wanted}, but is given ${describe(given.value, value)}.${hint}`, code);
  };
  try {
    if (BEAN_NAME_KINDS.has(kind)) checkNames(container, definition, given, kind);
    if (!SURVIVE_UNKNOWN.includes(kind) && toList(value).some(isUnknown)) return new Unknown();
    const ownKind = builtInOf(definition)?.ownKinds?.[given.name];
    if (ownKind) {
      const read = ownKind.read(toText(value, refuse));
      if (read === undefined) throw error(`is ${describe(given.value, value)}, and must be ${ownKind.wanted}.`);
      return read;
    }
    if (typeof value !== 'string' || (kind !== 'boolean' && kind !== 'number'))
      return convert(container, kind, value, refuse);
    return convertText(value, kind, (problem) => {
      throw error(problem);
    });
  } catch (thrown) {
    return stage.recover(diagnostics.blame(thrown, definition, `setting '${given.name}'`, given.value.place));
  }
}
