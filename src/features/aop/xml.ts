import { camelCase } from '../../config/document/wording.js';
import {
  boolean,
  integer,
  nonEmpty,
  optional,
  orPlaceholder,
  rules,
  type Convert,
  type Rules,
} from '../../config/xml/attribute-rules.js';
import type { Element } from '../../config/xml/elements.js';
import { attributeOf, placedAt, type Mapping, type Placed, type Reading } from '../../config/xml/reading.js';

const order = orPlaceholder(integer);
const POINTCUT_CHOICE = { pointcut: nonEmpty, 'pointcut-ref': nonEmpty };
const ONE_POINTCUT = Object.keys(POINTCUT_CHOICE);
const PROXY_SETTINGS = rules({ 'proxy-target-class': orPlaceholder(boolean), 'expose-proxy': orPlaceholder(boolean) });
const INCLUDE = rules({ name: nonEmpty });
const POINTCUT = rules({ id: nonEmpty, expression: nonEmpty });
const ADVISOR = rules({ id: optional, 'advice-ref': nonEmpty, ...POINTCUT_CHOICE, order });
const ASPECT = rules({ id: optional, ref: nonEmpty, order });
const DECLARE_PARENTS = rules({
  'types-matching': nonEmpty,
  'implement-interface': nonEmpty,
  'default-impl': nonEmpty,
  'delegate-ref': nonEmpty,
});

const advice = (kind: string, own: Record<string, Convert> = {}): [string, Rules] => [
  `aop:${kind}`,
  rules({ method: [camelCase(kind), nonEmpty], ...POINTCUT_CHOICE, 'arg-names': optional, ...own }),
];
const ADVICE = new Map([
  advice('before'),
  advice('after'),
  advice('after-returning', { returning: optional, type: optional }),
  advice('after-throwing', { throwing: optional, type: optional }),
  advice('around'),
]);
const ASPECT_CHILDREN = ['aop:pointcut', 'aop:declare-parents', ...ADVICE.keys()];

export function readAspectjAutoproxy(reading: Reading, element: Element): Placed {
  const { losses } = reading;
  const settings = reading.node(element, PROXY_SETTINGS);
  for (const child of reading.children(element, ['aop:include'])) {
    reading.append(settings, 'include', reading.leaf(child, INCLUDE, ['name'])?.name);
  }
  return placedAt(Object.keys(settings).length > 0 ? reading.settle(settings, losses) : true, element);
}

export function readAopConfig(reading: Reading, element: Element): Placed {
  const { losses } = reading;
  const config = reading.node(element, PROXY_SETTINGS);
  for (const child of reading.children(element, ['aop:pointcut', 'aop:advisor', 'aop:aspect'])) {
    if (child.name.local === 'pointcut') addPointcut(reading, child, config);
    else if (child.name.local === 'aspect') reading.append(config, 'aspects', readAspect(reading, child));
    else reading.append(config, 'advisors', reading.leafNode(child, ADVISOR, ['advice-ref'], ONE_POINTCUT));
  }
  return placedAt(reading.settle(config, losses), element);
}

function readAspect(reading: Reading, element: Element): Placed {
  const { losses } = reading;
  const aspect = reading.node(element, ASPECT);
  const children = reading.children(element, ASPECT_CHILDREN);
  if (!attributeOf(element, 'ref') && children.some(({ name }) => ADVICE.has(name.usual))) reading.need(element, 'ref');
  for (const child of children) {
    const known = ADVICE.get(child.name.usual);
    if (known) {
      const placed = reading.leafNode(child, known, ['method'], ONE_POINTCUT);
      if (aspect.ref !== undefined) reading.append(aspect, 'advice', placed);
    } else if (child.name.local === 'pointcut') {
      addPointcut(reading, child, aspect);
    } else {
      const needs = [['types-matching'], ['implement-interface'], ['default-impl', 'delegate-ref']];
      reading.append(aspect, 'declareParents', reading.leafNode(child, DECLARE_PARENTS, ...needs));
    }
  }
  return placedAt(reading.settle(aspect, losses), element);
}

function addPointcut(reading: Reading, element: Element, owner: Mapping): void {
  const attributes = reading.leaf(element, POINTCUT, ['id'], ['expression']);
  if (!attributes) return;
  const id = attributes.id as Placed<string>;
  const { offset } = reading.positions.of(owner);
  if (!owner.pointcuts) reading.positions.put(owner, 'pointcuts', reading.mapping(element.offset), offset!);
  const pointcuts = owner.pointcuts as Mapping;
  if (Object.hasOwn(pointcuts, id.value)) reading.refuseRepeat(id.valueOffset, 'pointcut', id.value);
  else reading.put(pointcuts, id.value, { ...attributes.expression!, offset: id.valueOffset });
}
