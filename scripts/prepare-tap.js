// tap rebuilds itself when .taprc turns plugins off, but that first run still gives every test file their slow loaders.
import { execSync } from 'node:child_process';
import { existsSync, writeFileSync } from 'node:fs';

// It goes when the dependencies are installed again.
const marker = 'node_modules/.tap-built';
if (!existsSync(marker)) {
  execSync('npx tap build', { stdio: 'inherit' });
  writeFileSync(marker, '');
}
