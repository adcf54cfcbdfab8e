// Names that are written exactly are looked up, since under `!` or `||` a slip would go unseen. One that does not
// exist only gets a warning, because another profile may have it.
// The types of a signature are exempt, since they may be erased interfaces.
import { isAnnotationType } from '../types/annotations.js';
import type { Frame } from './frame.js';
import { resolveName, suggestBeanType, suggestType } from './resolve-type.js';
import { GAP, hasWildcard, type AnnotationPatterns, type MethodPattern, type TypePattern } from './syntax.js';
import { isSimpleName } from './value-type.js';

type Role = 'owner' | 'annotation' | 'mentioned';

export function checkMethodNames(method: MethodPattern, frame: Frame): void {
  checkAnnotations(method.annotations, frame);
  if (method.declaringType) checkTypeNames(method.declaringType, frame, 'owner');
  const parameters = method.parameters.filter((each) => each !== GAP);
  const mentioned = [
    method.returns,
    ...parameters.map(({ type }) => type),
    ...method.throws.map((each) => each.pattern),
  ];
  for (const type of mentioned) checkTypeNames(type, frame, 'mentioned');
}

export function checkTypeNames(pattern: TypePattern, frame: Frame, role: Role): void {
  if (pattern.kind === 'name') {
    if (role !== 'mentioned' && !hasWildcard(pattern.name)) checkName(pattern.name, frame, role);
    return;
  }
  if (pattern.kind === 'annotated') checkAnnotations(pattern.annotations, frame);
  for (const operand of 'operands' in pattern ? pattern.operands : [pattern.operand])
    checkTypeNames(operand, frame, role);
}

function checkAnnotations(annotations: AnnotationPatterns, frame: Frame): void {
  for (const { pattern } of annotations) checkTypeNames(pattern, frame, 'annotation');
}

function checkName(name: string, frame: Frame, role: Role): void {
  const type = resolveName(name, frame.scope);
  if (type === undefined) {
    if (name.includes('.')) frame.warnOfClass(name, role === 'owner' ? suggestBeanType : suggestType);
  } else if (isSimpleName(type)) {
    // A simple name may be that of a class which the context never names, unless the context has it in a package.
    if (role === 'owner' && type.only) frame.warnOfClass(name, suggestType);
  } else if (role === 'annotation' && !isAnnotationType(type)) {
    frame.refuseAsAnnotation(name);
  }
}
