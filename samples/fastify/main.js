import { loadContext } from 'beanweave';

const ctx = await loadContext(new URL('context.yaml', import.meta.url));

// The server stops first and lets its requests finish; then the pool drains. With nothing left open, Node exits.
for (const signal of ['SIGTERM', 'SIGINT']) process.once(signal, () => ctx.close());
console.log(`listening on ${ctx.getBean('server').address}`);
