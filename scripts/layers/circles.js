// Finds circles among imports. dependency-cruiser's own rule for folders counts a folder's sub-folders as part of it,
// which hides circles through a file that lies beside sub-folders. Here such a file counts as a folder of its own.
import { dirname } from 'node:path/posix';

/** The imports of a shortest way from a part back to itself. */
function circleThrough(start, uses) {
  const ways = new Map([[start, []]]);
  for (const [part, way] of ways) {
    for (const [next, example] of uses.get(part) ?? []) {
      if (next === start) return [...way, example];
      if (!ways.has(next)) ways.set(next, [...way, example]);
    }
  }
  return undefined;
}

/** The circles among the parts that `partOf` puts the files in, each as a list of imports. */
function circlesAmong(imports, partOf) {
  // For each part, the parts that it uses, each with one import that shows it.
  const uses = new Map(imports.map(({ from }) => [partOf(from), new Map()]));
  for (const each of imports) {
    if (partOf(each.from) !== partOf(each.to)) uses.get(partOf(each.from)).set(partOf(each.to), each);
  }
  const circles = new Map();
  for (const part of uses.keys()) {
    const circle = circleThrough(part, uses);
    if (circle === undefined) continue;
    const members = circle.map(({ from }) => from).sort();
    circles.set(members.join(), circle);
  }
  return [...circles.values()];
}

export function circlesOfFolders(files, imports) {
  const withSubFolders = new Set(files.map((file) => dirname(dirname(file))));
  return circlesAmong(imports, (file) => (withSubFolders.has(dirname(file)) ? file : dirname(file)));
}

export function circlesAtRunTime(imports) {
  const running = imports.filter(({ runsFirst }) => runsFirst);
  return circlesAmong(running, (file) => file);
}
