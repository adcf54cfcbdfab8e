// What configurations that come from Spring rely on. One process for all, since each test file costs a start.
import './instances.js';
import './advice-methods.js';
import './qualifiers.js';
import './lookup-methods.js';
import './custom-targets.js';
import './ported-code.js';
import './own-advisors.js';
import './hooks.js';
import './names.js';
