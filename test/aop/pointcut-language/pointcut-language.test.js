// One process for all of these, since starting one costs more than the tests do.
import './parsing.js';
import './matching.js';
import './unknown-types.js';
import './binding.js';
import './named-pointcuts.js';
import './properties.js';
