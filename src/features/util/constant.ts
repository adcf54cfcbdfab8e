// `<util:constant>` and `export`: a bean that already exists.
import type { BlockReader } from '../../config/blocks/block-reader.js';
import type { Bean } from '../../config/document/document.js';
import { nonEmpty, optional, rules } from '../../config/xml/attribute-rules.js';
import type { ReadBeanElement } from '../../config/xml/vocabulary.js';
import type { BeanDefinition } from '../../factorybean/definitions/definition.js';

const CONSTANT = rules({ id: optional, 'static-field': ['export', nonEmpty] });

export const readConstant: ReadBeanElement = (reading, element) => {
  const { losses } = reading;
  const attributes = reading.leaf(element, CONSTANT, ['static-field']) ?? {};
  return { id: attributes.id, bean: reading.settle(reading.toNode(element, attributes, 'id'), losses) };
};

/** The object is its module's, so the file's defaults neither wire, start nor stop it. */
export function withExport(reader: BlockReader, bean: Bean, definition: BeanDefinition): BeanDefinition {
  if (bean.export === undefined) return definition;
  const { autowire, initMethod, destroyMethod, place } = definition;
  const exported = reader.written(bean, 'export');
  return {
    ...definition,
    exported,
    autowire: autowire?.isDefault ? undefined : autowire,
    initMethod: initMethod?.required ? initMethod : undefined,
    destroyMethod: destroyMethod?.required ? destroyMethod : { text: '', place, required: false },
    damaged: definition.damaged || !exported,
  };
}
