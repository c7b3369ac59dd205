import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { bisectLeft, bisectRight, groups } from 'd3-array';
import type { SeriesParameters } from '../../server/engine/models/temporal/parameters';
import { detectFile } from '../../standalone/detect/detect_file';
import { nabScore, sumOf, type Tally, tallyOf, type Window } from './nab_score';
import { plainAlarms } from './plain_rule';
import { printRow } from './table';

const timeOf = (text: string): number => Date.parse(`${text.replace(' ', 'T')}Z`);

interface Tallies {
  name: string;
  own: Tally;
  plain: Tally;
}

async function tallyFile(
  path: string,
  labels: string[][],
  parameters: SeriesParameters,
): Promise<Omit<Tallies, 'name'>> {
  const rows: string[][] = parse(readFileSync(path), { from_line: 2, skip_empty_lines: true });
  // A row that is out of order counts as arriving with the one before it, so no alarm is dated too early.
  let latest = -Infinity;
  const times = rows.map(([time]) => (latest = Math.max(latest, timeOf(time))));
  const windows = labels.map(([from, to]): Window => [
    bisectLeft(times, timeOf(from)),
    bisectRight(times, timeOf(to)) - 1,
  ]);
  const { results } = await detectFile(path, {}, undefined, { parameters });
  // An interval is judged when it ends: its alarm belongs to its last row.
  const alarms = [...results].map((result) => bisectLeft(times, result.data_end_time) - 1);
  const plain = plainAlarms(rows.map(([, value]) => Number(value)));
  return { own: tallyOf(rows.length, windows, alarms), plain: tallyOf(rows.length, windows, plain) };
}

function printTallies(label: string, tallies: Tallies[]): void {
  const [own, plain] = [sumOf(tallies.map((each) => each.own)), sumOf(tallies.map((each) => each.plain))];
  const scores = [own, plain].map((tally) => (tally.windows > 0 ? nabScore(tally).toFixed(1) : '-'));
  printRow(label, `${own.hits} of ${own.windows}`, own.falseAlarms, ...scores);
}

/** Runs `driftwood detect`, with no options, on every file that `windows.json` in `folder` names. */
export async function reportNab(folder: string, parameters: SeriesParameters, files: boolean): Promise<void> {
  const labels: Record<string, string[][]> = JSON.parse(readFileSync(join(folder, 'windows.json'), 'utf8'));
  const tallies: Tallies[] = [];
  printRow('\nNAB, standard profile', 'Windows hit', 'False alarms', 'Score', 'Plain rule');
  for (const [name, windows] of Object.entries(labels)) {
    tallies.push({ name, ...(await tallyFile(join(folder, name), windows, parameters)) });
    if (files) printTallies(`  ${name}`, tallies.slice(-1));
  }
  for (const [name, some] of groups(tallies, (each) => dirname(each.name))) printTallies(name, some);
  printTallies(`All ${tallies.length} series`, tallies);
}
