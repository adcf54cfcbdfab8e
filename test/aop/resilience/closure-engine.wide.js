import { fileURLToPath } from 'node:url';
import t from 'tap';

const suite = fileURLToPath(new URL('shared-limit.wide.js', import.meta.url));

t.spawn(process.execPath, ['--disallow-code-generation-from-strings', suite], 'without code generation');
