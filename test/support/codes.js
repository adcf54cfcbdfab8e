import { CATALOGUE as CORE_CODES } from '../../dist/errors.js';
import { FEATURES } from '../../dist/features.js';

/** From every code, the features' too, to its description. */
export const CATALOGUE = Object.assign({}, CORE_CODES, ...FEATURES.all.map(({ codes }) => codes));
