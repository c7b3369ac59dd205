import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { bisectLeft, bisectRight } from 'd3-array';
import { detectFile } from '../../standalone/detect/detect_file';
import { type Tally, tallyOf, type Window } from './nab_score';

const timeOf = (text: string): number => Date.parse(`${text.replace(' ', 'T')}Z`);

async function tallyFile(path: string, labels: string[][]): Promise<Tally> {
  const rows: string[][] = parse(readFileSync(path), { from_line: 2, skip_empty_lines: true });
  // A row that is out of order counts as arriving with the one before it, so no alarm is dated too early.
  let latest = -Infinity;
  const times = rows.map(([time]) => (latest = Math.max(latest, timeOf(time))));
  const windows = labels.map(([from, to]): Window => [
    bisectLeft(times, timeOf(from)),
    bisectRight(times, timeOf(to)) - 1,
  ]);
  const { results } = await detectFile(path);
  // An interval is judged when it ends: its alarm belongs to its last row.
  const alarms = [...results].map((result) => bisectLeft(times, result.data_end_time) - 1);
  return tallyOf(rows.length, windows, alarms);
}

/** Runs `driftwood detect`, with no options, on every file that `windows.json` in `folder` names. */
export async function tallyFolder(folder: string): Promise<Map<string, Tally>> {
  const labels: Record<string, string[][]> = JSON.parse(readFileSync(join(folder, 'windows.json'), 'utf8'));
  const tallies = new Map<string, Tally>();
  for (const [name, windows] of Object.entries(labels))
    tallies.set(name, await tallyFile(join(folder, name), windows));
  return tallies;
}
