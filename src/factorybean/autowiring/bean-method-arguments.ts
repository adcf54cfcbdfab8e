import { describedMethod, inheritedMethod } from '../../aop/types/method.js';
import { parametersOf } from '../../aop/types/parameters.js';
import { supertypesOf } from '../../aop/types/type.js';
import type { Container } from '../container/contracts/container.js';
import type { Argument, BeanDefinition } from '../definitions/definition.js';
import { listUnlessNamed } from './lists.js';
import { textValue } from './text-values.js';
import { toValue, typeAt, wantedBy, warnOfErasedType } from './wanted.js';

/** What each parameter of a Bean() method that is not `given` is to get, or the reason why that cannot be told. */
export function beanMethodArguments(
  container: Container,
  definition: BeanDefinition,
  given: ReadonlyMap<number, Argument>,
): Map<number, Argument | string> {
  const { place, beanMethod, factoryMethod, factoryBean } = definition;
  const { owner } = beanMethod!;
  const member = factoryMethod!.text;
  const maker = container.registry.find(factoryBean!.text);
  const home = maker && container.types.classOf(maker);
  const method = (typeof home === 'function' && inheritedMethod(home, member)) || inheritedMethod(owner, member);
  const parameters = (method && parametersOf(method)?.filter(({ rest }) => !rest)) ?? [];
  const described = describedMethod(supertypesOf(owner), member);
  const marked = wantedBy(owner, member) ?? [];
  const count = Math.max(parameters.length, ...marked.map(({ position }) => position + 1));
  const wants = new Map<number, Argument | string>();
  for (let position = 0; position < count; position++) {
    if (given.has(position)) continue;
    const { name, optional = false } = parameters[position] ?? {};
    const wanted = marked.find((each) => each.position === position);
    warnOfErasedType(container, definition, { home: owner, member, position }, wanted);
    const declared = typeAt(container.blueprint.names, owner, member, position);
    const isTyped = declared !== undefined && declared !== 'simple';
    // `port(port = 80)` does not ask for itself.
    const isNamed = name !== undefined && !(optional && container.registry.find(name) === definition);
    const wish = { required: !optional, ...wanted };
    const site = { home: owner, member, position, unfit: described?.parameters[position]?.unfit ?? [] };
    const list = listUnlessNamed(container, definition, site, name, wish);
    if (list || wanted || isTyped || isNamed) {
      const value =
        list ?? textValue(container, definition, wanted, site) ?? toValue(definition, wish, declared, name ?? member);
      wants.set(position, { name, place, value });
    } else if (!optional) {
      const fix = `List what the parameters get: Autowired('name', Class, Value('\${key}')).`;
      wants.set(position, `parameter ${position + 1} of ${member}() has neither a name nor a class.\n${fix}`);
    }
  }
  return wants;
}
