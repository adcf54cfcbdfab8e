import { loadContext } from 'beanweave';
import { Orders } from './services/orders.js';

const ctx = await loadContext(new URL('../aop.xml', import.meta.url));
const orders = ctx.getBean(Orders);

console.log(await orders.place(3));
console.log(await orders.place(30).catch((error: Error) => `refused: ${error.message}`));

await ctx.close();
