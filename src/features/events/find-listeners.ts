// Gathers a context's listeners from its entries, its classes and the beans that have been made.
import { classOf, declaredOrder, hasMethod, sortedByOrder, type Type } from '../../aop/index.js';
import { propertyOf, type Audience, type BeanDefinition, type Container } from '../../seam/index.js';
import { DeclaredListener } from './declared-listener.js';
import { Listener, type Host } from './listener.js';
import { marksOf, type Mark } from './marks.js';
import { ON_EVENT } from './source.js';

/** A bean that may listen, with an object that has its methods. */
interface Candidate {
  readonly host: Host;
  readonly sample: object;
  readonly order: number | undefined;
}

/** The order of a bean that has not been made, as far as its definition and its class tell. */
function writtenOrder(definition: BeanDefinition, type: Type & { prototype: object }): number | undefined {
  const value = propertyOf(definition, 'order')?.value;
  const order = value?.kind === 'text' ? value.text : value?.kind === 'literal' ? value.value : undefined;
  return declaredOrder(Object.create(type.prototype, { order: { value: order } }));
}

function candidatesIn(container: Container, { madeListeners }: Audience): Candidate[] {
  const byOwner = new Map<string, Candidate[]>();
  // A factory method may return an object that is already a bean, or its proxy.
  const seen = new Set<unknown>();
  for (const { definition, raw, bean } of madeListeners) {
    const target = raw as object;
    const { name, owner = name } = definition;
    const host = { container, definition, type: classOf(target), made: bean };
    const found = seen.has(target) ? [] : [{ host, sample: target, order: declaredOrder(target) }];
    seen.add(target);
    byOwner.set(owner, [...(byOwner.get(owner) ?? []), ...found]);
  }
  return [...container.registry.definitions()].flatMap((definition) => {
    const made = byOwner.get(definition.name);
    if (made || definition.abstract || container.kept(definition) !== undefined) return made ?? [];
    const type = container.types.classOf(definition);
    if (typeof type !== 'function' || !container.blueprint.multicasting!.listens(type.prototype)) return [];
    const sample = type.prototype as object;
    const isFactory = hasMethod(sample, 'getObject') && hasMethod(sample, 'getObjectType');
    return {
      host: { container, definition, type, isFactory },
      sample,
      order: writtenOrder(definition, type),
    };
  });
}

function entriesIn(container: Container): Listener[] {
  return [...container.registry.definitions()].flatMap((declaration) => {
    if (declaration.className?.type !== DeclaredListener) return [];
    const entry = container.now(container.bean(declaration.name));
    const located = entry instanceof DeclaredListener && entry.ref && container.locate(entry.ref);
    // What is wrong with the entry has been reported.
    if (!located || !entry.event) return [];
    const { container: home, definition } = located;
    const type = home.types.classOf(home.registry.behind(definition));
    return new Listener(container, { ...located, type }, entry.method, entry, declaration);
  });
}

/** In the order in which they are called. Of equal order, beans come as they are declared, and then the entries. */
export function findListeners(container: Container, audience: Audience): Listener[] {
  const entries = entriesIn(container);
  const own = candidatesIn(container, audience).flatMap(({ host, sample, order }) => {
    const marks: Mark[] = host.type ? marksOf(host.type) : [];
    const isNarrowed =
      marks.some(({ method }) => method === ON_EVENT) ||
      entries.some((entry) => entry.method === ON_EVENT && entry.host.definition === host.definition);
    if (hasMethod(sample, ON_EVENT) && !isNarrowed) marks.push({ method: ON_EVENT, event: undefined, order });
    return marks.map((mark) => new Listener(container, host, mark.method, mark, host.definition));
  });
  return sortedByOrder([...own, ...entries], ({ subscription }) => subscription.order);
}
