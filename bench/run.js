// npm run bench -- [--rounds N] [--beside FOLDER] [NAME...]
// A name picks the cases that start with it. With the folder of another build, each case is set beside itself on that.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { times, writeApplication } from './application.js';
import { CASES } from './cases.js';

const MEASURE = fileURLToPath(new URL('measure.js', import.meta.url));

const besideBuild = (build) => (each) => ({ ...each, beside: ['the other build', { ...each.ours, build }] });

function readCommandLine() {
  const options = { rounds: { type: 'string', default: '3' }, beside: { type: 'string' } };
  const { values, positionals } = parseArgs({ options, allowPositionals: true });
  const rounds = Number(values.rounds);
  const picks = (filter) => CASES.filter(({ name }) => name.startsWith(filter));
  if (!Number.isInteger(rounds) || rounds < 1 || positionals.some((filter) => picks(filter).length === 0)) {
    console.error('Usage: npm run bench -- [--rounds N] [--beside FOLDER] [NAME...]');
    console.error(`Cases: ${CASES.map(({ name }) => name).join(', ')}`);
    process.exit(2);
  }
  const picked = positionals.length > 0 ? [...new Set(positionals.flatMap(picks))] : CASES;
  return { rounds, cases: values.beside === undefined ? picked : picked.map(besideBuild(resolve(values.beside))) };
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
const keyOf = (subject) => [subject.build, ...argumentsOf(subject)].join(' ');
const figureOf = (subject) => figures.get(keyOf(subject));

/** Subjects take turns and keep their best, so that a busy spell cannot fall on one side of a ratio alone. */
function measureAll() {
  const subjects = cases.flatMap(({ ours, beside }) => (beside ? [ours, beside[1]] : [ours]));
  const distinct = new Map(subjects.map((subject) => [keyOf(subject), subject]));
  for (let round = 1; round <= rounds; round++) {
    console.error(`Round ${round} of ${rounds}: ${distinct.size} processes`);
    for (const [key, subject] of distinct) {
      const env = { ...process.env, BENCH_PACKAGE: subject.build };
      // A subject whose checks fail ends the run.
      const printed = execFileSync(process.execPath, argumentsOf(subject), {
        env,
        stdio: ['ignore', 'pipe', 'inherit'],
      });
      figures.set(key, Math.min(Number(printed), figures.get(key) ?? Infinity));
    }
  }
}

const digits = (number) => number.toLocaleString('en-US', { maximumSignificantDigits: 3 });
const show = (subject) => `${digits(figureOf(subject))} ${subject.unit}`;
const printRow = (...cells) => console.log(`| ${cells.join(' | ')} |`);

function printCase({ name, work, ours, beside }) {
  if (!beside) return printRow(name, work, show(ours), '', '');
  const [label, other] = beside;
  const ratio = figureOf(ours) / figureOf(other);
  printRow(name, work, show(ours), `${label}: ${show(other)}`, digits(ratio));
}

try {
  writeApplication(folder);
  measureAll();
  console.log(`Node ${process.version}, ${cpus().length} x ${cpus()[0]?.model}, best of ${rounds} processes\n`);
  printRow('case', 'work', 'beanweave', 'beside', 'ratio');
  printRow(...times(5, () => '---'));
  cases.forEach(printCase);
} finally {
  rmSync(folder, { recursive: true });
}
