import { constructorLineage, parametersOf } from '../../aop/types/parameters.js';
import type { Container } from '../container/contracts/container.js';
import type { Autowirable } from '../container/contracts/extension-points.js';
import type { Argument, BeanDefinition } from '../definitions/definition.js';
import { byGeneratedType } from './by-generated-type.js';
import { beanMethodArguments } from './bean-method-arguments.js';
import { hasOwnWish, listUnlessNamed } from './lists.js';
import { textValue } from './text-values.js';
import { cannotAutowire, toValue, typeAt, wantedBy, wantedType, warnOfErasedType } from './wanted.js';

/** What each parameter that is not `given` is to get. It is a reason, where autowiring is asked for and cannot work. */
export function wantedArguments(
  container: Container,
  definition: BeanDefinition,
  { fn, home, member, described }: Autowirable,
  given: ReadonlyMap<number, Argument>,
): Map<number, Argument | string> {
  if (definition.beanMethod) return beanMethodArguments(container, definition, given);
  const { autowire, place, isScanned } = definition;
  const { names } = container.blueprint;
  const wants = new Map<number, Argument | string>();
  const isDecorable = container.blueprint.annotationConfig && member === 'constructor';
  const marked = isDecorable
    ? constructorLineage(home)
        .map((each) => wantedBy(each))
        .find((each) => each !== undefined)
    : undefined;
  if (!isDecorable && autowire?.mode !== 'constructor') return wants;
  const parameters = parametersOf(fn)?.filter(({ rest }) => !rest) ?? [];
  // Such a constructor's parameters are often optional, and its subclass has not asked for them.
  const isInheritedFromOutside = (): boolean => {
    const declaring = member === 'constructor' ? constructorLineage(home).at(-1)! : home;
    return declaring !== home && container.blueprint.isForeignCode(home, declaring);
  };
  const count = Math.max(parameters.length, ...(marked ?? []).map(({ position }) => position + 1));
  for (let position = 0; position < count; position++) {
    if (given.has(position)) continue;
    const { name = `#${position + 1}`, optional = false } = parameters[position] ?? {};
    const wanted = marked?.find((each) => each.position === position);
    const parameter = described?.parameters[position];
    const isAskedFor = isScanned || marked || autowire?.mode === 'constructor';
    // That a class has been described is no reason to fill the parameters that it can do without.
    if (parameter && optional && !isAskedFor) continue;
    const isOptional = optional || wanted?.required === false;
    const generated =
      parameter && !hasOwnWish(wanted) ? byGeneratedType(container, definition, parameter, isOptional) : undefined;
    if (generated === 'none') {
      const problem = `no bean fits the type arguments of the parameter '${name}'.\nDeclare one, or give the argument.`;
      if (!optional) wants.set(position, problem);
      continue;
    }
    if (generated) {
      wants.set(position, { name, place, value: generated });
      continue;
    }
    const site = { home, member, position };
    const list =
      !described && isAskedFor && !optional && listUnlessNamed(container, definition, site, name, wanted ?? {});
    if (list) {
      wants.set(position, { name, place, value: list });
      continue;
    }
    if (!described) warnOfErasedType(container, definition, site, wanted);
    const declared = described
      ? wantedType(names, home, described.params?.[position])
      : typeAt(names, home, member, position);
    // A generated type such as `string` does not take away the bean that the name alone would give.
    const isUntyped = declared === undefined || (declared === 'simple' && described !== undefined);
    const mayGoByName = isScanned || (described !== undefined && autowire?.mode === 'constructor');
    const goesByName = isUntyped && (marked ? !optional : mayGoByName && container.registry.find(name));
    if (wanted || goesByName || (declared !== undefined && declared !== 'simple')) {
      const value =
        textValue(container, definition, wanted, site) ??
        toValue(definition, { required: !optional, ...wanted }, declared, name);
      wants.set(position, { name, place, value });
    } else if (!optional && (marked || autowire?.mode === 'constructor') && !isInheritedFromOutside()) {
      const why =
        declared || described ? 'is not of a type that beans have' : 'has no type that JavaScript keeps at run time';
      const fix = described
        ? 'Give the argument.'
        : `Give the argument, or declare its class: static signatures = { ${member}: { params: [Repository] } }.`;
      wants.set(position, `the parameter '${name}' ${why}.\n${fix}`);
    }
  }
  return wants;
}

/** Fills the free positions in `placed`, where the definition or a decorator asks for that. */
export function autowireArguments(
  container: Container,
  definition: BeanDefinition,
  call: Autowirable,
  placed: Map<number, Argument>,
): void {
  for (const [position, wanted] of wantedArguments(container, definition, call, placed)) {
    if (typeof wanted === 'string') {
      cannotAutowire(container, definition, wanted, true);
      const { place } = definition;
      if (definition.beanMethod) placed.set(position, { place, value: { kind: 'refused', place } });
    } else {
      placed.set(position, wanted);
    }
  }
}
