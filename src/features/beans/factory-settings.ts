// What Spring's own FactoryBeans take from the place where they are written.
import type { BlockReader } from '../../config/blocks/block-reader.js';
import { FILE_SETTINGS, isPropertiesFactory, settingsOf } from '../../config/blocks/property-beans.js';
import { readLocations } from '../../config/blocks/property-locations.js';
import type { Bean } from '../../config/document/document.js';
import { literal, text } from '../../factorybean/definitions/built-in-definition.js';
import type { BeanDefinition } from '../../factorybean/definitions/definition.js';

const FIELD_FACTORY = /^(org\.springframework\.beans\.factory\.config\.)?FieldRetrievingFactoryBean$/;

function withFilesRead(reader: BlockReader, bean: Bean, definition: BeanDefinition): BeanDefinition {
  const { place } = definition;
  const settings = settingsOf(reader, bean, FILE_SETTINGS);
  const properties = definition.properties.filter(({ name }) => !Object.hasOwn(FILE_SETTINGS, name));
  if (settings.location !== undefined)
    properties.push({ name: 'locations', place, value: literal(readLocations(reader, settings), place) });
  return { ...definition, properties };
}

export function withFactorySettings(reader: BlockReader, bean: Bean, definition: BeanDefinition): BeanDefinition {
  if (!bean.class?.endsWith('FactoryBean')) return definition;
  if (isPropertiesFactory(bean)) return withFilesRead(reader, bean, definition);
  const { name, place, properties, parent } = definition;
  // With nothing else to go by, the bean's name is that of the field.
  const isNamedAsField =
    FIELD_FACTORY.test(bean.class) && properties.length === 0 && !parent && /^[^#]+\.[\w$]+$/.test(name);
  return isNamedAsField
    ? { ...definition, properties: [{ name: 'staticField', place, value: text(name, place) }] }
    : definition;
}
