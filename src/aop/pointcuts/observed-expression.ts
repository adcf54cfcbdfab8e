import type { ErrorCode } from '../../errors.js';
import { emitWarning } from '../../problems.js';
import { compilePointcut, type CompiledPointcut, type PointcutScope } from '../pointcut-language/compile.js';
import { isLeftOut } from '../types/descriptions.js';
import type { Site } from '../types/site.js';

/** Hears how an expression fares, so that a container can warn about it with its place. */
export interface ExpressionObserver {
  /** The expression is going to be matched against methods. */
  used(pointcut: CompiledPointcut): void;
  matched(): void;
  warn(code: ErrorCode, message: string): void;
}

export const UNOBSERVED: ExpressionObserver = {
  used() {},
  matched() {},
  warn: (code, message) => emitWarning({ code, message }),
};

function leftOutWarning(text: string, { names, targetClass, method }: Site): string {
  return (
    `This pointcut asks for types that the generated module has left out, so it may match too much:\n${text}\n` +
    `One such method is '${names.nameOf(targetClass)}.${method.name}'. ` +
    "Give this file to 'beanweave generate' too, or match by name."
  );
}

export function compileObserved(text: string, scope: PointcutScope, observer: ExpressionObserver): CompiledPointcut {
  const compiled = compilePointcut(text, scope);
  if (compiled.unknownClasses.length === 0) observer.used(compiled);
  for (const warning of compiled.unknownClasses) observer.warn('BW_NOTHING_MATCHED', warning);
  for (const warning of compiled.warnings) observer.warn('BW_POINTCUT_WIDENED', warning);
  let hasWidened = false;
  let hasLackedTypes = false;
  return {
    ...compiled,
    match(site) {
      const match = compiled.match(site);
      if (site.supposing) return match;
      if (match.verdict !== false) observer.matched();
      if (match.widened && isLeftOut(site.method.signature)) {
        if (!hasLackedTypes) observer.warn('BW_TYPES_LEFT_OUT', leftOutWarning(text, site));
        hasLackedTypes = true;
      } else if (match.widened && !hasWidened) {
        hasWidened = true;
        observer.warn(
          'BW_POINTCUT_WIDENED',
          `This pointcut asks for types, but also matches methods whose types cannot be known:\n${text}\n` +
            `One of them is '${site.names.nameOf(site.targetClass)}.${site.method.name}'. ` +
            "Declare its types in 'static signatures', or match by name.",
        );
      }
      return match;
    },
  };
}
