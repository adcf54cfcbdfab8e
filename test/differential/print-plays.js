// Prints the first way's play of each scenario, for a process that was started with other flags.
import { play } from './play.js';
import { SCENARIOS } from './scenarios.js';
import { WAYS } from './ways.js';

const [load] = Object.values(WAYS);
const plays = [];
for (const scenario of SCENARIOS) plays.push(await play(scenario, load));
console.log(JSON.stringify(plays));
