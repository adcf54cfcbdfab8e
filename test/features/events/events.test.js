import './listeners.js';
import './lifetime.js';
import './transactions.js';
import './configuration.js';
