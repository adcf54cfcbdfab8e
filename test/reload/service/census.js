/** Counts what is made and released, and prints that on close. */
export class Census {
  #counts = {};

  count(event) {
    this.#counts[event] = (this.#counts[event] ?? 0) + 1;
  }

  report() {
    console.log(JSON.stringify(this.#counts));
  }
}
