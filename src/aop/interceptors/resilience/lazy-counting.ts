import lazy from '../../../lazy-modules.cjs';
import type * as Counting from './counting/entry.js';

/** A program that has no breaker and no rate limit never loads what they count with. */
export const counting = lazy.counting as () => typeof Counting;
