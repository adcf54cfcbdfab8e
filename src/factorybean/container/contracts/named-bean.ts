import { subjectOf, withWhere, type BeanDefinition, type Written } from '../../definitions/definition.js';
import type { Task } from '../flow/flow.js';
import type { BeanLookup } from './container.js';

/** `mention` says what the definition does with the name, as in "depends on 'db'". */
export function unknownBean(
  { diagnostics, registry }: Pick<BeanLookup, 'diagnostics' | 'registry'>,
  definition: BeanDefinition,
  name: Written,
  mention: string,
): Error {
  const message = `${subjectOf(definition)} ${mention}, but no bean has that name.${registry.suggest(name.text)}`;
  return diagnostics.error('BW_UNKNOWN_BEAN', withWhere(message, name), definition, name.place);
}

/** The bean that a definition names. Whatever goes wrong is placed at the name. */
export function* namedBean(container: BeanLookup, definition: BeanDefinition, name: Written, mention: string): Task {
  try {
    if (!container.registry.find(name.text)) throw unknownBean(container, definition, name, mention);
    return yield container.bean(name.text);
  } catch (error) {
    return container.stage.recover(container.diagnostics.blame(error, definition, 'a lookup', name.place));
  }
}
