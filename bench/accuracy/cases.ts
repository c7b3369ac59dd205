import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pairs } from 'd3-array';
import type { SeriesParameters } from '../../server/engine/models/temporal/parameters';
import { detectFile } from '../../standalone/detect/detect_file';
import { printRow } from './table';

/** Times are epoch milliseconds, and a span excludes its end. One without `options` is not for `detect`. */
interface Case {
  file: string;
  options?: string;
  must_alarm: Array<[from: number, to: number]>;
  quiet_from_ms: number;
  max_other_alarms: number;
}

/** From `--time-field t --feature f` to what `detectFile` takes. */
function optionsOf(text: string): Record<string, string | string[]> {
  const named = pairs(text.split(' ')).filter((_, i) => i % 2 === 0);
  return Object.fromEntries(
    named.map(([flag, value]) => [
      flag.slice(2).replaceAll('-', '_'),
      flag === '--feature' ? [value] : value,
    ]),
  );
}

/** A case passes if an alarm starts in each of its spans, and at most so many others once it should be quiet. */
export async function reportCases(folder: string, parameters: SeriesParameters): Promise<void> {
  const lines = readFileSync(join(folder, 'cases.ndjson'), 'utf8').trim().split('\n');
  const passed: boolean[] = [];
  printRow('\nCase', 'Found', 'Other alarms');
  for (const { file, options, must_alarm: spans, quiet_from_ms: from, max_other_alarms: most } of lines.map(
    (line): Case => JSON.parse(line),
  )) {
    if (!options) continue;
    const { results } = await detectFile(join(folder, file), optionsOf(options), undefined, { parameters });
    const alarms = [...results].map((result) => result.data_start_time);
    const holds = ([start, end]: [number, number], time: number): boolean => time >= start && time < end;
    const found = spans.filter((span) => alarms.some((time) => holds(span, time))).length;
    const others = alarms.filter((time) => time >= from && !spans.some((span) => holds(span, time))).length;
    passed.push(found === spans.length && others <= most);
    printRow(file, `${found} of ${spans.length}`, `${others} of ${most}`, passed.at(-1) ? 'passes' : 'FAILS');
  }
  printRow('Cases passed', `${passed.filter(Boolean).length} of ${passed.length}`);
}
