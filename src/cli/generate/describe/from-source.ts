// Finds the constructors and factories whose code will have the very parameters that the module describes.
import type TS from 'typescript';
import type { TypeEntry } from '../../../config/generated/format.js';
import { original, symbolAt } from '../compiler/symbols.js';
import type { Sources } from '../stand-ins/sources.js';
import type { Listed } from './listed.js';

/** Another's decorator may put a function with other parameters in the method's place. */
function hasForeignDecorator({ reading, library }: Sources, node: TS.Node): boolean {
  const { ts } = reading;
  const decorators = ts.canHaveDecorators(node) ? (ts.getDecorators(node) ?? []) : [];
  return decorators.some(({ expression }) => {
    const symbol = symbolAt(reading, ts.isCallExpression(expression) ? expression.expression : expression);
    return !symbol || !library.values.has(symbol);
  });
}

function isWrittenOut(sources: Sources, member: TS.Symbol | undefined): boolean {
  const { ts } = sources.reading;
  const hasCode = (node: TS.Node): boolean => {
    // An unbuilt package's source is read as a declaration, and the module must not change with the build.
    if (node.getSourceFile().isDeclarationFile) return false;
    // With a declared type, the names of the parameters are that type's.
    if (ts.isVariableDeclaration(node))
      return !node.type && node.initializer !== undefined && hasCode(node.initializer);
    return ts.isFunctionLike(node) && 'body' in node && node.body !== undefined && !hasForeignDecorator(sources, node);
  };
  return member !== undefined && (original(sources.reading, member).declarations ?? []).some(hasCode);
}

function hasOwnParameters(sources: Sources, symbol: TS.Symbol, entry: TypeEntry): boolean {
  const { ts } = sources.reading;
  const node = symbol.valueDeclaration;
  if (!node || !ts.isClassLike(node)) return entry.new !== undefined && isWrittenOut(sources, symbol);
  const constructor = symbol.members?.get(ts.InternalSymbolName.Constructor);
  if (constructor) return isWrittenOut(sources, constructor);
  const isAmbient =
    node.getSourceFile().isDeclarationFile || ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Ambient;
  // The entry of a class that inherits its constructor has `new` only if the superclass is not described.
  return !isAmbient && !entry.new?.length;
}

/** The entry's `fromSource`. */
export function fromSourceOf(
  sources: Sources,
  { symbol, value, access, isBean }: Listed,
  entry: TypeEntry,
  { factoryMethods }: { readonly factoryMethods: ReadonlySet<string> },
): string[] | undefined {
  if (!symbol || !access || !isBean || !(entry.new ?? entry.methods ?? entry.statics)) return undefined;
  const holder = sources.standIns.originals.get(value)?.type;
  const statics = Object.keys(entry.statics ?? {}).filter((name) => isWrittenOut(sources, holder?.getProperty(name)));
  const methods = Object.keys(entry.methods ?? {}).filter(
    (name) => factoryMethods.has(name) && isWrittenOut(sources, symbol.members?.get(name as TS.__String)),
  );
  const all = [...(hasOwnParameters(sources, symbol, entry) ? ['new'] : []), ...statics, ...methods];
  return all.length > 0 ? all : undefined;
}
