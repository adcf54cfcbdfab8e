import { loadContext } from 'beanweave';
import { config } from './beans.js';

// With `strict`, a guard that matches nothing stops the start. The grace period ends before the usual SIGKILL at 30 s.
const ctx = await loadContext(config, { strict: true, gracePeriod: 20_000 });
ctx.registerShutdownHook();
