// One process for all of these, since each test file costs a start.
import './strict.js';
import './forwarding.js';
import './advice.js';
import './doubled-advice.js';
import './hidden-advice.js';
import './unmatched.js';
import './lost-guards.js';
import './wiring.js';
import './fakes.js';
import './overridden.js';
