import './participants.js';
import './start-and-stop.js';
import './closing.js';
