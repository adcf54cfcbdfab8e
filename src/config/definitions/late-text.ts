// A Value decorator may be on a class that only shows when a bean is made, long after the files have been read.
import { BeanweaveError } from '../../errors.js';
import type { Blueprint } from '../../factorybean/container/contracts/blueprint.js';
import { partsOf, type ValueDefinition } from '../../factorybean/definitions/definition.js';
import type { Finding, Place } from '../../problems.js';
import { BlockReader, type Load } from '../blocks/block-reader.js';
import type { ClassLoader } from '../classes/class-loader.js';
import { Positions } from '../document/positions.js';
import { readText } from './text-values.js';

function refuse({ code, message }: Finding): never {
  throw new BeanweaveError(code, message);
}

/** Nothing can be imported by now. The load has imported the classes that it saw a decorator name. */
function findClassesIn(value: ValueDefinition, loader: ClassLoader): void {
  for (const part of partsOf(value)) findClassesIn(part, loader);
  if (value.kind !== 'class') return;
  const { text, where } = value.className;
  value.className.type = loader.alreadyLoaded(text);
  if (value.className.type) return;
  const hint = "Put it on the class path, or list it in the 'classes' option.";
  refuse({ code: 'BW_CLASS_NOT_FOUND', message: `No class is named '${text}'.\n${hint}\n${where}` });
}

export function lateTextReader(load: Load, loader: ClassLoader): Blueprint['readText'] {
  const known = new Map<Place, Map<string, ValueDefinition>>();
  return (text, place, type) => {
    if (!known.has(place)) known.set(place, new Map());
    const [values, key] = [known.get(place)!, `${type} ${text}`];
    if (!values.has(key)) {
      const reader = new BlockReader({ ...load, report: refuse }, new Positions(place.file), {});
      const value = readText(reader, text, place, type === undefined ? undefined : { text: type, place });
      findClassesIn(value, loader);
      values.set(key, value);
    }
    return values.get(key)!;
  };
}
