import {
  boolean,
  integer,
  nonEmpty,
  oneOf,
  only,
  optional,
  orPlaceholder,
  rules,
  type Convert,
} from '../../../config/xml/attribute-rules.js';
import type { Element } from '../../../config/xml/elements.js';
import { NO_ATTRIBUTES, placedAt, type Placed, type Reading } from '../../../config/xml/reading.js';
import { ISOLATIONS, PROPAGATIONS } from '../attributes/words.js';

const seconds: Convert = (text) => (/^\d*\.\d+$/.test(text.trim()) ? Number(text) : integer(text));

const ADVICE = rules({ id: nonEmpty, 'transaction-manager': optional });
const METHOD = rules({
  name: nonEmpty,
  propagation: orPlaceholder(oneOf(PROPAGATIONS)),
  isolation: orPlaceholder(oneOf(ISOLATIONS)),
  'read-only': orPlaceholder(boolean),
  timeout: orPlaceholder(seconds),
  'rollback-for': optional,
  'no-rollback-for': optional,
});
const ANNOTATION_DRIVEN = rules({
  'transaction-manager': optional,
  'proxy-target-class': orPlaceholder(boolean),
  order: orPlaceholder(integer),
  mode: only(['proxy'], 'Remove it: advice is applied through proxies.'),
});

export function readAdvice(reading: Reading, element: Element): Placed | undefined {
  const { losses } = reading;
  const advice = reading.node(element, ADVICE);
  reading.need(element, 'id');
  for (const attributes of reading.children(element, ['tx:attributes'])) {
    reading.attributes(attributes, NO_ATTRIBUTES);
    for (const method of reading.children(attributes, ['tx:method'])) {
      reading.append(advice, 'methods', reading.leafNode(method, METHOD, ['name']));
    }
  }
  return advice.id === undefined ? undefined : placedAt(reading.settle(advice, losses), element);
}

export function readAnnotationDriven(reading: Reading, element: Element): Placed | undefined {
  const settings = reading.leafNode(element, ANNOTATION_DRIVEN);
  return settings && Object.keys(settings.value as object).length === 0 ? placedAt(true, element) : settings;
}
