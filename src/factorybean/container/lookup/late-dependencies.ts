import type { BeanDefinition } from '../../definitions/definition.js';
import type { Container } from '../contracts/container.js';

/** Flat: each bean that a late lookup leads to, then the bean that looks it up. */
export function lateEdges(
  container: Pick<Container, 'dependenciesOf'>,
  late: Iterable<readonly [dependent: string, needed: Iterable<BeanDefinition>]>,
): string[] {
  return [...late].flatMap(([dependent, needed]) =>
    [...needed].flatMap((each) => [...container.dependenciesOf(each)].flatMap(({ name }) => [name, dependent])),
  );
}

/** The beans that others look up on use. They may be made later than those, and must still be destroyed later. */
export class LateDependencies {
  /** By the name of the top-level bean that looks them up. */
  readonly byDependent = new Map<string, Set<BeanDefinition>>();

  add({ name, owner = name }: BeanDefinition, dependency: BeanDefinition): void {
    this.byDependent.set(owner, (this.byDependent.get(owner) ?? new Set()).add(dependency));
  }

  takeOver(other: LateDependencies, retired: readonly BeanDefinition[]): void {
    for (const { name } of retired) this.byDependent.delete(name);
    for (const [name, needed] of other.byDependent) this.byDependent.set(name, needed);
  }
}
