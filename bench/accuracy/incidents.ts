import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { bisectLeft, mean, median, pairs, sum } from 'd3-array';
import { severityOf } from '../../common/result';
import type { SeriesParameters } from '../../server/engine/models/temporal/parameters';
import { detectFile } from '../../standalone/detect/detect_file';
import { type Counts, countsOf, f1Of, isReal, pooled, spansOf } from './incident_f1';
import { probationOf } from './nab_score';
import { plainAlarms } from './plain_rule';
import { printRow } from './table';

interface Outcome {
  own: Counts;
  plain: Counts;
  /** For each critical alarm, whether it is real. */
  critical: boolean[];
}

/** Every column but `timestamp` (epoch seconds) and `label` is a feature. Rows without a label are not scored. */
async function outcomeOf(path: string, parameters: SeriesParameters): Promise<Outcome> {
  const rows: Array<Record<string, string>> = parse(readFileSync(path), { columns: true });
  const columns = Object.keys(rows[0]).filter((name) => name !== 'timestamp' && name !== 'label');
  if (!('label' in rows[0])) throw new Error(`${path} has no column named label.`);
  const times = rows.map(({ timestamp }) => 1000 * Number(timestamp));
  const spans = spansOf(rows.map(({ label }) => Number(label) === 1));
  const from = rows.findIndex(({ label }) => label !== '') || probationOf(rows.length);
  const options = {
    feature: columns.map((name) => `avg:${name}`),
    interval: `${median(pairs(times, (a, b) => b - a))}ms`,
  };
  const { results } = await detectFile(path, options, undefined, { parameters });
  // An interval is judged when it ends: its alarm belongs to its last row.
  const alarms = [...results].map(({ data_end_time: end, record }) => ({
    row: bisectLeft(times, end) - 1,
    record,
  }));
  const plain = columns.flatMap((name) => plainAlarms(rows.map((row) => Number(row[name]))));
  return {
    own: countsOf(
      spans,
      alarms.map(({ row }) => row),
      from,
    ),
    plain: countsOf(
      spans,
      plain.sort((a, b) => a - b),
      from,
    ),
    critical: alarms
      .filter(({ row, record }) => row >= from && severityOf(record?.score ?? 0) === 'critical')
      .map(({ row }) => isReal(spans, row)),
  };
}

function printOutcomes(label: string, outcomes: Outcome[]): [own: number, plain: number] {
  const [own, plain] = [pooled(outcomes.map((each) => each.own)), pooled(outcomes.map((each) => each.plain))];
  const critical = outcomes.flatMap((each) => each.critical);
  const found = `${own.found} of ${own.found + own.missed}`;
  printRow(
    label,
    found,
    own.falseAlarms,
    `${sum(critical, Number)} of ${critical.length}`,
    f1Of(own).toFixed(3),
    f1Of(plain).toFixed(3),
  );
  return [f1Of(own), f1Of(plain)];
}

/** Runs `driftwood detect` with the mean of each column, at the median gap between rows. Counts are pooled by folder. */
export async function reportIncidents(
  folders: string[],
  parameters: SeriesParameters,
  files: boolean,
): Promise<void> {
  printRow('', 'Found', 'False alarms', 'Real critical', 'F1', 'Plain rule');
  const scores: Array<[number, number]> = [];
  const critical: boolean[] = [];
  for (const folder of folders) {
    const outcomes: Outcome[] = [];
    for (const name of readdirSync(folder).filter((each) => each.endsWith('.csv'))) {
      outcomes.push(await outcomeOf(join(folder, name), parameters));
      if (files) printOutcomes(`  ${name}`, outcomes.slice(-1));
    }
    if (outcomes.length === 0) throw new Error(`${folder} has no CSV file.`);
    scores.push(printOutcomes(basename(folder), outcomes));
    critical.push(...outcomes.flatMap((each) => each.critical));
  }
  const means = [0, 1].map((column) => mean(scores, (score) => score[column])?.toFixed(3) ?? '');
  if (folders.length > 1) printRow('All', '', '', mean(critical, Number)?.toFixed(3) ?? '', ...means);
}
