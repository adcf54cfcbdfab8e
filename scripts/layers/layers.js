// The one table of what may import what under src, type imports included.

/**
 * From the top down. A file may import from its own line and from those below it. It belongs to the longest path that
 * names it or a folder around it, and `*` stands for the other files that lie directly in src.
 */
const LAYERS = [
  ['cli'],
  ['*'],
  ['reload'],
  ['features'],
  ['seam'],
  ['config'],
  ['factorybean/inspection'],
  ['factorybean'],
  ['factorybean/container/lookup'],
  ['factorybean/container/creation'],
  ['factorybean/container/scopes'],
  ['factorybean/container/contracts'],
  ['factorybean/container/flow'],
  ['factorybean/stand-ins'],
  ['factorybean/definitions'],
  ['aop/index.ts', 'aop/public.ts'],
  ['aop/aspects', 'aop/interceptors'],
  ['aop/proxy'],
  ['aop/engine'],
  ['aop/lifetime'],
  ['aop/advisors'],
  ['aop/advice', 'aop/pointcuts', 'aop/targets'],
  ['aop/pointcut-language'],
  ['aop/shapes', 'aop/support', 'aop/types'],
  ['expressions'],
  ['copies.ts', 'errors.ts', 'problems.ts', 'suggest.ts', 'unicode-pattern.ts', 'lazy-modules.cts'],
];

/** Every other folder of src/features is an optional feature. */
const ALWAYS_LOADED = ['aop', 'beans', 'context', 'util'];

/** All that an optional feature may import from outside its folder. */
const OPEN_TO_FEATURES = ['seam/index.ts', 'aop/index.ts', 'aop/support', 'expressions/index.ts', 'errors.ts'];

const isWithin = (file, path) => file === `src/${path}` || file.startsWith(`src/${path}/`);

/** The number of the file's line in the table, or -1. */
function depthOf(file) {
  const paths = LAYERS.flat().filter((path) => isWithin(file, path));
  if (/^src\/[^/]+$/.test(file)) paths.push('*');
  const [longest] = paths.sort((a, b) => b.length - a.length);
  return LAYERS.findIndex((layer) => layer.includes(longest));
}

const ENTRY_DEPTH = LAYERS.findIndex((layer) => layer.includes('*'));

function optionalFeatureOf(file) {
  const name = /^src\/features\/([^/]+)\//.exec(file)?.[1];
  return ALWAYS_LOADED.includes(name) ? undefined : name;
}

export const hasLayer = (file) => depthOf(file) !== -1;

/** Why the import is refused, if it is. */
export function objectionTo({ from, to }) {
  const importingFeature = optionalFeatureOf(from);
  const importedFeature = optionalFeatureOf(to);
  if (importingFeature !== undefined) {
    const isOpen = importedFeature === importingFeature || OPEN_TO_FEATURES.some((path) => isWithin(to, path));
    return isOpen ? undefined : 'An optional feature goes round the seam';
  }
  if (importedFeature !== undefined && depthOf(from) !== ENTRY_DEPTH)
    return 'Only an entry point or the list of features may import an optional feature';
  if (hasLayer(to) && depthOf(to) < depthOf(from)) return 'An import goes up the layers';
  return undefined;
}
