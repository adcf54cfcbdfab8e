// What an element such as <tx:annotation-driven> stands for: one advisor, whose interceptor reads a feature's decorators.
import type { Class } from '../aop/types/type.js';
import type { BlockReader } from '../config/blocks/block-reader.js';
import type { Declarations } from '../config/definitions/declarations.js';
import { useSharedCreator } from '../config/definitions/shared-creator.js';
import { memoize } from '../aop/support/memoize.js';
import { builtInDefinition, innerBean, literal } from '../factorybean/definitions/built-in-definition.js';
import type { BeanDefinition, ValueDefinition } from '../factorybean/definitions/definition.js';
import type { Place } from '../problems.js';

type Settings = Record<'manager' | 'order', ValueDefinition | undefined>;

export interface DecoratorAdvisor {
  /** The name of its bean. */
  readonly name: string;
  readonly type: Class;
  /** The advisor's property that takes the interceptor. */
  readonly adviceProperty: string;
  /** The manager that this element names, if it does. */
  readonly manager: ValueDefinition | undefined;
  interceptorWith(manager: ValueDefinition | undefined): BeanDefinition;
}

const settingsSoFar = memoize<Declarations, Map<string, Settings>>(() => new Map());

/** There is one advisor however many files ask for it, or methods would be advised twice. A later setting wins. */
export function declareDecoratorAdvisor(
  reader: BlockReader,
  element: { readonly proxyTargetClass?: boolean | string; readonly order?: number | string },
  place: Place,
  declarations: Declarations,
  advisor: DecoratorAdvisor,
): void {
  useSharedCreator(declarations, reader, element, place);
  const { name, type, adviceProperty } = advisor;
  const earlier = settingsSoFar(declarations).get(name);
  const given = reader.converted(element, 'order', 'number');
  const order = given === undefined ? earlier?.order : literal(given, place);
  const manager = advisor.manager ?? earlier?.manager;
  settingsSoFar(declarations).set(name, { manager, order });
  const values = { [adviceProperty]: innerBean(advisor.interceptorWith(manager), name), order };
  declarations.add({ ...builtInDefinition(type, name, place, values), internal: true });
}
