// What the Value decorator gives a member or a parameter.
import { BeanweaveError } from '../../errors.js';
import type { Blueprint } from '../container/contracts/blueprint.js';
import type { Container } from '../container/contracts/container.js';
import { CONVERTERS, typeNamed } from '../definitions/convert.js';
import { NOTHING, subjectOf, type BeanDefinition, type ValueDefinition } from '../definitions/definition.js';
import type { Wanted } from './component-decorators.js';
import { referenceAt, type Site } from './wanted.js';

/** A Value decorator's text, with what it gave. */
export interface TextRead {
  readonly text: string;
  readonly type: string | undefined;
  readonly value: ValueDefinition;
}

/** They are no part of a definition, and a reload has to compare them too. */
const textsRead = new WeakMap<BeanDefinition, TextRead[]>();

export function textsReadFor(definition: BeanDefinition): readonly TextRead[] {
  return textsRead.get(definition) ?? NOTHING;
}

/** Reads a decorator's text for a bean, so that a reload sees when a placeholder in it gives something else. */
export function readFor(
  blueprint: Blueprint,
  definition: BeanDefinition,
  text: string,
  type: string | undefined,
): ValueDefinition {
  const value = blueprint.readText(text, definition.place!, type);
  const earlier = textsReadFor(definition);
  if (!earlier.some((each) => each.text === text && each.type === type))
    textsRead.set(definition, [...earlier, { text, type, value }]);
  return value;
}

/** Undefined unless it is text that is wanted. */
export function textValue(
  { blueprint, stage, diagnostics }: Container,
  definition: BeanDefinition,
  { text }: Partial<Wanted> = {},
  site: Site,
): ValueDefinition | undefined {
  if (text === undefined) return undefined;
  const reference = referenceAt(site);
  const type = reference && typeNamed(reference, { names: blueprint.names, home: site.home });
  try {
    return readFor(blueprint, definition, text, type ? CONVERTERS[type].name : undefined);
  } catch (error) {
    if (!(error instanceof BeanweaveError)) throw error;
    const message = `${subjectOf(definition)} has a Value on '${site.member}'. ${error.message}`;
    stage.recover(diagnostics.error(error.code, message, definition));
    return { kind: 'refused', place: definition.place };
  }
}
