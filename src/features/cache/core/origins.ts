// After a reload, what an old key stored must not be served under a new one, while all other entries stay. So an entry
// says which method and key stored it, and its cache remembers the advice that has been replaced.

/** The origin of what no reload can change: an entry of a decorator's, or of `put()`. */
export const LASTING_ORIGIN = '';

export function originOf(methodName: string, key: string | undefined): string {
  return `${methodName}\n${key ?? ''}`;
}

/** One piece of advice, as far as it stores into one cache. It is plain data, since it outlives the advice. */
export interface Writer {
  /** The name of the advice's bean. */
  readonly name: string;
  /** One for each operation, made of its pattern and its key. */
  readonly rules: readonly string[];
  originsOf(methodName: string): readonly string[];
}

export class Origins {
  /** The earliest first. For a while after a reload, two have the same name. */
  #running: readonly Writer[] = [];
  /** By their rules, so that reloading back and forth adds nothing. */
  readonly #replaced = new Map<string, Writer>();
  #verdicts = new Map<Writer | undefined, Map<string, boolean>>();

  /** Tells whether it brings back a rule that was gone, whose entries may have missed evictions since. */
  add(writer: Writer): boolean {
    const isIn = (writers: Iterable<Writer>, rule: string): boolean =>
      [...writers].some(({ rules }) => rules.includes(rule));
    const isBack = writer.rules.some((rule) => isIn(this.#replaced.values(), rule) && !isIn(this.#running, rule));
    this.#running = [...this.#running, writer];
    this.#verdicts = new Map();
    return isBack;
  }

  remove(writer: Writer, isReplaced: boolean): void {
    this.#running = this.#running.filter((each) => each !== writer);
    if (isReplaced) this.#replaced.set(writer.rules.join('\n'), writer);
    this.#verdicts = new Map();
  }

  /** Whether only advice that has been replaced stores under the origin. A reader has replaced its earlier namesakes. */
  isOutdated(origin: string, reader: Writer | undefined): boolean {
    if (this.#replaced.size === 0 && this.#running.length < 2) return false;
    let verdicts = this.#verdicts.get(reader);
    if (!verdicts) this.#verdicts.set(reader, (verdicts = new Map<string, boolean>()));
    let verdict = verdicts.get(origin);
    if (verdict === undefined) verdicts.set(origin, (verdict = this.#judge(origin, reader)));
    return verdict;
  }

  #judge(origin: string, reader: Writer | undefined): boolean {
    const earlier = this.#running.slice(0, reader ? Math.max(this.#running.indexOf(reader), 0) : 0);
    const superseded = earlier.filter(({ name }) => name === reader?.name);
    const current = this.#running.filter((each) => !superseded.includes(each));
    const stores = (writer: Writer): boolean => writer.originsOf(origin.split('\n', 1)[0]!).includes(origin);
    return [...this.#replaced.values(), ...superseded].some(stores) && !current.some(stores);
  }
}
