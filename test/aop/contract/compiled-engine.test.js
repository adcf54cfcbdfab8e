import { runContract } from './contract.js';

runContract('compiled');
