import { z } from 'zod';
import type { TimeRange } from '../../common/advice';
import type { Feature } from '../../common/analysis';
import { CAUSE_LIMITS } from '../../common/breakdown';
import type { Explanation } from '../../common/causes';
import { formatDuration, intervalStart, MINUTE, SECOND } from '../../common/duration';
import { InputError } from '../../common/errors';
import { NAMED } from '../../common/field_names';
import { roleByName } from '../../common/field_roles';
import { fileOptionsSchema, type Say } from '../../common/file_options';
import { plainFeature } from '../../common/planner/drafts';
import { TimeReader, partsOf } from '../../common/time/time_reader';
import { parse } from '../../common/validation';
import type { Tuning } from '../../server/engine/causes/judge';
import { openFile, type DataFile } from '../../server/source/files/data_file';
import type { FileInput } from '../../server/source/files/decode';
import { columnNamed } from '../../server/source/files/names';
import { quote } from '../../server/source/files/wording';
import { parseFeature } from '../detect/features';
import { detectOptionsSchema } from '../detect/options';
import { monthsIn } from '../detect/timing';
import { FileTable, measuredBy, suitableColumns, type Columns } from './file_table';

const moment = z.union([z.string(), z.number()], 'is required: a time such as 2026-03-01T12:00:00Z');

/** The options of `driftwood explain`, named as on the command line but with underscores. */
const optionsSchema = fileOptionsSchema.extend({
  at: moment,
  until: moment.optional(),
  interval: detectOptionsSchema.shape.interval,
  feature: z.array(z.string()).max(1, 'takes one feature; run the command once for each').optional(),
  /** Each is a column, or several with commas between. */
  by: z.array(z.string()).optional(),
});

export type ExplainInput = z.input<typeof optionsSchema>;
type Options = z.output<typeof optionsSchema>;

export interface FileExplanation {
  feature: Feature;
  range: TimeRange;
  explanation: Explanation;
}

const iso = (time: number): string => new Date(time).toISOString().replace('.000', '');

/** In any spelling that a file may use. */
function timeOf(options: Options, option: 'at' | 'until'): number {
  const { time_format: _, ...guessing } = options;
  const value = options[option];
  const readWith = (given: Options): number | undefined =>
    new TimeReader(given, options.date_order ?? 'ymd').read(value, partsOf(value));
  const time = (options.time_format === undefined ? undefined : readWith(options)) ?? readWith(guessing);
  if (time === undefined)
    throw new InputError(
      option,
      `${quote(value)} is not a time; write it as 2026-03-01T12:00:00Z or in epoch seconds`,
    );
  return time;
}

/** The average of each column that measures something or, if there is none, the count of rows. */
function evidentFeatures({ columns, format }: DataFile, by: string[]): Feature[] {
  const measured = columns.filter(
    ({ name, numeric, codes }) => numeric && !codes && !NAMED.label(name) && !by.includes(name),
  );
  if (measured.length === 0 || format === 'log') return [plainFeature('count', undefined, 'both')];
  return measured.map(({ name }) => plainFeature('mean', name, 'both'));
}

function featureOf(file: DataFile, { feature: [text] = [] }: Options, by: string[], say: Say): Feature {
  const features = text === undefined ? evidentFeatures(file, by) : [parseFeature(text, file, 'both')];
  const [feature] = features;
  if (features.length > 1)
    throw new InputError(
      'feature',
      `is required, since the file has several; try ${features.map(({ id }) => id).join(' or ')}`,
    );
  if (text === undefined)
    say({ option: 'feature', text: `Feature: ${feature.id}. To choose, set \`feature\`.` });
  const measured = measuredBy(feature);
  const both = by.find((name) => measured.includes(name));
  if (both !== undefined)
    throw new InputError('by', `${quote(both)} is what the feature measures; leave it out`);
  const unfit = file.columns.find(
    ({ name, numeric, type }) => measured.includes(name) && !numeric && type !== 'boolean',
  );
  if (unfit)
    throw new InputError(
      'feature',
      `${quote(unfit.name)} does not hold numbers; use another column, or a function that counts`,
    );
  return feature;
}

function namedColumns(file: DataFile, by: string[]): Columns {
  const names = by.flatMap((text) =>
    file.columns.some(({ name }) => name === text) ? text : text.split(','),
  );
  const columns = [...new Set(names.map((name) => columnNamed(file.columns, name.trim(), 'by')))];
  if (columns.length > CAUSE_LIMITS.fields)
    throw new InputError('by', `takes at most ${CAUSE_LIMITS.fields} columns; leave some out`);
  if (columns.some(({ name }) => name === file.timeField))
    throw new InputError('by', `${quote(file.timeField)} is the time field; leave it out`);
  const ids = columns.filter(({ name }) => roleByName(name) === 'identifier');
  return {
    columns: columns.filter((column) => !ids.includes(column)),
    left_out: ids.map(({ name }) => ({ field: name, reason: 'identifier' })),
    named: true,
  };
}

function rangeOf(options: Options, intervalMs: number): TimeRange {
  const at = timeOf(options, 'at');
  const start = intervalStart(at, intervalMs);
  if (options.until === undefined) return { start, end: start + intervalMs };
  const until = timeOf(options, 'until');
  if (until <= at) throw new InputError('until', 'must be later than `at`');
  return { start, end: intervalStart(until - 1, intervalMs) + intervalMs };
}

/** All that `driftwood explain` does but print. `say` is told what was inferred; `tuning` is for the benchmark. */
export async function explainFile(
  input: FileInput,
  given: ExplainInput,
  say: Say = () => {},
  tuning?: Tuning,
): Promise<FileExplanation> {
  const options = parse(optionsSchema, given);
  if (options.interval !== undefined && options.interval < SECOND)
    throw new InputError('interval', 'must be at least 1 second');
  if (monthsIn(given.interval))
    throw new InputError('interval', 'cannot follow the calendar here; give days, as in 30d');
  // A mistyped time is refused before the file is read.
  rangeOf(options, MINUTE);
  const file = await openFile(input, { ...options, onNote: say });
  const named = options.by && namedColumns(file, options.by);
  const feature = featureOf(file, options, named?.columns.map(({ name }) => name) ?? [], say);
  const choice = named ?? suitableColumns(file, [feature]);
  const table = await FileTable.read(file, choice, [feature]);

  const intervalMs = options.interval ?? table.stepBefore(timeOf(options, 'at'));
  if (options.interval === undefined)
    say({
      option: 'interval',
      text: `Interval: ${formatDuration(intervalMs)}. To choose, set \`interval\`.`,
    });
  const range = rangeOf(options, intervalMs);
  const [first, last] = table.span ?? [];
  if (first === undefined || last === undefined) throw new InputError('file', 'has no readable row');
  if (range.end <= first || range.start > last)
    throw new InputError(
      'at',
      `${iso(range.start)} is outside the file, which runs from ${iso(first)} to ${iso(last)}`,
    );
  if (range.end > intervalStart(last, intervalMs) + intervalMs)
    throw new InputError('until', `is after the file, which ends at ${iso(last)}; give an earlier time`);

  const explanation = await table.explain({
    range,
    feature,
    intervalMs,
    tuning,
    timeZone: options.time_zone ?? 'UTC',
    direction: feature.direction === 'both' ? undefined : feature.direction,
    labels: choice.columns
      .filter(({ name, numeric }) => named ?? (!numeric || roleByName(name)))
      .map(({ name }) => name),
  });
  return { feature, range, explanation };
}
