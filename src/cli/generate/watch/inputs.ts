// The files that a module depends on. They are looked at in turn rather than subscribed to: that misses nothing when an
// editor replaces a file or a folder, and it works on a container's shared volume, where no events arrive.
import { readdirSync, statSync, type Dirent } from 'node:fs';
import { dirname, join, sep } from 'node:path';
import { packageFolderOf } from '../../../config/source/packages.js';
import { isInstalled } from '../compiler/packages.js';
import { isDeclaration } from '../compiler/workspace.js';

/** What a scan, an import or a location with a wildcard may come to find. */
const FINDABLE = /\.([cm]?[jt]sx?|json|ya?ml|xml|properties)$/;
const NEVER_SEARCHED = /^(node_modules$|\.)/;
const OUTPUT = /^(dist|build|out|coverage)$/;

export interface Changes {
  readonly files: readonly string[];
  /** Files have come or gone. */
  readonly hasMoved: boolean;
}

/** Undefined for a file that is not there. */
function stampOf(path: string): string | undefined {
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    return stats && `${stats.mtimeMs} ${stats.ctimeMs} ${stats.size} ${stats.ino}`;
  } catch {
    return undefined;
  }
}

function entriesIn(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch {
    return [];
  }
}

function findableIn(folder: string, isTop: boolean): string[] {
  return entriesIn(folder).flatMap((entry) => {
    const { name } = entry;
    if (NEVER_SEARCHED.test(name)) return [];
    if (!entry.isDirectory()) return FINDABLE.test(name) ? join(folder, name) : [];
    return isTop && OUTPUT.test(name) ? [] : findableIn(join(folder, name), false);
  });
}

export class Inputs {
  readonly #stamps = new Map<string, string | undefined>();
  /** By the folder of each package that has sources or configurations. */
  readonly #listings = new Map<string, string>();

  constructor(
    root: string,
    private readonly out: string,
  ) {
    this.#listings.set(root, this.#listingOf(root));
  }

  /** To be called before the file is read, so that a change during a round leads to another round. */
  readonly add = (path: string): void => {
    if (this.#stamps.has(path)) return;
    const stamp = stampOf(path);
    this.#stamps.set(path, stamp);
    if (stamp === undefined || isInstalled(path) || isDeclaration(path) || path.endsWith('.json')) return;
    if ([...this.#listings.keys()].some((folder) => path.startsWith(folder + sep))) return;
    const folder = packageFolderOf(path) ?? dirname(path);
    this.#listings.set(folder, this.#listingOf(folder));
  };

  /** The watcher's own write is no change, but the module's loss or another's edit of it is. */
  acceptOutput(): void {
    this.#stamps.set(this.out, stampOf(this.out));
  }

  /** Those since the last call. Undefined if there are none. */
  takeChanges(): Changes | undefined {
    const files: string[] = [];
    let hasMoved = false;
    for (const [path, before] of this.#stamps) {
      const now = stampOf(path);
      if (now === before) continue;
      this.#stamps.set(path, now);
      files.push(path);
      hasMoved ||= now === undefined || before === undefined;
    }
    for (const [folder, before] of this.#listings) {
      const now = this.#listingOf(folder);
      this.#listings.set(folder, now);
      hasMoved ||= now !== before;
    }
    return files.length > 0 || hasMoved ? { files, hasMoved } : undefined;
  }

  #listingOf(folder: string): string {
    const installed = entriesIn(join(folder, 'node_modules')).filter(({ name }) => !name.startsWith('.'));
    const files = findableIn(folder, true).filter((path) => path !== this.out);
    // A package with a scope lands in a folder that may be there already, but it changes the lock file too.
    const locks = ['package-lock.json', 'pnpm-lock.yaml', 'yarn.lock'].map((name) => stampOf(join(folder, name)));
    return [...files, ...installed.map(({ name }) => name), ...locks].join('\n');
  }
}
