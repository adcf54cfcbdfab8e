// Carries the places of a document through a generated module, which has none of the file's text.
import { isObject } from '../../aop/types/type.js';
import { SourceFile, type Place } from '../../problems.js';
import { Positions, type PlacedDocument } from '../document/positions.js';
import type { FileEntry } from './format.js';

type Places = Pick<FileEntry, 'places' | 'width'>;
type Spot = readonly [line: number, column: number];

/** A file of which only places are known. An offset is `line * width + column`, and is only taken apart for a message. */
class TextlessFile extends SourceFile {
  constructor(
    path: string,
    private readonly width: number,
  ) {
    super(path, '');
  }

  override locate(offset: number): { line: number; column: number; lineText: string } {
    return { line: Math.floor(offset / this.width), column: offset % this.width, lineText: '' };
  }
}

function toOffsets(spots: readonly Spot[]): { places: number[]; width: number } {
  const lastColumn = spots.reduce((most, [, column]) => Math.max(most, column), 0);
  // With a power of ten, the line and the column can be read off the number.
  const width = 10 ** String(lastColumn).length;
  return { places: spots.map(([line, column]) => line * width + column), width };
}

/** A node's own place comes first, and then each key's, its value's and those inside that value. */
export function writePlaces(document: object, positions: Positions): Places {
  const spots: Spot[] = [];
  const add = ({ file, offset = 0 }: Place): void => {
    const { line, column } = file.locate(offset);
    spots.push([line, column]);
  };
  const walk = (node: object): void => {
    add(positions.of(node));
    for (const [key, value] of Object.entries(node)) {
      add(positions.ofKey(node, key));
      add(positions.ofValue(node, key));
      if (isObject(value)) walk(value);
    }
  };
  walk(document);
  return toOffsets(spots);
}

function offsetsIn({ places = [], width }: Places): { places: readonly number[]; width: number } {
  if (width !== undefined) return { places: places as readonly number[], width };
  const pairs = (places as readonly string[]).flatMap((line) => line.split(' '));
  return toOffsets(pairs.map((pair) => pair.split(':').map(Number) as [number, number]));
}

/** A copy of the document, as if it had just been read from its file. */
export function readPlaces(path: string, written: object, entry: Places): PlacedDocument {
  const { places, width } = offsetsIn(entry);
  const positions = new Positions(new TextlessFile(path, width));
  let next = 0;
  const take = (): number => places[next++] ?? 0;
  const copy = (node: object): object => {
    const made = positions.place(Array.isArray(node) ? [] : {}, take());
    const entries = Object.entries<unknown>(node as Record<string, unknown>).map(([key, value]) => {
      return { key, keyOffset: take(), valueOffset: take(), value: isObject(value) ? copy(value) : value };
    });
    // An object puts keys that look like integers first, whatever order they were written in.
    if (!Array.isArray(made) && /^\d/.test(entries[0]?.key ?? '')) entries.sort((a, b) => a.keyOffset - b.keyOffset);
    for (const { key, value, keyOffset, valueOffset } of entries) {
      if (Array.isArray(made)) positions.push(made, value, keyOffset, valueOffset);
      else positions.put(made, key, value, keyOffset, valueOffset);
    }
    return made;
  };
  return { document: copy(written), positions };
}
