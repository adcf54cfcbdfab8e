// tap rebuilds itself when .taprc turns plugins off, but that first run still gives every test file their slow loaders.
import { execSync } from 'node:child_process';
import { createRequire } from 'node:module';

const fromTap = createRequire(createRequire(import.meta.url).resolve('tap/package.json'));
if (fromTap('@tapjs/test').signature.includes('@tapjs/typescript')) execSync('npx tap build', { stdio: 'inherit' });
