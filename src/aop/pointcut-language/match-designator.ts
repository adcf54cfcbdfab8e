import { isLeftOut } from '../types/descriptions.js';
import { checkMethodNames, checkTypeNames } from './check-names.js';
import type { DesignatorTest } from './condition.js';
import type { Frame } from './frame.js';
import { annotationFinder, ANNOTATIONS_AT } from './match-annotation.js';
import { compileAnnotatedArgs, compileArgs } from './match-arguments.js';
import { compileExecution } from './match-execution.js';
import { compileType } from './match-type.js';
import { compileWildcard } from './name-pattern.js';
import { suggestBeanType } from './resolve-type.js';
import type { Designator } from './syntax.js';
import { includesType } from './value-type.js';

/** Compiles one designator, and tells the frame what it binds. */
export function compileDesignator(node: Designator, frame: Frame, mayBind: boolean): DesignatorTest {
  switch (node.kind) {
    case 'execution': {
      checkMethodNames(node.method, frame);
      const test = compileExecution(node.method, frame.scope);
      // Someone who names a method in full means that method, whatever its types: there is nothing to warn of.
      const isNamed = !node.method.name.includes('*');
      return (site, reading, negated) =>
        test(site, reading === 'widest' ? !negated : negated || (isNamed && !isLeftOut(site.method.signature)));
    }
    case 'within': {
      checkTypeNames(node.type, frame, 'owner');
      const test = compileType(node.type, frame.scope, 'owner');
      return (site) => test(site.method.declaringClass, site.names, false);
    }
    case 'bean': {
      const test = compileWildcard(node.name);
      return (site) => site.beanNames.some(test);
    }
    case 'this':
    case 'target': {
      const slot = frame.slotFor(node.argument, mayBind, suggestBeanType);
      const wanted = frame.valueTypesOf(slot);
      const isProxy = node.kind === 'this';
      frame.bind(slot, () => ({ from: isProxy ? 'proxy' : 'target' }));
      const isTypeName = slot.names.length === 0;
      return (site) => {
        const types = isProxy ? site.proxyTypes : site.targetTypes;
        if (wanted.every((type) => includesType(types, type))) return true;
        // Two modules of one folder may each have a class of that name, and `within` matches both as well.
        return isTypeName && types.some((type) => site.names.namesOf(type).includes(node.argument));
      };
    }
    case 'args':
      return compileArgs(node.arguments, frame, mayBind);
    case '@args':
      return compileAnnotatedArgs(node.arguments, frame, mayBind);
    default: {
      const slot = frame.slotFor(node.argument, mayBind);
      const find = annotationFinder(slot, frame);
      const annotationsAt = ANNOTATIONS_AT[node.kind];
      frame.bind(slot, (site) => ({ from: 'constant', value: find(annotationsAt(site))?.values }), node.kind);
      return (site) => find(annotationsAt(site)) !== undefined;
    }
  }
}
