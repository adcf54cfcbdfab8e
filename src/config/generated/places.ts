// Carries the places of a document through a generated module, which has none of the file's text.
import { isObject } from '../../aop/types/type.js';
import { SourceFile, type Place } from '../../problems.js';
import { Positions, type PlacedDocument } from '../document/positions.js';

const PLACES_TO_A_LINE = 16;

/** Each is `line:column`. A node's own comes first, and then each key's, its value's and those inside that value. */
export function writePlaces(document: object, positions: Positions): string[] {
  const places: string[] = [];
  const add = ({ file, offset = 0 }: Place): void => {
    const { line, column } = file.locate(offset);
    places.push(`${line}:${column}`);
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
  const lines: string[] = [];
  for (let at = 0; at < places.length; at += PLACES_TO_A_LINE)
    lines.push(places.slice(at, at + PLACES_TO_A_LINE).join(' '));
  return lines;
}

/** A file of blank lines that are just long enough to have the places, and the offset of each place in it. */
function blankFile(path: string, places: readonly string[]): { file: SourceFile; offsets: number[] } {
  const spots = places.flatMap((line) => line.split(' ')).map((each) => each.split(':').map(Number));
  const widths: number[] = [];
  for (const [line = 1, column = 1] of spots) widths[line - 1] = Math.max(widths[line - 1] ?? 0, column);
  const lines = Array.from(widths, (width = 0) => ' '.repeat(width));
  const starts = [0];
  for (const line of lines) starts.push(starts.at(-1)! + line.length + 1);
  const offsets = spots.map(([line = 1, column = 1]) => starts[line - 1]! + column - 1);
  return { file: new SourceFile(path, lines.join('\n')), offsets };
}

/** A copy of the document, as if it had just been read from its file. */
export function readPlaces(path: string, written: object, places: readonly string[]): PlacedDocument {
  const { file, offsets } = blankFile(path, places);
  const positions = new Positions(file);
  let next = 0;
  const take = (): number => offsets[next++] ?? 0;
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
