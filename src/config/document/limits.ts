import type { Finding, Place } from '../../problems.js';

export const MOST_LEVELS = 200;

/** Neither XML nor YAML allows these. */
// eslint-disable-next-line no-control-regex
export const FORBIDDEN_CHARACTER = /[\0-\x08\v\f\x0E-\x1F\uFFFE\uFFFF]/;

/** Thrown inside a reader when the rest of the file cannot be read, and reported where the reader was entered. */
export class Refusal extends Error {
  constructor(readonly finding: Finding) {
    super(finding.message);
  }
}

export function tooDeep(place: Place): Refusal {
  const message = `The nesting here is deeper than the limit of ${MOST_LEVELS} levels.\nGive inner beans names, and refer to them.`;
  return new Refusal({ code: 'BW_LIMIT', message, place });
}
