// npm run bench -- [--rounds N] [NAME...]    A name picks the cases that start with it.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { median, times, writeApplication } from './application.js';
import { CASES } from './cases.js';

const MEASURE = fileURLToPath(new URL('measure.js', import.meta.url));

function readCommandLine() {
  const options = { rounds: { type: 'string', default: '3' } };
  const { values, positionals } = parseArgs({ options, allowPositionals: true });
  const rounds = Number(values.rounds);
  const picks = (filter) => CASES.filter(({ name }) => name.startsWith(filter));
  if (!Number.isInteger(rounds) || rounds < 1 || positionals.some((filter) => picks(filter).length === 0)) {
    console.error(`Usage: npm run bench -- [--rounds N] [NAME...]\nCases: ${CASES.map(({ name }) => name).join(', ')}`);
    process.exit(2);
  }
  return { rounds, cases: positionals.length > 0 ? [...new Set(positionals.flatMap(picks))] : CASES };
}

const { rounds, cases } = readCommandLine();
const folder = mkdtempSync(join(tmpdir(), 'beanweave-bench-'));
const figures = new Map();

/** The median of several processes. A subject whose checks fail ends the run. */
function measure({ module, name, options, flags }) {
  const args = [...flags, MEASURE, folder, module, name, JSON.stringify(options)];
  const key = args.join(' ');
  if (!figures.has(key)) {
    const run = () => Number(execFileSync(process.execPath, args, { stdio: ['ignore', 'pipe', 'inherit'] }));
    figures.set(key, median(times(rounds, run)));
  }
  return figures.get(key);
}

const digits = (number) => number.toLocaleString('en-US', { maximumSignificantDigits: 3 });
const show = (subject) => `${digits(measure(subject))} ${subject.unit}`;
const printRow = (...cells) => console.log(`| ${cells.join(' | ')} |`);

function printCase({ name, work, ours, beside, limit }) {
  if (!beside) return printRow(name, work, show(ours), '', '', '');
  const [label, other] = beside;
  const ratio = measure(ours) / measure(other);
  const goal = limit === undefined ? '' : `${limit}, ${ratio <= limit ? 'met' : 'missed'}`;
  printRow(name, work, show(ours), `${label}: ${show(other)}`, digits(ratio), goal);
}

try {
  writeApplication(folder);
  console.log(`Node ${process.version}, ${cpus().length} x ${cpus()[0]?.model}, median of ${rounds} processes\n`);
  printRow('case', 'work', 'beanweave', 'beside', 'ratio', 'at most');
  printRow(...times(6, () => '---'));
  cases.forEach(printCase);
} finally {
  rmSync(folder, { recursive: true });
}
