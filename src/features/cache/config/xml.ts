import { ATTRIBUTE, placedAt, rules, type Element, type Placed, type Reading } from '../../../seam/index.js';

const { boolean, integer, nonEmpty, only, optional, orPlaceholder } = ATTRIBUTE;

const MANAGER = {
  'cache-manager': optional,
  'key-generator': only([], "Give each operation a 'key', which can call a bean: @keys.of(#id)."),
  'cache-resolver': only([], "Name the caches with 'cache', and their manager with 'cache-manager'."),
};
const SHARED = { ...MANAGER, cache: optional, method: optional, key: optional, condition: optional };
const ADVICE = rules({ id: nonEmpty, ...MANAGER });
const CACHING = rules(SHARED);
const OPERATIONS = {
  // Concurrent misses always share one load, so `sync` only asks for what happens anyway.
  'cache:cacheable': ['cacheable', rules({ ...SHARED, unless: optional, sync: only(['true', 'false'], 'Remove it.') })],
  'cache:cache-put': ['cachePut', rules({ ...SHARED, unless: optional })],
  'cache:cache-evict': [
    'cacheEvict',
    rules({ ...SHARED, 'all-entries': orPlaceholder(boolean), 'before-invocation': orPlaceholder(boolean) }),
  ],
} as const;
const ANNOTATION_DRIVEN = rules({
  ...MANAGER,
  'error-handler': only([], "Remove it: a store that is away is the warning 'BW_CACHE_UNAVAILABLE'."),
  'proxy-target-class': orPlaceholder(boolean),
  order: orPlaceholder(integer),
  mode: only(['proxy'], 'Remove it: advice is applied through proxies.'),
});

type Attributes = ReturnType<Reading['attributes']>;

/** The document has no defaults, so each operation gets those of its `<cache:caching>`. */
function readOperation(reading: Reading, element: Element, defaults: Attributes): Placed | undefined {
  const { losses } = reading;
  const [kind, known] = OPERATIONS[element.name.usual as keyof typeof OPERATIONS];
  const own = reading.leaf(element, known)!;
  const inherited = own.allEntries?.value === true ? { ...defaults, key: undefined } : defaults;
  const { method, cache, ...rest } = { ...inherited, ...own } as Attributes;
  const lacking = method ? 'cache' : 'method';
  if (!method || !cache)
    return reading.refuseLack(element, [lacking], `the attribute '${lacking}', or a <cache:caching> that has it`);
  return placedAt(reading.settle(reading.toNode(element, { [kind]: method, cache, ...rest }), losses), element);
}

function readBlock(reading: Reading, element: Element): Placed<unknown[]> {
  const defaults = reading.attributes(element, CACHING);
  const children = reading.children(element, Object.keys(OPERATIONS));
  return reading.list(
    children.flatMap((child) => readOperation(reading, child, defaults) ?? []),
    element.offset,
  );
}

export function readAdvice(reading: Reading, element: Element): Placed | undefined {
  const { losses } = reading;
  const advice = reading.node(element, ADVICE);
  reading.need(element, 'id');
  const blocks = reading.children(element, ['cache:caching']).map((child) => readBlock(reading, child));
  if (blocks.length === 1) reading.put(advice, 'operations', blocks[0]);
  else for (const block of blocks) reading.append(advice, 'blocks', reading.wrap('operations', block));
  return advice.id === undefined ? undefined : placedAt(reading.settle(advice, losses), element);
}

export function readAnnotationDriven(reading: Reading, element: Element): Placed | undefined {
  return reading.switchNode(element, ANNOTATION_DRIVEN);
}
