// Holds src to the table in layers.js, and refuses circles of folders and circles of files at run time.
import { cruise } from 'dependency-cruiser';
import { circlesAtRunTime, circlesOfFolders } from './circles.js';
import { hasLayer, objectionTo } from './layers.js';

const { output } = await cruise(['src'], { includeOnly: '^src/', tsPreCompilationDeps: 'specify' });
if (output.modules.length === 0) throw new Error('dependency-cruiser found no modules under src.');

const files = output.modules.map(({ source }) => source);
const imports = output.modules.flatMap(({ source, dependencies }) =>
  dependencies.map(({ resolved, preCompilationOnly, dynamic }) => ({
    from: source,
    to: resolved,
    runsFirst: !preCompilationOnly && !dynamic,
  })),
);

function refuse(reason, lines) {
  console.error(`${reason}:\n  ${lines.join('\n  ')}\n`);
  process.exitCode = 1;
}

const shown = ({ from, to }) => `${from} -> ${to}`;

for (const file of files) {
  if (!hasLayer(file)) refuse('A file has no layer in scripts/layers/layers.js', [file]);
}
for (const each of imports) {
  const objection = objectionTo(each);
  if (objection) refuse(objection, [shown(each)]);
}
for (const circle of circlesOfFolders(files, imports)) refuse('A circle of folders', circle.map(shown));
for (const circle of circlesAtRunTime(imports)) refuse('A circle of files at run time', circle.map(shown));
