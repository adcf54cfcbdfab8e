import { fileURLToPath } from 'node:url';
import t from 'tap';

const suite = fileURLToPath(new URL('resilience.test.js', import.meta.url));

t.spawn(process.execPath, ['--disallow-code-generation-from-strings', suite], 'without code generation');
