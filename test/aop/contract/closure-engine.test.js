import { fileURLToPath } from 'node:url';
import t from 'tap';

const runner = fileURLToPath(new URL('closure-engine.js', import.meta.url));

t.spawn(process.execPath, ['--disallow-code-generation-from-strings', runner], 'without code generation');
