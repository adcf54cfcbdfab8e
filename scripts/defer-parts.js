// Moves the code of the subjects in parts.js out of the core chunk, each into a CommonJS file that is required when one
// of its functions is first called. The sources import each other as ever, and synchronous code stays synchronous.
//
// A function that other code names leaves a stub behind. A class or constant that other code names stays in the core,
// as does a statement that declares nothing. A part is handed all that it uses of the core, so there is one of each.
import { readFileSync } from 'node:fs';
import { relative, sep } from 'node:path';
import { analyze } from 'eslint-scope';
import { parseSync } from 'rolldown/utils';
import { PARTS } from './parts.js';

function partOf(id) {
  const path = relative('dist', id).replaceAll(sep, '/').replace(/\.js$/, '');
  const covers = (each) => (each.endsWith('/') ? path.startsWith(each) : path === each);
  return Object.keys(PARTS).find((part) => PARTS[part].some(covers));
}

/** The top-level statements, each with the comments before it, and the variables that it declares and uses. */
function statementsIn(code) {
  const { program, module } = parseSync('chunk.js', code, { range: true });
  const scopes = analyze(program, { ecmaVersion: 2022, sourceType: 'module' });
  const statements = program.body.map(({ type, kind, end }, at, all) => ({
    text: code.slice(all[at - 1]?.end ?? 0, end),
    isFunction: type === 'FunctionDeclaration',
    isVariable: kind === 'let',
    declares: [],
    uses: [],
  }));
  const statementOf = ({ start }) => statements[program.body.findIndex(({ end }) => start < end)];
  const top = scopes.acquire(program, true);
  for (const { name, identifiers, references } of top.variables) {
    statementOf(identifiers[0]).declares.push(name);
    for (const { identifier, from } of references) {
      const isCalledOnImport = from.variableScope === top && code[identifier.end] === '(';
      statementOf(identifier).uses.push({ name, isCalledOnImport });
    }
  }
  for (const each of [...module.dynamicImports, ...module.importMetas]) statementOf(each).needsModule = true;
  return statements;
}

/** Gives each statement the `part` that its source file is listed in. */
function assignParts(statements, { modules }) {
  const partsByName = new Map();
  for (const [id, { code }] of Object.entries(modules)) {
    const part = partOf(id);
    if (!part || !code) continue;
    for (const name of statementsIn(code).flatMap(({ declares }) => declares)) partsByName.set(name, part);
  }
  for (const statement of statements) statement.part = partsByName.get(statement.declares[0]);
}

/** The pairs of a statement and a declaration that it uses, which lie in different files. */
function crossings(statements) {
  const declarations = new Map(statements.flatMap((each) => each.declares.map((name) => [name, each])));
  return statements.flatMap((user) =>
    user.uses
      .map((use) => ({ ...use, user, declaration: declarations.get(use.name) }))
      .filter(({ declaration }) => declaration.part !== user.part),
  );
}

function mustStay({ user, declaration, isCalledOnImport }) {
  // A part would not see a variable of the core change.
  if (declaration.isVariable) return [user, declaration];
  const canBeStub = declaration.isFunction && !(isCalledOnImport && !user.part);
  return canBeStub ? [] : [declaration];
}

function keepWhatCannotMove(statements) {
  // Each copy of the package has to do its own importing (share-chunks.js).
  let staying = statements.filter(({ needsModule }) => needsModule);
  do {
    for (const statement of staying) statement.part = undefined;
    staying = crossings(statements)
      .flatMap(mustStay)
      .filter(({ part }) => part);
  } while (staying.length > 0);
}

/** The file of one part, and what stands for it in the core. */
function splitOff(part, statements, crossed) {
  const namesOf = (some) => [...new Set(some.map(({ name }) => name))];
  const given = namesOf(crossed.filter(({ user }) => user.part === part)).join(', ');
  const offered = namesOf(crossed.filter(({ declaration }) => declaration.part === part));
  if (offered.length === 0) throw new Error(`The core has no function of the part '${part}' in scripts/parts.js.`);
  const body = statements.flatMap((each) => (each.part === part ? each.text : [])).join('');
  return {
    source: `"use strict";\nmodule.exports = (function ({ ${given} }) {${body}\nreturn { ${offered.join(', ')} };\n});\n`,
    stubs: [
      // This comes last in the core, so a call while the core is still being evaluated throws.
      `let ${part}$part;`,
      `function ${part}$() { return ${part}$part ??= lazy.parts.${part}()({ ${given} }); }`,
      ...offered.map((name) => `function ${name}() { return ${part}$().${name}.apply(this, arguments); }`),
    ].join('\n'),
  };
}

/** It also writes lazy-modules.cjs, with a plain `require` of each part for a user's bundler to follow. */
export const deferParts = {
  name: 'defer-parts',
  renderChunk(code, chunk) {
    if (chunk.name !== 'core') return null;
    const statements = statementsIn(code);
    assignParts(statements, chunk);
    keepWhatCannotMove(statements);
    const crossed = crossings(statements);
    const parts = Object.keys(PARTS).map((part) => {
      const { source, stubs } = splitOff(part, statements, crossed);
      const file = this.getFileName(this.emitFile({ type: 'asset', name: `${part}.cjs`, source }));
      return { stubs, loader: `\t${part}: () => require("./${file}"),\n` };
    });
    const loaders = `module.exports.parts = {\n${parts.map(({ loader }) => loader).join('')}};\n`;
    const source = readFileSync('dist/lazy-modules.cjs', 'utf8') + loaders;
    this.emitFile({ type: 'asset', fileName: 'lazy-modules.cjs', source });
    const core = statements.filter(({ part }) => !part).map(({ text }) => text);
    const exportList = core.pop();
    return { code: `${core.join('')}\n${parts.map(({ stubs }) => stubs).join('\n')}${exportList}\n`, map: null };
  },
};
