import { annotate } from 'beanweave';
import { bean } from '../../support/beans.js';

export class Placed {
  constructor(total = 1) {
    this.total = total;
  }
}
export class Rushed extends Placed {}
export class Billed {}

/** An entry of `listeners`. */
export const on = (method, more) => ({ event: Placed, ref: 'ear', method, ...more });

/** A bean whose methods are each given as `[decorator, function]`. */
export function decorated(methods, definition) {
  const made = bean(Object.fromEntries(Object.entries(methods).map(([name, [, fn]]) => [name, fn])), definition);
  for (const [name, [decorator]] of Object.entries(methods)) annotate(made.class, name, decorator);
  return made;
}

export const publishing = {
  setApplicationEventPublisher(publisher) {
    this.publisher = publisher;
  },
};
