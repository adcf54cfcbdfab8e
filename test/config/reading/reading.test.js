// One process for all of these, since starting one costs more than the tests do.
import './files.js';
import './xml-forms.js';
import './xml-refusals.js';
import './yaml.js';
import './messages.js';
import './limits.js';
import './schema.js';
import './round-trip.js';
