import { runContract } from './contract.js';

runContract('closure');
