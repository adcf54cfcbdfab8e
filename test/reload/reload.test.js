// One process for all of these, since each test file costs a start.
import './applying.js';
import './refusals.js';
import './lifetimes.js';
import './together.js';
import './configurations.js';
import './transactions.js';
import './in-the-making.js';
