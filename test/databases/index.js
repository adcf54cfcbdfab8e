// The libraries, for tests that cannot resolve them from where they are.
import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const require = createRequire(import.meta.url);
const modules = fileURLToPath(new URL('node_modules', import.meta.url));

// No install script runs in this folder, and SQLite has been compiled once already.
const ADDON = 'better-sqlite3/build/Release/better_sqlite3.node';
// Several test files get here at once, so the copy takes its place in one step.
const copy = join(modules, `${ADDON}.${process.pid}`);
cpSync(join(modules, '../../clients/node_modules', ADDON), copy);
renameSync(copy, join(modules, ADDON));

const schemaFor = (provider) => `
generator client {
  provider = "prisma-client-js"
  output   = "./client"
}
datasource db {
  provider = "${provider}"
}
model Ledger {
  n Int @id
  @@map("ledger")
}
`;

export function prismaClientFor(provider) {
  const folder = join(modules, '.generated', provider);
  if (!existsSync(join(folder, 'client/index.js'))) {
    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, 'schema.prisma'), schemaFor(provider));
    // Only migrations use this engine, which Prisma would otherwise download.
    const engine = join(folder, 'no-engine');
    writeFileSync(engine, '', { mode: 0o755 });
    const env = { ...process.env, NODE_OPTIONS: '', PRISMA_SCHEMA_ENGINE_BINARY: engine, CHECKPOINT_DISABLE: '1' };
    const args = [join(modules, 'prisma/build/index.js'), 'generate', '--no-hints', '--schema', 'schema.prisma'];
    execFileSync(process.execPath, args, { cwd: folder, env });
  }
  return require(join(folder, 'client')).PrismaClient;
}
