import { BeanweaveError } from '../../../errors.js';
import { BuiltInContext, didYouMean, quoteAll } from '../../../seam/index.js';
import { attributesOf, refuseAttribute, type TransactionOptions } from '../attributes/attributes.js';
import { ISOLATIONS, PROPAGATIONS, type Isolation, type Propagation } from '../attributes/words.js';
import type { TransactionStatus } from '../core/call.js';
import { currentTransaction } from '../core/frames.js';
import type { DataSourceTransactionManager } from './manager.js';
import { checkManager } from './managers.js';

/** Spring's numbers for the words. */
const PROPAGATION_NUMBERS: readonly Propagation[] = [
  'REQUIRED',
  'SUPPORTS',
  'MANDATORY',
  'REQUIRES_NEW',
  'NOT_SUPPORTED',
  'NEVER',
  'NESTED',
];
const ISOLATION_NUMBERS: Readonly<Record<number, Isolation>> = {
  [-1]: 'DEFAULT',
  1: 'READ_UNCOMMITTED',
  2: 'READ_COMMITTED',
  4: 'REPEATABLE_READ',
  8: 'SERIALIZABLE',
};

function wordFor<Word extends string>(
  given: string | undefined,
  prefix: string,
  words: readonly Word[],
): Word | undefined {
  if (given === undefined) return undefined;
  const names = words.map((word) => prefix + word);
  const found = words.find((word) => [word, prefix + word].includes(given.trim()));
  return (
    found ??
    refuseAttribute(`'${given}' is not known.${didYouMean(given, names, `It is one of ${quoteAll(names, 'or')}.`)}`)
  );
}

function numbered<Word>(given: number | undefined, words: Readonly<Record<number, Word>>): Word | undefined {
  if (given === undefined) return undefined;
  return words[given] ?? refuseAttribute(`${given} is not one of ${Object.keys(words).join(', ')}.`);
}

/**
 * Runs functions in transactions that have the same settings.
 *
 * @example
 * await new TransactionTemplate(manager).execute((transaction) => accounts.debit(id, 10));
 */
export class TransactionTemplate {
  /** Such as `PROPAGATION_REQUIRES_NEW`. */
  propagationBehaviorName: string | undefined;
  /** The same as Spring's number. */
  propagationBehavior: number | undefined;
  /** Such as `ISOLATION_SERIALIZABLE`. */
  isolationLevelName: string | undefined;
  /** The same as Spring's number. */
  isolationLevel: number | undefined;
  /** The database refuses writes. */
  readOnly = false;
  /** In seconds. -1, the default, is none. */
  timeout = -1;

  constructor(public transactionManager?: DataSourceTransactionManager) {}

  /** @internal */
  afterPropertiesSet(): void {
    attributesOf(this.#options());
    const manager = this.#manager();
    if (BuiltInContext.has(this)) checkManager(BuiltInContext.of(this), manager, 'transactionManager');
  }

  /** Commits if `work` returns, and rolls back if it throws. `work` gets what `currentTransaction()` gives. */
  async execute<Result>(work: (transaction: TransactionStatus) => Result): Promise<Awaited<Result>> {
    if (typeof work !== 'function') throw new BeanweaveError('BW_INVALID_ARGUMENT', 'execute() takes a function.');
    return await this.#manager().run(() => work(currentTransaction()!), this.#options());
  }

  #manager(): DataSourceTransactionManager {
    return this.transactionManager ?? refuseAttribute("A TransactionTemplate needs a 'transactionManager'.");
  }

  #options(): TransactionOptions {
    return {
      propagation:
        wordFor(this.propagationBehaviorName, 'PROPAGATION_', PROPAGATIONS) ??
        numbered(this.propagationBehavior, PROPAGATION_NUMBERS),
      isolation:
        wordFor(this.isolationLevelName, 'ISOLATION_', ISOLATIONS) ?? numbered(this.isolationLevel, ISOLATION_NUMBERS),
      readOnly: this.readOnly,
      timeout: this.timeout,
    };
  }
}
