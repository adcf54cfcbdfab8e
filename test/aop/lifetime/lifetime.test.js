// One process for all of these, since each test file costs a start.
import './deadlines.js';
import './failing-targets.js';
import './leaks.js';
import './loans.js';
import './long-lived.js';
import './open-telemetry.js';
import './random-stacks.js';
import './targets.js';
import './variants.js';
