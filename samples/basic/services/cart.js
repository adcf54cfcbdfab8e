export class Cart {
  #items = [];

  add(item) {
    return this.#items.push(item);
  }
}
