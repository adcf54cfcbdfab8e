import type { BeanDefinition, Written } from '../../factorybean/definitions/definition.js';
import type { Finding } from '../../problems.js';
import type { ClassLoader } from '../classes/class-loader.js';
import type { BeanItem, Item } from '../files/gather.js';
import { AopReader } from './aop-reader.js';
import { BeanReader, wantsClassProxy } from './bean-reader.js';
import { ComponentScanner } from './component-scan.js';
import { Declarations } from './declarations.js';

function declareBean({ part, bean, id }: BeanItem, declarations: Declarations): void {
  const filledId = id && part.fill(id.text, id.place);
  const aliases = bean.aliases ? part.writtenList(bean, 'aliases', /[\s,;]+/) : [];
  const given: Written | undefined = id
    ? filledId === id.text
      ? id
      : { ...id, text: filledId ?? id.text }
    : aliases.shift();
  const base =
    bean.class ??
    (bean.parent ? `${bean.parent}$child` : bean.factoryBean ? `${bean.factoryBean}$created` : '(unnamed)');
  const name = given?.text ?? declarations.generateName(base);
  const isFree = !given || declarations.claim(part, given);
  const unresolved: Finding[] = [];
  part.bean = { name, unresolved };
  const definition: BeanDefinition = new BeanReader(part, declarations).definition(bean, name);
  part.bean = undefined;
  if (!isFree) return;
  if (bean.scopedProxy && !bean.abstract) declarations.addScoped(definition, wantsClassProxy(bean));
  else declarations.add(definition);
  if (unresolved.length > 0) declarations.unresolved.set(name, unresolved);
  const written = { text: name, place: definition.place };
  for (const alias of aliases) declarations.addAlias(part, alias, written);
  // As in Spring, the first bean of a class that has no id also answers to the class's name.
  if (!given && name === `${bean.class}#0` && !declarations.definitions.has(base))
    declarations.aliases.set(base, written);
}

/** Turns what the files declare into definitions. Only a component scan has to wait. */
export async function declareItems(
  items: readonly Item[],
  loader: ClassLoader,
): Promise<{ declarations: Declarations; aop: AopReader }> {
  const declarations = new Declarations();
  const [aop, scanner] = [new AopReader(declarations), new ComponentScanner(loader, declarations)];
  for (const item of items) {
    const { part } = item;
    if (item.kind === 'bean') declareBean(item, declarations);
    else if (item.kind === 'scan') await scanner.scan(part, item.scan);
    else if (item.kind === 'aop') aop.readConfig(part, item.aop);
    else if (item.kind === 'autoproxy') aop.readAutoproxy(part, item.autoproxy, item.place);
    else {
      for (const key of part.positions.keysOf(item.aliases)) {
        const place = part.positions.ofKey(item.aliases, key);
        const [text, name] = [part.fill(key, place), part.written(item.aliases, key)];
        if (text !== undefined && name) declarations.addAlias(part, { text, place }, name);
      }
    }
  }
  aop.finish();
  return { declarations, aop };
}
