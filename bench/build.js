// The build that this process measures: that of this checkout, unless run.js names the folder of another.
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';

export const PACKAGE = process.env.BENCH_PACKAGE ?? fileURLToPath(new URL('..', import.meta.url));

export const importBuild = () => import(pathToFileURL(join(PACKAGE, 'dist/bundle/index.js')));
