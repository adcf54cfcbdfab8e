// How the generated module imports a file.
import { dirname, isAbsolute, relative } from 'node:path';
import { entriesOf, foreignPackageOf, withSlashes } from './packages.js';
import type { Project } from './project.js';

/** A file in a package goes by the package's name where that leads to it, so that any install has it. */
function throughPackage(project: Project, path: string): string | undefined {
  const found = foreignPackageOf(path, project.root);
  if (!found) return undefined;
  const { name, inside } = found;
  const stemOf = (file: string | undefined): string | undefined => file?.replace(/(\.d)?\.[cm]?[jt]s$/, '');
  const specifiers = [name, `${name}/${inside}`, ...entriesOf(found)];
  return specifiers.find((specifier) => stemOf(project.fileFor(specifier)) === stemOf(path));
}

/** Jest and most bundlers find no `x.ts` for `./x.js`, but only an ES module has to write an extension. */
function withRunnableExtension(project: Project, path: string): string {
  const { allowImportingTsExtensions, rewriteRelativeImportExtensions } = project.options;
  if (project.isCommonJs && /\.tsx?$/.test(path)) return path.replace(/\.tsx?$/, '');
  if (allowImportingTsExtensions === true || rewriteRelativeImportExtensions === true) return path;
  return path.replace(/\.([cm]?)tsx?$/, '.$1js');
}

/** `module` is a file's path or a package's specifier. */
export function specifierOf(project: Project, module: string): string {
  if (!isAbsolute(module)) return module;
  const near = withSlashes(relative(dirname(project.out), module));
  return (
    throughPackage(project, module) ??
    project.aliasOf(module) ??
    withRunnableExtension(project, near.startsWith('../') ? near : `./${near}`)
  );
}
