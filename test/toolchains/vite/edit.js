// Loads a context under Vite's dev server, edits its class, and loads another: node edit.js js|ts [noExternal]
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { createServer } from 'vite';

const [extension, noExternal] = process.argv.slice(2);
const file = resolve(`src/job.${extension}`);
rmSync('src', { recursive: true, force: true });
mkdirSync('src');

const vite = await createServer({
  ssr: { noExternal: noExternal && ['beanweave'] },
  logLevel: 'error',
  optimizeDeps: { noDiscovery: true },
  server: { middlewareMode: true, ws: false, watch: null },
});
for (const word of ['old', 'new']) {
  writeFileSync(file, `export class Job { say() { return '${word}'; } }`);
  vite.environments.ssr.moduleGraph.onFileChange(file);
  await (await vite.ssrLoadModule('/main.js')).run();
}
await vite.close();
