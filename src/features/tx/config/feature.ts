// This file and what it imports are all that a configuration without transactions loads of them.
import { listOf, type Feature } from '../../../seam/index.js';
import { TX_CODES } from './codes.js';
import type { TxSections } from './document.js';
import { readAdvice, readAnnotationDriven } from './xml.js';

/** `+Minor` or `-bank.Major` among a transaction's attributes. It captures the simple name. */
const ROLLBACK_RULE = /(?:^|[\s,=:])[+-](?:[^\s,]*[.#$])?([^\s,.#$]+)(?=[\s,]|$)/g;

export const TX: Feature<TxSections> = {
  namespace: 'tx',
  sections: [
    {
      key: 'txAdvice',
      element: 'tx:advice',
      turn: 'after beans',
      repeats: 'ordered',
      readXml: readAdvice,
      async declare(reader, block, { declarations }) {
        const { declareAdvice } = await import('./declare.js');
        for (const advice of listOf(block.txAdvice)) declareAdvice(reader, advice, declarations);
      },
    },
    {
      key: 'txAnnotationDriven',
      element: 'tx:annotation-driven',
      turn: 'after beans',
      repeats: 'single',
      // Among advice of equal order the transaction is then innermost, where a retry or a timeout goes round it.
      isLast: true,
      isSelfContained: true,
      readXml: readAnnotationDriven,
      async declare(reader, block, { declarations }) {
        const given = block.txAnnotationDriven;
        if (!given) return;
        const { declareAnnotationDriven } = await import('./declare.js');
        const place = reader.positions.ofKey(block, 'txAnnotationDriven');
        declareAnnotationDriven(reader, given === true ? {} : given, place, declarations);
      },
    },
  ],
  lackingElements: { 'tx:jta-transaction-manager': 'Declare a DataSourceTransactionManager for each database.' },
  lazyBuiltIns: {
    names: /^(org\.springframework\.[\w.]+\.)?\w*Transaction\w*$/,
    load: async () => (await import('./built-ins.js')).TX_BUILT_INS,
  },
  codes: TX_CODES,
  // No other bean may get hold of a data source before its manager does.
  startsFirst: /transactionManager$|^txManager$/i,
  classesMentionedIn: (text) => Array.from(text.matchAll(ROLLBACK_RULE), ([, name]) => name!),
};
