import { builtInOf } from '../../definitions/built-in.js';
import { withInnerBeans } from '../../definitions/references.js';
import type { Container } from '../contracts/container.js';
import {
  SUBSTITUTION,
  SUPPLY,
  WRAP,
  type BeanWrapper,
  type SubstitutingClass,
  type Substitution,
} from '../contracts/extension-points.js';
import { isFactoryBean } from '../contracts/factory-bean.js';
import { ready } from '../flow/flow.js';

function toWrapper(substitution: Substitution): BeanWrapper & { readonly order: number } {
  return {
    order: -Infinity,
    suppliesBeans: false,
    prepare: () => ready(undefined),
    [SUPPLY]: () => ready(undefined),
    [WRAP](bean, definition, isProduct) {
      if (definition !== substitution.replaced) return ready(bean);
      const isFactory = !isProduct && !definition.override && isFactoryBean(bean);
      return isFactory ? ready(bean) : substitution.substituteFor(bean);
    },
  };
}

/** A wrapper for each built-in, inner ones too, that has another bean replaced. */
export function substitutersIn(container: Container): BeanWrapper[] {
  const wrappers: BeanWrapper[] = [];
  for (const outermost of container.registry.definitions()) {
    for (const definition of outermost.abstract ? [] : withInnerBeans(outermost, container.registry)) {
      const type: Partial<SubstitutingClass> | undefined = builtInOf(definition)?.type as object | undefined;
      const substitution = type?.[SUBSTITUTION]?.(container, definition);
      if (substitution) wrappers.push(toWrapper(substitution));
    }
  }
  return wrappers;
}
