import { parseTypePattern } from '../../aop/pointcut-language/parse.js';
import type { BlockReader } from '../../config/blocks/block-reader.js';
import type { Declarations } from '../../config/definitions/declarations.js';
import { listOf, type Block } from '../../config/document/document.js';
import type { Declaring, Feature } from '../../config/extension/feature.js';
import type { ComponentScanner } from './component-scan.js';
import { EVENT_BUILT_INS } from '../../factorybean/container/contracts/context-events.js';
import { collectConfigurer } from './configurer-beans.js';
import type { ContextSections } from './document.js';
import { addOverrides } from './property-overrides.js';
import { addPropertySource, originOf } from './property-sources.js';
import { readAnnotationConfig, readComponentScan, readPropertyOverride, readPropertyPlaceholder } from './xml.js';

const scanners = new WeakMap<Declarations, ComponentScanner>();

async function declareScans(reader: BlockReader, block: Block<ContextSections>, declaring: Declaring): Promise<void> {
  const { declarations } = declaring;
  const { ComponentScanner } = await import('./component-scan.js');
  if (!scanners.has(declarations)) scanners.set(declarations, new ComponentScanner(declaring));
  for (const scan of listOf(block.componentScan)) {
    declarations.annotationConfig ||= scan.annotationConfig !== false;
    await scanners.get(declarations)!.scan(reader, scan);
  }
}

export const CONTEXT: Feature<ContextSections> = {
  namespace: 'context',
  builtIns: EVENT_BUILT_INS,
  sections: [
    {
      key: 'propertyPlaceholder',
      element: 'context:property-placeholder',
      turn: 'before imports',
      repeats: 'listed',
      readXml: readPropertyPlaceholder,
      collect(reader, block, collecting) {
        for (const settings of listOf(block.propertyPlaceholder))
          addPropertySource(originOf(reader, settings, collecting.turn), collecting);
      },
    },
    {
      key: 'propertyOverride',
      element: 'context:property-override',
      turn: 'before beans',
      repeats: 'listed',
      readXml: readPropertyOverride,
      collect(reader, block, collecting) {
        for (const settings of listOf(block.propertyOverride))
          addOverrides(originOf(reader, settings, collecting.turn), collecting);
      },
    },
    {
      key: 'annotationConfig',
      element: 'context:annotation-config',
      turn: 'before beans',
      repeats: 'flag',
      readXml: readAnnotationConfig,
      declare(_reader, block, { declarations }) {
        declarations.annotationConfig ||= block.annotationConfig === true;
      },
    },
    {
      key: 'componentScan',
      element: 'context:component-scan',
      turn: 'before beans',
      repeats: 'ordered',
      readXml: readComponentScan,
      declare: declareScans,
    },
  ],
  lackingElements: {
    'context:load-time-weaver': 'Remove it: advice is applied through proxies.',
    'context:spring-configured': 'Remove it, and take such objects from the context as prototype beans.',
    'context:mbean-export': 'Remove it: Node has no JMX.',
    'context:mbean-server': 'Remove it: Node has no JMX.',
  },
  checkBlock(block, check) {
    const filters = listOf(block.componentScan).flatMap(({ include = [], exclude = [] }) => [...include, ...exclude]);
    for (const filter of filters) if (filter.type === 'aspectj') check(filter, 'expression', parseTypePattern);
  },
  collectBean: collectConfigurer,
};
