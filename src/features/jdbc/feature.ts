// This file and what it imports are all that a configuration without SQL scripts loads of them.
import {
  ATTRIBUTE,
  listOf,
  placedAt,
  rules,
  type Convert,
  type Element,
  type Feature,
  type Placed,
  type Reading,
} from '../../seam/index.js';
import { EXECUTIONS, FAILURE_RULES, type JdbcSections } from './document.js';

const { integer, nonEmpty, oneOf, optional, orPlaceholder } = ATTRIBUTE;
/** A separator may be a line end, so it is not trimmed. */
const separator: Convert = (text) => text || undefined;

const INITIALIZE = rules({
  'data-source': optional,
  enabled: optional,
  'ignore-failures': orPlaceholder(oneOf(FAILURE_RULES)),
  separator,
  timeout: orPlaceholder(integer),
});
const SCRIPT = rules({ location: nonEmpty, encoding: optional, separator, execution: oneOf(EXECUTIONS) });

function readInitializeDatabase(reading: Reading, element: Element): Placed | undefined {
  const { losses } = reading;
  const node = reading.node(element, INITIALIZE);
  for (const script of reading.children(element, ['jdbc:script']))
    reading.append(node, 'scripts', reading.leafNode(script, SCRIPT, ['location']));
  if (node.scripts) return placedAt(reading.settle(node, losses), element);
  return reading.losses > losses
    ? undefined
    : reading.refuse(element.offset, `<${element.name.written}> needs a script.`);
}

export const JDBC_CODES = { BW_SCRIPT_FAILED: 'An SQL script could not be run on its data source.' } as const;

export const JDBC: Feature<JdbcSections> = {
  namespace: 'jdbc',
  sections: [
    {
      key: 'initializeDatabase',
      element: 'jdbc:initialize-database',
      turn: 'before beans',
      repeats: 'listed',
      isSelfContained: true,
      readXml: readInitializeDatabase,
      async declare(reader, block, { declarations }) {
        const { declareInitializer } = await import('./declare.js');
        for (const settings of listOf(block.initializeDatabase)) declareInitializer(reader, settings, declarations);
      },
    },
  ],
  lackingElements: {
    'jdbc:embedded-database':
      "Declare SQLite as a bean with the argument ':memory:', and use <jdbc:initialize-database>.",
  },
  codes: JDBC_CODES,
};
