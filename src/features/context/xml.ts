import { boolean, integer, nonEmpty, oneOf, only, optional, rules } from '../../config/xml/attribute-rules.js';
import type { Element } from '../../config/xml/elements.js';
import { NO_ATTRIBUTES, placedAt, type Placed, type Reading } from '../../config/xml/reading.js';

const SOURCES = {
  // Spring lets any such element have an id, which nothing refers to.
  id: () => undefined,
  location: optional,
  'properties-ref': optional,
  'file-encoding': optional,
  order: integer,
  'ignore-resource-not-found': boolean,
  'ignore-unresolvable': boolean,
  'local-override': boolean,
};

const OVERRIDE = rules(SOURCES);

const PLACEHOLDER = rules({
  ...SOURCES,
  'system-properties-mode': oneOf(['ENVIRONMENT', 'OVERRIDE', 'FALLBACK', 'NEVER']),
  'value-separator': only([':'], "Remove it, and separate a key from its default with ':'."),
  'trim-values': only(['false'], 'Remove it, and trim the values in their files.'),
  'null-value': only([], 'Remove it, and write <null/> where null is meant.'),
});

const SCAN = rules({
  'base-package': nonEmpty,
  'use-default-filters': boolean,
  'annotation-config': boolean,
  'scoped-proxy': oneOf(['no', 'interfaces', 'targetClass']),
  'resource-pattern': only(['**/*.class'], "Remove it, and use a filter of type 'regex'."),
  'name-generator': only([], 'Remove it, and name the beans in their decorators.'),
  'scope-resolver': only([], 'Remove it, and use the Scope decorator.'),
});

const FILTER = rules({
  type: oneOf(
    ['annotation', 'assignable', 'aspectj', 'regex'],
    ['custom', "Use a filter of type 'regex' or 'aspectj'."],
  ),
  expression: nonEmpty,
});

export function readPropertyPlaceholder(reading: Reading, element: Element): Placed {
  return reading.leafNode(element, PLACEHOLDER)!;
}

export function readPropertyOverride(reading: Reading, element: Element): Placed {
  return reading.leafNode(element, OVERRIDE)!;
}

export function readAnnotationConfig(reading: Reading, element: Element): Placed {
  reading.leaf(element, NO_ATTRIBUTES);
  return placedAt(true, element);
}

export function readComponentScan(reading: Reading, element: Element): Placed | undefined {
  const { losses } = reading;
  const scan = reading.node(element, SCAN);
  reading.need(element, 'base-package');
  for (const child of reading.children(element, ['context:include-filter', 'context:exclude-filter'])) {
    const key = child.name.local === 'include-filter' ? 'include' : 'exclude';
    reading.append(scan, key, reading.leafNode(child, FILTER, ['type'], ['expression']));
  }
  return scan.basePackage === undefined ? undefined : placedAt(reading.settle(scan, losses), element);
}
