// This file and what it imports are all that a configuration without caching loads of it.
import { listOf, type Feature } from '../../../seam/index.js';
import { CACHE_CODES } from './codes.js';
import type { CacheSections } from './document.js';
import { readAdvice, readAnnotationDriven } from './xml.js';

export const CACHE: Feature<CacheSections> = {
  namespace: 'cache',
  sections: [
    {
      key: 'cacheAdvice',
      element: 'cache:advice',
      turn: 'after beans',
      repeats: 'ordered',
      readXml: readAdvice,
      async declare(reader, block, { declarations }) {
        const { declareAdvice } = await import('./declare.js');
        for (const advice of listOf(block.cacheAdvice)) declareAdvice(reader, advice, declarations);
      },
    },
    {
      key: 'cacheAnnotationDriven',
      element: 'cache:annotation-driven',
      turn: 'after beans',
      repeats: 'single',
      isSelfContained: true,
      readXml: readAnnotationDriven,
      async declare(reader, block, { declarations }) {
        const given = block.cacheAnnotationDriven;
        if (!given) return;
        const { declareAnnotationDriven } = await import('./declare.js');
        const place = reader.positions.ofKey(block, 'cacheAnnotationDriven');
        declareAnnotationDriven(reader, given === true ? {} : given, place, declarations);
      },
    },
  ],
  lazyBuiltIns: {
    names: /^(org\.springframework\.[\w.]+\.)?\w+Cache(Manager|FactoryBean)$/,
    load: async () => (await import('./built-ins.js')).CACHE_BUILT_INS,
  },
  codes: CACHE_CODES,
};
