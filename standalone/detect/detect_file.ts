import { detectorSchema, type DetectorConfig } from '../../common/detector';
import { formatDuration } from '../../common/duration';
import { InputError } from '../../common/errors';
import type { Say } from '../../common/file_options';
import type { SeriesResult } from '../../common/result';
import type { Row } from '../../common/row';
import { parse } from '../../common/validation';
import { formatCount } from '../../common/wording';
import { DocumentReader } from '../../server/source/read/documents';
import { openFile, type DataFile, type Reading } from '../../server/source/files/data_file';
import type { FileInput } from '../../server/source/files/decode';
import { columnNamed } from '../../server/source/files/names';
import { quote } from '../../server/source/files/wording';
import { featuresOf, isKey, rolesByField } from '../../server/source/needs';
import { inferFeatures, parseFeature } from './features';
import { inferInterval } from './interval';
import { fittedToFile, jobConfig, timeOptions } from './job';
import { detectOptionsSchema, type DetectInput, type DetectOptions } from './options';
import { RowTable } from './row_table';
import { scoreRows, type Scoring } from './score';
import { checkEntities, spacingOf, suggestCategory } from './spacing';
import { checkSpan } from './strays';

export interface Detection extends Scoring {
  config: DetectorConfig;
  isJob: boolean;
  all: boolean;
  rows: number;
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

function plainConfig(file: DataFile, options: DetectOptions, say: Say): DetectorConfig {
  const { feature, category_field: categories = [], direction = 'both' } = options;
  const partition = categories
    .flatMap((text) => (file.columns.some(({ name }) => name === text) ? text : text.split(',')))
    .map((name) => columnNamed(file.columns, name, 'category_field').name);
  const features =
    feature?.map((text) => parseFeature(text, file, direction)) ??
    inferFeatures(file, partition, direction, say);
  return checked({
    name: 'file',
    source: { indices: [], time_field: file.timeField },
    analyses: [{ features, partition }],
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

async function tableOf(
  file: DataFile,
  config: DetectorConfig,
  { job, from = -Infinity, until = Infinity }: DetectOptions,
): Promise<RowTable> {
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
  const table = new RowTable(
    [...readings].map(([name, reading]) => ({ name, numeric: reading === 'number' })),
  );
  for await (const records of file.records(readings)) {
    for (const record of records) if (record.time >= from && record.time < until) table.add(record);
  }
  if (table.size === 0) throw new InputError('file', 'has no readable row in the period asked for');
  return table;
}

function* rowsOf(table: RowTable, order: Uint32Array, config: DetectorConfig): Generator<Row> {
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
): Promise<Detection> {
  const options = parse(detectOptionsSchema, given);
  const job = options.job === undefined ? undefined : jobConfig(options, say);
  const file = await openFile(input, { ...options, ...(job && timeOptions(job, options)), onNote: say });
  say({ text: describeFile(file) });
  let config = withOptions(job ? fittedToFile(job, file) : plainConfig(file, options, say), options);

  const table = await tableOf(file, config, options);
  const order = table.inTimeOrder();
  const spacing = spacingOf(table, order, config, say);
  if (!job && !options.category_field) suggestCategory(file, spacing, say);
  if (!job && options.interval === undefined) {
    const counts = featuresOf(config).some((feature) => /count|info_content/.test(feature.function));
    const [interval, reason] = inferInterval(spacing, counts);
    say({
      option: 'interval',
      text: `Interval: ${formatDuration(interval)}, ${reason}. To choose, set \`interval\`.`,
    });
    config = { ...config, interval_ms: interval };
  }
  if (!job) checkEntities(config, spacing);
  checkSpan(table, order, config.interval_ms, say);

  const keeps = (result: SeriesResult): boolean =>
    options.all || (job ? result.record !== undefined : result.anomaly_grade > 0);
  return {
    config,
    isJob: job !== undefined,
    all: options.all ?? false,
    rows: table.size,
    ...(await scoreRows(config, rowsOf(table, order, config), keeps)),
  };
}
