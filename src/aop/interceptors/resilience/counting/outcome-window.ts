/** The outcomes of the latest calls, in a ring. */
export class OutcomeWindow {
  failures = 0;
  #hasFailed: boolean[] = [];
  #oldest = 0;
  #size = 0;

  get calls(): number {
    return this.#hasFailed.length;
  }

  /** Keeps the last `size` outcomes. The size comes with each, since a reload may change it. */
  add(hasFailed: boolean, size: number): void {
    if (size !== this.#size) this.#resize(size);
    if (hasFailed) this.failures++;
    if (this.calls < size) {
      this.#hasFailed.push(hasFailed);
      return;
    }
    if (this.#hasFailed[this.#oldest]) this.failures--;
    this.#hasFailed[this.#oldest] = hasFailed;
    this.#oldest = (this.#oldest + 1) % size;
  }

  #resize(size: number): void {
    const inOrder = [...this.#hasFailed.slice(this.#oldest), ...this.#hasFailed.slice(0, this.#oldest)];
    this.#hasFailed = inOrder.slice(-size);
    this.#oldest = 0;
    this.#size = size;
    this.failures = this.#hasFailed.filter(Boolean).length;
  }
}
