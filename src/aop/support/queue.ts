interface Place<T> {
  readonly item: T;
  before: Place<T> | undefined;
  after: Place<T> | undefined;
  hasLeft: boolean;
}

/** First come, first served, and any item can leave early. Nothing in it takes longer as it grows. */
export class Queue<T> {
  #first: Place<T> | undefined;
  #last: Place<T> | undefined;
  #size = 0;

  get size(): number {
    return this.#size;
  }

  /** Returns the way to leave before its turn. */
  add(item: T): () => void {
    const place: Place<T> = { item, before: this.#last, after: undefined, hasLeft: false };
    if (this.#last) this.#last.after = place;
    else this.#first = place;
    this.#last = place;
    this.#size++;
    return () => this.#remove(place);
  }

  take(): T | undefined {
    const first = this.#first;
    if (first) this.#remove(first);
    return first?.item;
  }

  /** Takes out the items that pass the test. Unlike the rest, this goes through the whole queue. */
  takeAll(test: (item: T) => boolean): T[] {
    const places: Place<T>[] = [];
    for (let place = this.#first; place; place = place.after) if (test(place.item)) places.push(place);
    for (const place of places) this.#remove(place);
    return places.map(({ item }) => item);
  }

  #remove(place: Place<T>): void {
    if (place.hasLeft) return;
    const { before, after } = place;
    if (before) before.after = after;
    else this.#first = after;
    if (after) after.before = before;
    else this.#last = before;
    // Whoever keeps its way to leave must not keep the rest of the queue.
    place.before = place.after = undefined;
    place.hasLeft = true;
    this.#size--;
  }
}
