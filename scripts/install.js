// Installs the locked dependencies of each folder named, unless they are there already.
import { execSync } from 'node:child_process';
import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';

function isInstalled(folder) {
  const record = join(folder, 'node_modules', '.package-lock.json');
  return existsSync(record) && statSync(record).mtimeMs >= statSync(join(folder, 'package-lock.json')).mtimeMs;
}

for (const folder of process.argv.slice(2).filter((folder) => !isInstalled(folder))) {
  // The root's only install script is its own build, which the caller runs next.
  const scripts = folder === '.' ? '--ignore-scripts' : '';
  // Where SQLite has to be compiled for the tests, optimising it takes minutes and gains nothing.
  const env = { CFLAGS: '-O0', CXXFLAGS: '-O0', ...process.env };
  execSync(`npm ci --include=dev --no-audit --no-fund ${scripts}`, { cwd: folder, env, stdio: 'inherit' });
}
