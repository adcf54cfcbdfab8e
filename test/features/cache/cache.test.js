import './memory.js';
import './decorators.js';
import './configuration.js';
import './missed-evictions.js';
