import { defineAnnotation } from 'beanweave';

export interface Limit {
  readonly most: number;
}

export const Limited = defineAnnotation<Limit>('shop.Limited');
