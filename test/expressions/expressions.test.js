// One process for all of these, since each test file costs a start.
import './recorded.js';
import './language.js';
import './refusals.js';
import './supplied.js';
import './beans.js';
import './calls.js';
import './together.js';
