import { existsSync, readdirSync, readFileSync } from 'fs';
import { basename, join, resolve } from 'path';
import { parse } from 'csv-parse/sync';
import { mean, median } from 'd3-array';
import { categorizationSchema } from '../common/categorization';
import { messageOf } from '../common/errors';
import { Categorizer } from '../server/engine/categories/categorizer';
import { sampleLogs } from '../test/support/log_styles';
import { NAMED_STYLES } from '../test/support/named_log_styles';
import { DRAIN_VERSION, runDrain, type Run } from './logs/drain';
import { groupingAccuracy } from './logs/grouping_accuracy';

const ROUNDS = 21;
const GENERATED_LINES = 2000;

interface System {
  name: string;
  messages: string[];
  events: string[];
}

function fail(problem: string): never {
  console.error(
    `${problem}\nUsage: npm run bench:logs [-- DIR], where DIR has CSV files with the columns message and event_id.`,
  );
  process.exit(1);
}

function readSystem(path: string): System {
  const rows: Array<Record<string, string>> = parse(readFileSync(path), { columns: true, bom: true });
  if (rows[0]?.message === undefined || rows[0].event_id === undefined) fail(`${path} lacks a column.`);
  return {
    name: basename(path, '.csv'),
    messages: rows.map((row) => row.message),
    events: rows.map((row) => row.event_id),
  };
}

/** Every round starts each system from nothing. CPU time includes the compiler's and the collector's threads. */
function runDriftwood(systems: string[][]): Run {
  const settings = categorizationSchema.parse({ field: 'message' });
  const run: Run = { ids: [], seconds: [] };
  for (let round = 0; round < ROUNDS; round++) {
    const start = process.cpuUsage();
    run.ids = systems.map((messages) => {
      const categorizer = new Categorizer(settings);
      return messages.map((message) => categorizer.categorize(message) ?? 0);
    });
    const { user, system } = process.cpuUsage(start);
    run.seconds.push((user + system) / 1e6);
  }
  return run;
}

function readSystems(folder: string): System[] {
  if (!existsSync(folder)) fail('No such folder.');
  const names = readdirSync(folder).filter((name) => name.endsWith('.csv'));
  if (names.length === 0) fail(`${folder} has no CSV files.`);
  return names.sort().map((name) => readSystem(join(folder, name)));
}

function generatedSystems(): System[] {
  return Object.entries(NAMED_STYLES).map(([name, entries]) => {
    const logs = sampleLogs(entries, GENERATED_LINES, 1);
    return { name, messages: logs.map(({ message }) => message), events: logs.map(({ kind }) => `${kind}`) };
  });
}

const [folder] = process.argv.slice(2);
const systems = folder ? readSystems(resolve(process.env.INIT_CWD ?? '.', folder)) : generatedSystems();

const messages = systems.map((system) => system.messages);
const runs = new Map([['Driftwood', runDriftwood(messages)]]);
try {
  runs.set(`drain3 ${DRAIN_VERSION}`, runDrain(messages, ROUNDS));
} catch (error) {
  console.error(`drain3 did not run; it needs python3 with venv, and PyPI once. ${messageOf(error)}`);
  process.exitCode = 1;
}

const printRow = (label: string, cells: string[]): void =>
  console.log(label.padEnd(32) + cells.map((cell) => cell.padStart(16)).join(''));
const printFigures = (label: string, digits: number, figure: (run: Run) => number): void =>
  printRow(
    label,
    [...runs.values()].map((run) => figure(run).toFixed(digits)),
  );
const accuracy = (run: Run, i: number): number => groupingAccuracy(systems[i].events, run.ids[i]);
const lines = messages.flat().length;
const speed = (run: Run): number => lines / (median(run.seconds) ?? NaN);

printRow('Grouping accuracy', [...runs.keys()]);
systems.forEach(({ name }, i) => printFigures(name, 3, (run) => accuracy(run, i)));
printFigures('Mean', 3, (run) => mean(systems, (_, i) => accuracy(run, i)) ?? NaN);
console.log();
printFigures(`Lines a CPU second, median of ${ROUNDS}`, 0, speed);
printFigures('In the first round', 0, (run) => lines / run.seconds[0]);
const [ours, theirs] = runs.values();
if (theirs)
  console.log(
    `\nDriftwood runs at ${(speed(ours) / speed(theirs)).toFixed(1)} times the speed of drain3 with masking.`,
  );
