import type { BeanDefinition } from '../../factorybean/definitions/definition.js';
import type { Finding } from '../../problems.js';
import type { BlockReader } from '../blocks/block-reader.js';
import type { ClassLoader } from '../classes/class-loader.js';
import { BeanReader, wantsClassProxy } from '../definitions/bean-reader.js';
import type { Declarations } from '../definitions/declarations.js';
import type { Bean } from '../document/document.js';
import type { Declaring } from '../extension/feature.js';
import type { BeanItem, ConfigCollector, Item } from './collector.js';

/** What Spring names a bean after that has no id. */
function baseOfName(bean: Bean): string {
  if (bean.class !== undefined) return bean.class;
  if (bean.export !== undefined) return bean.export;
  if (bean.parent) return `${bean.parent}$child`;
  return bean.factoryBean ? `${bean.factoryBean}$created` : '(unnamed)';
}

function declareBean({ reader, bean, id, isSetting }: BeanItem, declarations: Declarations): void {
  if (isSetting) return;
  const filledId = id && { text: reader.fill(id.text, id.place) ?? id.text, place: id.place };
  const aliases = bean.aliases ? reader.writtenList(bean, 'aliases', /[\s,;]+/) : [];
  const given = filledId ?? aliases.shift();
  const name = given?.text ?? declarations.generateName(baseOfName(bean));
  const isFree = !given || declarations.claim(reader, given);
  const unresolved: Finding[] = [];
  reader.bean = { name, unresolved };
  const definition: BeanDefinition = new BeanReader(reader, declarations).definition(bean, name);
  reader.bean = undefined;
  if (!isFree) return;
  if (bean.scopedProxy && !bean.abstract) declarations.addScoped(definition, wantsClassProxy(bean));
  else declarations.add(definition);
  if (unresolved.length > 0) declarations.unresolved.set(name, unresolved);
  const written = { text: name, place: definition.place };
  for (const alias of aliases) declarations.addAlias(reader, alias, written);
  // As in Spring, the first bean of a class or a field that has no id also answers to that name.
  const source = bean.class ?? bean.export;
  if (!given && name === `${source}#0` && !declarations.definitions.has(source!))
    declarations.aliases.set(source!, written);
}

function declareAliases(
  reader: BlockReader,
  aliases: Readonly<Record<string, string>>,
  declarations: Declarations,
): void {
  for (const key of reader.positions.keysOf(aliases)) {
    const place = reader.positions.ofKey(aliases, key);
    const text = reader.fill(key, place);
    const name = reader.written(aliases, key);
    if (text !== undefined && name) declarations.addAlias(reader, { text, place }, name);
  }
}

async function declareEach(items: readonly Item[], declaring: Declaring): Promise<void> {
  const { declarations, loader } = declaring;
  for (const file of new Set(items.map(({ reader }) => reader.positions.file))) loader.nameClassesIn(file);
  for (const item of items) {
    if (item.kind === 'bean') declareBean(item, declarations);
    else if (item.kind === 'aliases') declareAliases(item.reader, item.aliases, declarations);
    else await item.declare(declaring);
  }
}

/** Turns what the files declare into definitions. */
export async function declareItems(
  collector: ConfigCollector,
  declarations: Declarations,
  loader: ClassLoader,
): Promise<void> {
  const { items } = collector;
  const declaring: Declaring = {
    declarations,
    loader,
    collecting: collector,
    async declareMore(collect) {
      const start = items.length;
      collect();
      collector.finish();
      await declareEach(items.slice(start), declaring);
    },
  };
  await declareEach([...items], declaring);
  declarations.finish();
}
