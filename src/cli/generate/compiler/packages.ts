// Tells the files of other packages from the project's own.
import { existsSync, realpathSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, relative, sep } from 'node:path';
import { packageFolderOf } from '../../../config/source/packages.js';
import { manifestOf } from '../../manifest.js';

export interface PackageFile {
  /** As it is imported. */
  readonly name: string;
  readonly folder: string;
  /** The file's path from that folder. */
  readonly inside: string;
}

export function withSlashes(path: string): string {
  return path.replaceAll(sep, '/');
}

export function isInstalled(path: string): boolean {
  return path.split(sep).includes('node_modules');
}

/** Whether `name` leads the project to that folder, as it does to a member of its workspace. */
function isLinkedAs(name: string, folder: string, root: string): boolean {
  const places = createRequire(join(root, 'package.json')).resolve.paths(`${name}/package.json`) ?? [];
  const link = places.map((place) => join(place, name)).find((path) => existsSync(path));
  return link !== undefined && realpathSync(link) === folder;
}

/** The installed or linked package that a file is in. Undefined for a file of the project whose folder is `root`. */
export function foreignPackageOf(path: string, root: string): PackageFile | undefined {
  const isInside = !/^\.\.|node_modules/.test(relative(root, path));
  const [, before, name, inside] = /^(.*\/node_modules\/)((?:@[^/]+\/)?[^/]+)\/(.*)$/.exec(withSlashes(path)) ?? [];
  if (name !== undefined && !isInside) return { name, folder: before + name, inside: inside! };
  let folder = packageFolderOf(path);
  // A package.json that has no name only says what kind of module the files of a folder are.
  while (folder !== undefined && manifestOf(folder).name === undefined) folder = packageFolderOf(folder);
  if (folder === undefined || !relative(folder, root).startsWith('..')) return undefined;
  const own = manifestOf(folder).name!;
  if (isInside && !isLinkedAs(own, folder, root)) return undefined;
  return { name: own, folder, inside: withSlashes(relative(folder, path)) };
}

/** The specifiers by which a package says that it is imported. */
export function entriesOf({ name, folder }: PackageFile): string[] {
  const subpaths = Object.keys(Object(manifestOf(folder).exports) as object).filter((key) => key.startsWith('./'));
  return [name, ...subpaths.map((key) => name + key.slice(1))];
}
