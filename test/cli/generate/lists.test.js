import t from 'tap';
import { bundleOf, generate, mainOf, resultOf, typeScriptProject } from './support.js';

t.setTimeout(300_000);

const SHOP = `
  import { Autowired, Bean, Component, Configuration } from 'beanweave/decorators';
  export interface Listener { readonly name: string }
  export interface Plugin { install(): void }
  export class Mail implements Listener { readonly name = 'mail'; }
  export class Host {
    constructor(readonly none: Plugin[], readonly kept: Plugin[] | undefined = undefined) {}
  }
  @Component() export class Office { @Autowired() all!: Listener[]; }
  const names = (list: Listener[]): string[] => list.map(({ name }) => name);
  @Configuration() export class Config {
    @Bean() audit(): Listener { return { name: 'audit' }; }
    @Bean() chosen(): Listener[] { return [{ name: 'chosen' }]; }
    @Bean() byType(all: readonly Listener[]): string[] { return names([...all]); }
    @Bean() byName(chosen: Listener[]): string[] { return names(chosen); }
    @Bean() plugins(plugins: Plugin[]): Plugin[] { return plugins; }
  }`;
const YAML = `
componentScan: { basePackage: shop }
beans:
  mail: { class: ./src/shop/shop.js#Mail }
  host: { class: ./src/shop/shop.js#Host, autowire: constructor }`;

t.test('a list gets every bean of its type, however few, unless a bean has its name', async (t) => {
  const main = mainOf(`const office = ctx.getBean('office');
    return [ctx.getBean('host'), ctx.getBean('byType').sort(), ctx.getBean('byName'), ctx.getBean('plugins'), office.all.length];`);
  const folder = typeScriptProject({ 'src/shop/shop.ts': SHOP, 'src/main.ts': main, 'aop.yaml': YAML });
  t.match(await generate(folder), { status: 0, stderr: /^$/ });
  t.strictSame(resultOf(await (await bundleOf(folder))()), [{ none: [] }, ['audit', 'mail'], ['chosen'], [], 2]);
});
