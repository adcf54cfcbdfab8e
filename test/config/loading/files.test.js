// One process for all of these, since each test file costs a start.
import './property-files.js';
import './placeholders.js';
import './locations.js';
import './exports.js';
import './factory-beans.js';
import './overrides.js';
import './configurers.js';
import './profiles-off.js';
