import {
  ATTRIBUTE,
  placedAt,
  rules,
  type Convert,
  type Element,
  type Placed,
  type Reading,
} from '../../../seam/index.js';
import { ISOLATIONS, PROPAGATIONS } from '../attributes/words.js';

const { boolean, integer, nonEmpty, oneOf, only, optional, orPlaceholder } = ATTRIBUTE;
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
    reading.attributes(attributes, rules({}));
    for (const method of reading.children(attributes, ['tx:method'])) {
      reading.append(advice, 'methods', reading.leafNode(method, METHOD, ['name']));
    }
  }
  return advice.id === undefined ? undefined : placedAt(reading.settle(advice, losses), element);
}

export function readAnnotationDriven(reading: Reading, element: Element): Placed | undefined {
  return reading.switchNode(element, ANNOTATION_DRIVEN);
}
