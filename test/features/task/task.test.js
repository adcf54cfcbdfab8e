import './cron.js';
import './jobs.js';
import './decorated-jobs.js';
import './async.js';
import './configuration.js';
