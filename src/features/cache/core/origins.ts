// After a reload, what an old key stored must not be served under a new one, while all other entries stay. So an entry
// says which method and key stored it, and its cache remembers the advice that has been replaced.

/** The origin of what no reload can change: an entry of a decorator's, or of `put()`. */
export const LASTING_ORIGIN = '';

export function originOf(methodName: string, key: string | undefined): string {
  return `${methodName}\n${key ?? ''}`;
}

/** One piece of advice, as far as it stores into one cache. It is plain data, since it outlives the advice. */
export interface Writer {
  /** One for each operation, made of its pattern and its key. */
  readonly rules: readonly string[];
  originsOf(methodName: string): readonly string[];
}

const identityOf = ({ rules }: Writer): string => rules.join('\n');

export class Origins {
  // Writers that have the same rules count as one, so that neither reloads nor child contexts make these grow.
  readonly #running = new Map<string, { readonly writer: Writer; readonly count: number }>();
  readonly #replaced = new Map<string, Writer>();
  readonly #verdicts = new Map<string, boolean>();

  /** Tells whether it brings back a rule that was gone, whose entries may have missed evictions since. */
  add(writer: Writer): boolean {
    const isBack = writer.rules.some((rule) => this.#isGone(({ rules }) => rules.includes(rule)));
    this.#count(writer, 1);
    return isBack;
  }

  remove(writer: Writer, wasInUse: boolean): void {
    if (wasInUse) this.#replaced.set(identityOf(writer), writer);
    this.#count(writer, -1);
  }

  /** Whether only advice that has been replaced stores under the origin. */
  isOutdated(origin: string): boolean {
    if (this.#replaced.size === 0) return false;
    let verdict = this.#verdicts.get(origin);
    if (verdict === undefined) {
      const [methodName = ''] = origin.split('\n');
      verdict = this.#isGone((writer) => writer.originsOf(methodName).includes(origin));
      this.#verdicts.set(origin, verdict);
    }
    return verdict;
  }

  #isGone(has: (writer: Writer) => boolean): boolean {
    return [...this.#replaced.values()].some(has) && ![...this.#running.values()].some(({ writer }) => has(writer));
  }

  #count(writer: Writer, change: number): void {
    const identity = identityOf(writer);
    const count = (this.#running.get(identity)?.count ?? 0) + change;
    if (count > 0) this.#running.set(identity, { writer, count });
    else this.#running.delete(identity);
    this.#verdicts.clear();
  }
}
