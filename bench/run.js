// npm run bench -- [--rounds N] [NAME...]    A name picks the cases that start with it.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { times, writeApplication } from './application.js';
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

const argumentsOf = ({ module, name, options, flags }) => [
  ...flags,
  MEASURE,
  folder,
  module,
  name,
  JSON.stringify(options),
];
const keyOf = (subject) => argumentsOf(subject).join(' ');
const figureOf = (subject) => figures.get(keyOf(subject));

/** Subjects take turns and keep their best, so that a busy spell cannot fall on one side of a ratio alone. */
function measureAll() {
  const subjects = cases.flatMap(({ ours, beside }) => (beside ? [ours, beside[1]] : [ours]));
  const distinct = new Map(subjects.map((subject) => [keyOf(subject), subject]));
  for (let round = 1; round <= rounds; round++) {
    console.error(`Round ${round} of ${rounds}: ${distinct.size} processes`);
    for (const [key, subject] of distinct) {
      // A subject whose checks fail ends the run.
      const printed = execFileSync(process.execPath, argumentsOf(subject), { stdio: ['ignore', 'pipe', 'inherit'] });
      figures.set(key, Math.min(Number(printed), figures.get(key) ?? Infinity));
    }
  }
}

const digits = (number) => number.toLocaleString('en-US', { maximumSignificantDigits: 3 });
const show = (subject) => `${digits(figureOf(subject))} ${subject.unit}`;
const printRow = (...cells) => console.log(`| ${cells.join(' | ')} |`);

function printCase({ name, work, ours, beside, limit }) {
  if (!beside) return printRow(name, work, show(ours), '', '', '');
  const [label, other] = beside;
  const ratio = figureOf(ours) / figureOf(other);
  const goal = limit === undefined ? '' : `${limit}, ${ratio <= limit ? 'met' : 'missed'}`;
  printRow(name, work, show(ours), `${label}: ${show(other)}`, digits(ratio), goal);
}

try {
  writeApplication(folder);
  measureAll();
  console.log(`Node ${process.version}, ${cpus().length} x ${cpus()[0]?.model}, best of ${rounds} processes\n`);
  printRow('case', 'work', 'beanweave', 'beside', 'ratio', 'at most');
  printRow(...times(6, () => '---'));
  cases.forEach(printCase);
} finally {
  rmSync(folder, { recursive: true });
}
