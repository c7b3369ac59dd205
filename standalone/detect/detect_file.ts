import { detectorSchema, type DetectorConfig } from '../../common/detector';
import { InputError } from '../../common/errors';
import type { Say } from '../../common/file_options';
import type { DataPlan } from '../../common/planner/profile';
import type { SeriesResult } from '../../common/result';
import type { Row } from '../../common/row';
import { parse } from '../../common/validation';
import { formatCount } from '../../common/wording';
import type { EngineOptions } from '../../server/engine/contract';
import { DocumentReader } from '../../server/source/read/documents';
import { openFile, type DataFile, type Reading } from '../../server/source/files/data_file';
import type { FileInput } from '../../server/source/files/decode';
import { columnNamed } from '../../server/source/files/names';
import { quote } from '../../server/source/files/wording';
import { isKey, rolesByField } from '../../server/source/needs';
import { parseFeature } from './features';
import { fittedToFile, jobConfig, timeOptions } from './job';
import { detectOptionsSchema, type DetectInput, type DetectOptions } from './options';
import { planFile, readingsToPlan } from './planning';
import { RowTable } from './row_table';
import { scoreRows, type Scoring } from './score';
import { checkEntities, spacingOf, suggestCategory } from './spacing';
import { checkSpan } from './strays';
import { timingOf, withTiming, type Timed } from './timing';

/** A file, and the columns of it that were read. */
export interface FileData {
  file: DataFile;
  table: RowTable;
  /** The table's rows by time. */
  order: Uint32Array;
}

export interface Detection extends Scoring, Timed {
  isJob: boolean;
  all: boolean;
  rows: number;
  data: FileData;
  /** Present where nobody chose the features. */
  plan?: DataPlan;
  /** The results of every interval, if they were asked for. */
  everyResult?: Iterable<SeriesResult>;
}

export interface Watchers extends Pick<EngineOptions, 'parameters'> {
  /** Told how far a stage is. */
  progress?(stage: string, done: number, total?: number): void;
  /** Keeps `everyResult`, whatever `results` holds. */
  keepsEvery?: boolean;
}

const OPTIONS_BY_SETTING: Array<[RegExp, string]> = [
  [/^interval_ms/, 'interval'],
  [/^analyses\.0\.partition/, 'category_field'],
  [/^analyses\.0\.features/, 'feature'],
];

function checked(config: unknown): DetectorConfig {
  try {
    return parse(detectorSchema, config);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const option = OPTIONS_BY_SETTING.find(([setting]) => setting.test(error.field))?.[1];
    throw new InputError(option ?? 'file', error.problem.replace(/; give each feature its own \w+$/, ''));
  }
}

function splitOf({ columns }: DataFile, { category_field: categories }: DetectOptions): string[] | undefined {
  const split = categories
    ?.flatMap((text) => (columns.some(({ name }) => name === text) ? text : text.split(',')))
    .map((name) => columnNamed(columns, name, 'category_field').name);
  return split?.length ? split : undefined;
}

function plainConfig(file: DataFile, options: DetectOptions): DetectorConfig {
  const { feature = ['count'], direction = 'both' } = options;
  return checked({
    name: 'file',
    source: { indices: [], time_field: file.timeField },
    analyses: [
      {
        features: feature.map((text) => parseFeature(text, file, direction)),
        partition: splitOf(file, options),
      },
    ],
  });
}

function withOptions(config: DetectorConfig, options: DetectOptions): DetectorConfig {
  const { sensitivity, shingle_size, warm_up, time_zone, interval = config.interval_ms } = options;
  const given = Object.entries({ sensitivity, shingle_size, warm_up, time_zone }).filter(
    ([, value]) => value,
  );
  return checked({
    ...config,
    interval_ms: interval,
    model: { ...config.model, ...Object.fromEntries(given) },
  });
}

function describeFile({ format, kind, delimiter, rows, timeField }: DataFile): string {
  const name = kind ?? { csv: 'CSV', ndjson: 'NDJSON', log: 'a log' }[format];
  const mark =
    new Map([
      ['\t', 'tabs'],
      [' ', 'spaces'],
    ]).get(delimiter ?? '') ?? quote(delimiter ?? '');
  const separated = delimiter && delimiter !== ',' ? ` with ${mark}` : '';
  const time = format === 'log' ? '' : ` Time field: ${timeField}.`;
  return `Read ${formatCount(rows, 'row')} of ${name}${separated}.${time}`;
}

