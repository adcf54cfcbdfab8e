/** Who sent the current request. */
export class Caller {
  name;
  token;
  #census;

  constructor(census) {
    this.#census = census;
    census.count('callers made');
  }

  [Symbol.dispose]() {
    this.#census.count('callers destroyed');
  }
}
