// Runs the program in Vite's dev server, which opens no port here.
import { createServer } from 'vite';

const vite = await createServer({
  ssr: { noExternal: ['beanweave'] },
  logLevel: 'error',
  optimizeDeps: { noDiscovery: true },
  server: { middlewareMode: true, ws: false, watch: null },
});
const { loadContext } = await vite.ssrLoadModule('beanweave');
const { report } = await vite.ssrLoadModule('/src/refund.ts');
await report(await loadContext('app.yaml', { strict: true }));
await vite.close();