function readingsFor(file: DataFile, config: DetectorConfig, { job }: DetectOptions): Map<string, Reading> {
  const readings = new Map<string, Reading>();
  for (const [name, roles] of rolesByField(config)) {
    const measured = roles.has('metric') || roles.has('count');
    const column = file.columns.find((each) => each.name === name);
    if (measured && column && !column.numeric && column.type !== 'boolean') {
      throw new InputError(
        job ? 'job' : 'feature',
        `${quote(name)} does not hold numbers; use another column, or a function that counts`,
      );
    }
    readings.set(name, measured || (column?.numeric && !isKey(roles)) ? 'number' : 'written');
  }
  return readings;
}

async function dataOf(
  file: DataFile,
  readings: Map<string, Reading>,
  { from = -Infinity, until = Infinity }: DetectOptions,
  { progress }: Watchers,
): Promise<FileData> {
  const table = new RowTable(
    [...readings].map(([name, reading]) => ({
      name,
      numeric: reading === 'number' || reading === 'measurement',
    })),
  );
  let read = 0;
  for await (const records of file.records(readings)) {
    for (const record of records) if (record.time >= from && record.time < until) table.add(record);
    progress?.('Loading', (read += records.length), file.rows);
  }
  if (table.size === 0) throw new InputError('file', 'has no readable row in the period asked for');
  return { file, table, order: table.inTimeOrder() };
}

function* rowsOf({ table, order }: FileData, config: DetectorConfig): Generator<Row> {
  const reader = new DocumentReader(config);
  for (const position of order) {
    const row = reader.row(table.document(position), table.time(position));
    if (row) yield row;
  }
}

/**
 * All that `driftwood detect` does but print. The results are the alarms or, for a job, the records; with `all`,
 * those of every interval. `say` is told what was inferred.
 */
export async function detectFile(
  input: FileInput,
  given: DetectInput = {},
  say: Say = () => {},
  watchers: Watchers = {},
): Promise<Detection> {
  const options = parse(detectOptionsSchema, given);
  const job = options.job === undefined ? undefined : jobConfig(options, say);
  const onRows = (rows: number): void => watchers.progress?.('Reading rows', rows);
  const file = await openFile(input, {
    ...options,
    ...(job && timeOptions(job, options)),
    onNote: say,
    onRows,
  });
  say({ text: describeFile(file) });
  // Without features this is only a count, which has the other options checked before the long work.
  const asked = withOptions(job ? fittedToFile(job, file) : plainConfig(file, options), options);
  const isPlanned = !job && !options.feature;
  const split = splitOf(file, options);
  const readings = isPlanned ? readingsToPlan(file, split ?? []) : readingsFor(file, asked, options);
  const data = await dataOf(file, readings, options, watchers);
  const { table, order } = data;

  const spacing = isPlanned && !split ? undefined : spacingOf(table, order, asked, say);
  if (spacing && !job) checkEntities(asked, spacing);
  if (spacing && !job && !split) suggestCategory(file, spacing, say);
  const planned = isPlanned ? planFile(data, options, split, say) : undefined;
  const chosen = planned
    ? { ...planned.config, model: { ...asked.model, memory_limit: planned.config.model.memory_limit } }
    : asked;
  const timing = planned?.plan ?? (spacing && !job ? timingOf(asked, spacing, options.interval) : undefined);
  const timed: Timed = timing
    ? withTiming(
        chosen,
        timing,
        table.time(order[0]),
        { interval: given.interval, warm_up: options.warm_up },
        say,
      )
    : { config: asked };
  const { config, periods } = timed;
  checkSpan(table, order, config.interval_ms, say);

  const isWanted = (result: SeriesResult): boolean =>
    options.all || (job ? result.record !== undefined : result.anomaly_grade > 0);
  const keepsEvery = options.all || watchers.keepsEvery;
  const scoring = await scoreRows(config, rowsOf(data, config), keepsEvery ? () => true : isWanted, {
    periods,
    cutAt: planned?.plan.kind === 'events' ? table.time(order[order.length - 1]) : undefined,
    parameters: watchers.parameters,
    onRows: (rows) => watchers.progress?.('Scoring', rows, table.size),
  });
  return {
    ...scoring,
    ...timed,
    isJob: job !== undefined,
    all: options.all ?? false,
    rows: table.size,
    data,
    plan: planned?.plan,
    results: {
      *[Symbol.iterator]() {
        for (const result of scoring.results) if (isWanted(result)) yield result;
      },
    },
    everyResult: keepsEvery ? scoring.results : undefined,
  };
}
