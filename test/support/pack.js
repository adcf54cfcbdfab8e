import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { emptyFolder, needFullBuild, root, run, UNMEASURED } from './project.js';

export const manifest = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));

export async function mustRun(cwd, file, ...args) {
  const { status, stdout, stderr } = await run(file, args, { cwd, env: UNMEASURED });
  if (status !== 0) throw new Error(`${file} ${args.join(' ')} failed:\n${stdout}${stderr}`);
  return stdout;
}

/** The tarball's path. It is packed from a copy without scripts, since `prepare` would rebuild dist under other tests. */
export async function pack() {
  needFullBuild();
  const copy = emptyFolder({ 'package.json': JSON.stringify({ ...manifest, scripts: {} }) });
  for (const name of ['dist', 'docs', 'schemas', 'LICENSE', 'README.md'])
    cpSync(join(root, name), join(copy, name), { recursive: true });
  return join(copy, (await mustRun(copy, 'npm', 'pack', '--silent')).trim());
}
