import { loadContext } from 'beanweave';

export async function run() {
  const ctx = await loadContext('app.yaml', { onWarning: ({ code }) => console.log(code) });
  console.log(ctx.getBean('job').say());
  await ctx.close();
}
