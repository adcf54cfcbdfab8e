// Whether the Profile and ConditionalOnProperty decorators turn a class or a Bean() method on.
import { allMarks } from '../../aop/types/annotations.js';
import type { Class } from '../../aop/types/type.js';
import { ON_PROPERTY, PROFILE, type PropertyCondition } from '../../factorybean/definitions/configuration-marks.js';
import type { Place } from '../../problems.js';
import type { BlockReader } from '../blocks/block-reader.js';
import type { ClassCollecting } from '../extension/feature.js';

const UNSET = '(unset)';

export interface Conditional {
  readonly reader: BlockReader;
  readonly place: Place | undefined;
  readonly type: Class;
  readonly member?: string;
}

function holds({ keys, havingValue, matchIfMissing }: PropertyCondition, { reader, place }: Conditional): boolean {
  return keys.every((key) => {
    // As a placeholder, it is warned of if properties that are read later would have given another answer.
    const text = reader.fill(`\${${key}:${UNSET}}`, place);
    if (text === undefined || text === UNSET) return matchIfMissing;
    const value = text.trim().toLowerCase();
    return havingValue === undefined ? value !== 'false' : value === havingValue.toLowerCase();
  });
}

export function isEnabled(collecting: ClassCollecting, conditional: Conditional): boolean {
  const { reader, place, type, member } = conditional;
  const isActive = ({ value }: { value: readonly string[] }): boolean => {
    const names = value.flatMap((each) => reader.fill(each, place)?.match(/[^\s,;]+/g) ?? []);
    const profiles = names.map((text) => ({ text, place }));
    return collecting.isActive(reader, profiles);
  };
  if (!allMarks(PROFILE, type, member).every(isActive)) return false;
  return allMarks(ON_PROPERTY, type, member).every((condition) => holds(condition, conditional));
}
