/**
 * The names in their order, each after those that depend on it, which are taken in as they are met. `edges` is flat: a
 * dependency, then the bean that depends on it. It uses no recursion, since chains have no depth limit.
 */
export function dependentsFirst(names: readonly string[], edges: readonly string[]): string[] {
  const dependents = new Map<string, string[]>();
  for (let at = 0; at < edges.length; at += 2) {
    const dependency = edges[at]!;
    if (!dependents.has(dependency)) dependents.set(dependency, []);
    dependents.get(dependency)!.push(edges[at + 1]!);
  }
  const [ordered, seen] = [[] as string[], new Set<string>()];
  const stack: { name?: string; rest: Iterator<string, undefined> }[] = [{ rest: names.values() }];
  while (stack.length > 0) {
    const { name, rest } = stack.at(-1)!;
    const next = rest.next().value;
    if (next === undefined) {
      stack.pop();
      if (name !== undefined) ordered.push(name);
    } else if (!seen.has(next)) {
      seen.add(next);
      stack.push({ name: next, rest: (dependents.get(next) ?? []).values() });
    }
  }
  return ordered;
}
