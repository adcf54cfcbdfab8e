// One process for all of these, since each test file costs a start.
import './advisors.js';
import './compiled-async.js';
import './proxy-factory.js';
import './ready-made-advice.js';
import './spring-forms.js';
