// This file and what it imports are all that a configuration without listeners loads of them.
import { ATTRIBUTE, listOf, rules, type Feature } from '../../seam/index.js';
import { EVENT_CODES } from './codes.js';
import { PHASES, type EventSections } from './document.js';
import { SOURCE } from './source.js';

const { boolean, integer, nonEmpty, oneOf, orPlaceholder } = ATTRIBUTE;

const LISTENER = rules({
  event: nonEmpty,
  ref: nonEmpty,
  method: nonEmpty,
  phase: orPlaceholder(oneOf(PHASES)),
  condition: nonEmpty,
  order: orPlaceholder(integer),
  'fallback-execution': orPlaceholder(boolean),
});

export const EVENTS: Feature<EventSections> = {
  namespace: 'beans',
  sections: [
    {
      key: 'listeners',
      element: 'listener',
      turn: 'after beans',
      repeats: 'listed',
      isSelfContained: true,
      readXml: (reading, element) => reading.leafNode(element, LISTENER, ['event'], ['ref'], ['method']),
      async declare(reader, { listeners }, { declarations }) {
        const [{ declareListener }] = await Promise.all([import('./declare.js'), SOURCE.load()]);
        for (const entry of listOf(listeners)) declareListener(reader, entry, declarations);
      },
    },
  ],
  multicasting: SOURCE,
  codes: EVENT_CODES,
};
