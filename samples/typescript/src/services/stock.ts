export class Stock {
  #left = 100;

  take(count: number): number {
    return (this.#left -= count);
  }
}
