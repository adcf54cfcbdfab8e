import { loadContext } from 'beanweave';

// The orders and the database have advice, and so a proxy. This gives the connections one too, for a reload to use.
const reloadable = 'bean(connection)';
const ctx = await loadContext(new URL('context.yaml', import.meta.url), { reloadable });

// A file that is wrong changes nothing, so the service goes on as it was.
process.on('SIGHUP', async () => {
  try {
    const { changed } = await ctx.reload();
    console.log(`reloaded: ${changed.map(({ bean, method }) => `${bean}.${method}`).join(', ') || 'no change'}`);
  } catch (error) {
    console.error(error.message);
  }
});

// The server stops first and lets its requests finish; then the pool drains. With nothing left open, Node exits.
for (const signal of ['SIGTERM', 'SIGINT']) process.once(signal, () => ctx.close());
console.log(`listening on ${ctx.getBean('server').address}, as process ${process.pid}`);
