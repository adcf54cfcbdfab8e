import { Limited } from '../limited.js';
import type { Stock } from './stock.js';

export class Orders {
  constructor(private readonly stock: Stock) {}

  @Limited({ most: 10 })
  async place(count: number): Promise<string> {
    return `${count} ordered, ${this.stock.take(count)} left`;
  }
}
