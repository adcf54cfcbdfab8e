#!/usr/bin/env node
import { runProgram } from './program.js';
import { flushed } from './terminal.js';

const status = await runProgram(process.argv);
await flushed();
// A module that a config names may have left a timer or a socket open.
process.exit(status);
