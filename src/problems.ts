import { isAbsolute, join, relative } from 'node:path';
import { BeanweaveError, type ErrorCode, type Problem } from './errors.js';
import { withoutControls } from './unicode-pattern.js';

/** A file's decoded text. Its line ends are all `\n`. */
export class SourceFile {
  #lineStarts: number[] | undefined;

  constructor(
    readonly path: string,
    readonly text: string,
  ) {}

  locate(offset: number): { line: number; column: number; lineText: string } {
    const starts = (this.#lineStarts ??= [0, ...Array.from(this.text.matchAll(/\n/g), ({ index }) => index + 1)]);
    let [low, high] = [0, starts.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (starts[middle]! <= offset) low = middle;
      else high = middle - 1;
    }
    const lineText = this.text.slice(starts[low], (starts[low + 1] ?? this.text.length + 1) - 1);
    return { line: low + 1, column: offset - starts[low]! + 1, lineText };
  }
}

/** A class that a configuration holds itself, where a file would name it. */
export interface GivenClass {
  readonly names: readonly string[];
  readonly type: object;
}

/** A configuration that is an object or a class. It has no text, so an offset is the number of a path in it. */
export class CodeSource extends SourceFile {
  /** By offset. */
  readonly classes = new Map<number, GivenClass>();
  readonly #paths: string[] = [];

  /** Its relative locations start at `folder`, and its paths with `root`. */
  constructor(
    folder: string,
    readonly root: string,
  ) {
    super(join(folder, `(code ${root})`), '');
  }

  addPath(path: string): number {
    return this.#paths.push(path) - 1;
  }

