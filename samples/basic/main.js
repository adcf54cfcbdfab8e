import { loadContext } from 'beanweave';

const ctx = await loadContext(new URL('aop.xml', import.meta.url));

console.log('userProxy: a singleton, behind the global trace and the audit');
const users = ctx.getBean('userProxy');
await users.save({ name: 'Ann' });
console.log(users.list());

console.log('\ncartProxy: a prototype, so two lookups give two carts');
console.log(ctx.getBean('cartProxy').add('tea'), ctx.getBean('cartProxy').add('milk'));

await ctx.close();
