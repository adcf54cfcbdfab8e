// One process for all of these, since each test file costs a start.
import './breaker.js';
import './fallback.js';
import './limits.js';
import './metrics.js';
import './order.js';
import './reload.js';
import './retry.js';
import './settings.js';