  pathAt(offset = 0): string {
    return this.#paths[offset] ?? this.root;
  }
}

/** A spot in a file. Without an offset it is the file as a whole. */
export interface Place {
  readonly file: SourceFile;
  readonly offset?: number;
}

/** Where a reload has found the text of the definitions that it kept. Those still have the places of their own load. */
export const movedPlaces = new WeakMap<Place, Place>();

export function latestPlace(place: Place | undefined): Place | undefined {
  return place && (movedPlaces.get(place) ?? place);
}

/** A problem as the library passes it around, before its place is turned into a line and a column. */
export interface Finding {
  readonly code: ErrorCode;
  /** Whole sentences that quote what the user wrote in 'single quotes'. What to do goes on a line of its own. */
  readonly message: string;
  readonly place?: Place;
  readonly bean?: string;
  readonly cause?: unknown;
}

export type Report = (finding: Finding) => void;

const MOST_SHOWN = 100;
const EXCERPT_WIDTH = 160;

/** A path as a person would type it: relative when it is under the working directory. */
export function showPath(path: string): string {
  const near = relative(process.cwd(), path);
  return near === '' || near.startsWith('..') || isAbsolute(near) ? path : near;
}

export function showPlace(place: Place): string {
  const { file, offset } = latestPlace(place)!;
  if (file instanceof CodeSource) return file.pathAt(offset) || 'the object';
  if (offset === undefined) return showPath(file.path);
  const { line, column } = file.locate(offset);
  return `${showPath(file.path)}:${line}:${column}`;
}

function whereIs({ file, offset }: Place): Partial<Problem> {
  if (file instanceof CodeSource) return { path: file.pathAt(offset) };
  if (offset === undefined) return { file: file.path };
  const { line, column } = file.locate(offset);
  return { file: file.path, line, column };
}

export function toProblem({ code, message, place, bean }: Finding): Problem {
  return { code, message, ...(place && whereIs(place)), ...(bean !== undefined && { bean }) };
}

function excerpt(place: Place | undefined): string[] {
  if (place?.offset === undefined || place.file instanceof CodeSource) return [];
  const { line, column, lineText } = place.file.locate(place.offset);
  // A generated module keeps the places of a file, and none of its text.
  if (lineText.trim() === '' && place.file.text.trim() === '') return [];
  const start = lineText.length > EXCERPT_WIDTH ? Math.max(0, column - 1 - EXCERPT_WIDTH / 2) : 0;
  const [before, after] = [start > 0 ? '…' : '', lineText.length > start + EXCERPT_WIDTH ? '…' : ''];
  // A control character would move the caret, or be acted on by a terminal.
  const shown = withoutControls(lineText.slice(start, start + EXCERPT_WIDTH));
  const gutter = ' '.repeat(String(line).length);
  return [
    `${line} | ${before}${shown}${after}`.trimEnd(),
    `${gutter} | ${' '.repeat(before.length + column - 1 - start)}^`,
  ];
}

/** The numbered list that errors and the command line print. */
export function formatFindings(findings: readonly Finding[], noun = 'problem'): string {
  const files = new Set(findings.map(({ place }) => place && whereIs({ file: place.file }).file));
  const [only] = files;
  const subject = files.size === 1 && only !== undefined ? showPath(only) : 'The configuration';
  const entries = findings.slice(0, MOST_SHOWN).map(({ code, message, place }, index) => {
    const number = `${index + 1}) `;
    const body = [...excerpt(place), ...message.split('\n')].map((line) => ' '.repeat(number.length) + line);
    return [number + code + (place ? `  ${showPlace(place)}` : ''), ...body].join('\n');
  });
  if (findings.length > MOST_SHOWN) entries.push(`... and ${findings.length - MOST_SHOWN} more.`);
  return [`${subject} has ${findings.length} ${noun}${findings.length === 1 ? '' : 's'}`, ...entries].join('\n\n');
}

/** Drops repeats, and sorts by file (in order of first mention) and then by position. */
export function inReadingOrder(findings: readonly Finding[]): Finding[] {
  const ranks = new Map<string | undefined, number>();
  const distinct = new Map<string, Finding>();
  for (const finding of findings.map((each) => ({ ...each, place: latestPlace(each.place) }))) {
    const path = finding.place?.file.path;
    if (!ranks.has(path)) ranks.set(path, ranks.size);
    distinct.set(`${ranks.get(path)} ${finding.place?.offset} ${finding.message}`, finding);
  }
  const rank = ({ place }: Finding): number => ranks.get(place?.file.path)!;
  return [...distinct.values()].sort((a, b) => rank(a) - rank(b) || (a.place?.offset ?? 0) - (b.place?.offset ?? 0));
}

const findingsByError = new WeakMap<object, readonly Finding[]>();

/** One error for all of the findings. It has their code if there is only one. */
export function configError(all: readonly Finding[]): BeanweaveError {
  const findings = inReadingOrder(all);
  const caused = findings.find((finding) => finding.cause !== undefined);
  const code = findings.length === 1 ? findings[0]!.code : 'BW_INVALID_CONFIG';
  const error = new BeanweaveError(code, formatFindings(findings), caused && { cause: caused.cause });
  findingsByError.set(error, findings);
  return Object.defineProperty(error, 'problems', { value: findings.map(toProblem) });
}

/** The findings behind an error that `configError` made. */
export function findingsOf(error: unknown): readonly Finding[] | undefined {
  return error instanceof BeanweaveError ? findingsByError.get(error) : undefined;
}

/** An Error, so that it can be thrown or emitted as it is. Its message starts with its place. */
export type Warning = Error & Problem;

export function toWarning(finding: Finding): Warning {
  const { place, cause } = finding;
  const message = place ? `${showPlace(place)}: ${finding.message}` : finding.message;
  const warning = new Error(message, cause === undefined ? undefined : { cause });
  return Object.assign(warning, toProblem(finding), { name: 'BeanweaveWarning', message });
}

/** Where warnings go unless `onWarning` is given. */
export function emitWarning(finding: Finding): void {
  const warning = toWarning(finding);
  try {
    process.emitWarning(warning);
  } catch {
    // Jest runs code in a realm of its own, whose errors Node does not take for errors.
    process.emitWarning(warning.message, { type: warning.name, code: warning.code });
  }
}
