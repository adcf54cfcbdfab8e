import { readFileSync } from 'node:fs';
import { join } from 'node:path';

interface Manifest {
  readonly name?: string;
  readonly main?: unknown;
  readonly exports?: unknown;
  readonly bin?: string | Readonly<Record<string, unknown>>;
  readonly scripts?: Readonly<Record<string, unknown>>;
}

/** The package.json of a folder. Empty if it cannot be read, which Node reports when a module there is imported. */
export function manifestOf(folder: string): Manifest {
  try {
    return Object(JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'))) as Manifest;
  } catch {
    return {};
  }
}
