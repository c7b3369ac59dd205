/**
 * Scores `driftwood forecast` on hourly series: `npm run bench:forecasts -- FOLDER`. The folder holds `history.csv` and
 * `future.csv`, each with the columns timestamp, series and value, in time order.
 */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { group, mean, rollup } from 'd3-array';
import { builtCommand } from '../test/support/build';
import { runCommand } from '../test/support/command';
import { printRow } from './accuracy/table';
import { repeated, scaleOf, scoresOf, type Scores } from './forecasts/scores';

const DAY = 24;

interface Line {
  entity: Array<{ value: string }>;
  horizon_index: number;
  forecast_value: number;
  forecast_lower_bound: number;
  forecast_upper_bound: number;
}

function seriesIn(path: string): Map<string, number[]> {
  const rows: Array<Record<string, string>> = parse(readFileSync(path), { columns: true });
  return rollup(
    rows,
    (own) => own.map(({ value }) => Number(value)),
    ({ series }) => series,
  );
}

function printScores(label: string, scores: Scores[]): void {
  const meanOf = (name: keyof Scores): number => mean(scores, (each) => each[name]) ?? NaN;
  const coverage = `${(100 * meanOf('coverage')).toFixed(1)}%`;
  printRow(label, scores.length, meanOf('mase').toFixed(3), meanOf('msis').toFixed(2), coverage);
}

async function measure(folder: string): Promise<void> {
  const file = join(folder, 'history.csv');
  const [histories, futures] = [seriesIn(file), seriesIn(join(folder, 'future.csv'))];
  const horizon = Math.max(...[...futures.values()].map(({ length }) => length));
  builtCommand();
  const started = performance.now();
  const options = `--feature avg:value --category-field series --interval 1h --horizon ${horizon} --format ndjson`;
  const { code, stdout, stderr } = await runCommand(['forecast', file, ...options.split(' ')]);
  const seconds = (performance.now() - started) / 1000;
  if (code !== 0) throw new Error(stderr);
  const lines = stdout
    .trimEnd()
    .split('\n')
    .map((line): Line => JSON.parse(line));
  const forecasts = group(lines, ({ entity }) => entity[0].value);
  const [own, baseline]: Scores[][] = [[], []];
  for (const [name, future] of futures) {
    const history = histories.get(name) ?? [];
    const outcomes = future.map((actual, step) => {
      const line = forecasts.get(name)?.find(({ horizon_index: index }) => index === step + 1);
      if (!line) throw new Error(`${name} has no forecast of step ${step + 1}.\n${stderr}`);
      return {
        actual,
        value: line.forecast_value,
        lower: line.forecast_lower_bound,
        upper: line.forecast_upper_bound,
      };
    });
    own.push(scoresOf(outcomes, scaleOf(history, DAY)));
    baseline.push(scoresOf(repeated(history, future, DAY), scaleOf(history, DAY)));
  }
  printRow('', 'Series', 'MASE', 'MSIS', 'Coverage');
  printScores('Driftwood', own);
  printScores(
    '  the 1st, 3rd, 5th... series',
    own.filter((_, i) => i % 2 === 0),
  );
  printScores(
    '  the 2nd, 4th, 6th... series',
    own.filter((_, i) => i % 2 === 1),
  );
  printScores('Yesterday repeated', baseline);
  console.log(`\nThe command took ${seconds.toFixed(1)} s.`);
}

if (process.argv.length === 3) measure(process.argv[2]);
else {
  console.error('Usage: npm run bench:forecasts -- FOLDER, which holds history.csv and future.csv');
  process.exitCode = 1;
}
