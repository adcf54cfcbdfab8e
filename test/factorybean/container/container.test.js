// One process for all of these, since each test file costs a start.
import './wiring.js';
import './lifecycle.js';
import './files.js';
import './messages.js';
import './auto-proxy.js';
import './scopes.js';
import './repeated-beans.js';
import './rehearsal.js';
import './properties.js';
import './behind-proxies.js';
import './odd-instances.js';
import './source-text.js';
import './lists.js';
