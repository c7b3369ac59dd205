import { CATEGORY_FIELD, splitFields } from '../../common/analysis';
import type { Explanation } from '../../common/causes';
import { DAY, MINUTE } from '../../common/duration';
import { severityOf, type SeriesResult } from '../../common/result';
import { describeRecord } from '../../server/dialects/ml/records';
import { localTime } from '../../common/time/local_time';
import { featuresOf } from '../../server/source/needs';
import { RESULT_SCHEMA_VERSION, storedSeries } from '../../server/store/result_documents';
import type { Explanations } from '../explain/anomalies';
import { placeNote } from '../explain/output';
import { jsonLine, printable, tableLines, type TableColumn } from '../terminal';
import type { Detection } from './detect_file';

type Columns = Array<TableColumn<SeriesResult>>;

const LONGEST = { name: 40, template: 60, sentence: 300 };
const FIGURE = new Intl.NumberFormat('en', { maximumSignificantDigits: 6 });

/** A job's records as the `_ml` API gives them, and other results as they are stored. */
export function* documentLines(
  { config, isJob, results }: Detection,
  explanations?: Explanations,
): Generator<string> {
  for (const result of results) {
    const { record, data_end_time: end } = result;
    // As if each interval had been read at its end, so that a file always prints the same.
    const provenance = {
      schema_version: RESULT_SCHEMA_VERSION,
      detector_id: config.name,
      execution_start_time: end,
      execution_end_time: end,
    };
    const document =
      isJob && record
        ? describeRecord(config.name, config, { ...result, record })
        : storedSeries(result, provenance);
    yield jsonLine({ ...document, explanation: explanations?.(result) });
  }
}

/** In the zone of the analysis, and no finer than its interval. */
export function timeText(
  { config: { interval_ms: interval, model }, periods }: Detection,
  time: number,
): string {
  const inDays = interval % DAY === 0 && (model.time_zone === 'UTC' || periods !== undefined);
  const shape = inDays ? 'yyyy-MM-dd' : interval % MINUTE === 0 ? 'yyyy-MM-dd HH:mm' : 'yyyy-MM-dd HH:mm:ss';
  return new Date(localTime(time, model.time_zone)).toISOString().slice(0, shape.length).replace('T', ' ');
}

/** Without its day, if that is the day of `start`. */
export function endText(detection: Detection, start: number, end: number): string {
  const [[day], text] = [timeText(detection, start).split(' '), timeText(detection, end)];
  return text.replace(`${day} `, '');
}

function timeColumn(detection: Detection): Columns {
  const title = `time (${detection.config.model.time_zone})`;
  return [{ title, cell: ({ data_start_time: start }) => timeText(detection, start) }];
}

function lasting(detection: Detection, result: SeriesResult): string {
  const end = detection.endOf(result);
  if (detection.isJob || detection.all || end <= result.data_end_time) return '';
  return `, until ${endText(detection, result.data_start_time, end)}`;
}

function entityColumns({ config, templates, plan, all }: Detection): Columns {
  // An alarm's sentence quotes its message.
  const isShown = (field: string): boolean => field !== CATEGORY_FIELD || !plan || all;
  return [...new Set(config.analyses.flatMap(splitFields))].filter(isShown).map((field) => ({
    title: printable(field, LONGEST.name),
    cell: ({ entity }) => {
      const value = entity?.find(({ name }) => name === field)?.value ?? '';
      const template = field === CATEGORY_FIELD && templates.get(value);
      return template ? printable(`${value} ${template}`, LONGEST.template) : printable(value, LONGEST.name);
    },
  }));
}

function featureColumns({ config }: Detection): Columns {
  return featuresOf(config).flatMap(({ id, name }) =>
    (['data', 'expected'] as const).map((part) => ({
      title: part === 'data' ? printable(name, LONGEST.name) : part,
      right: true,
      cell: ({ feature_data }: SeriesResult) => {
        const value = feature_data.find(({ feature_id }) => feature_id === id)?.[part];
        return value === undefined ? '' : FIGURE.format(value);
      },
    })),
  );
}

function explanationOf(
  { config, plan }: Detection,
  { record, entity = [], error = '' }: SeriesResult,
  found?: Explanation,
): string {
  if (!record) return error;
  // Influencers go by one interval, and causes by the whole anomaly.
  if (found?.verdict === 'located') return printable(record.sentence, LONGEST.sentence);
  // A plan's influencers are for its error rates, and say nothing of the other analyses that run beside them.
  const tested = featuresOf(config).find(({ id }) => id === record.feature_id)?.where ?? [];
  const isTelling = (field: string): boolean =>
    !entity.some(({ name }) => name === field) &&
    (plan?.kind !== 'events' || tested.some((each) => each.field === field));
  const others = record.influencers?.filter(({ field }) => isTelling(field)) ?? [];
  const blamed = others.map(({ field, values }) => `${field}: ${values.join(', ')}`).join('; ');
  return printable(blamed ? `${record.sentence} (${blamed})` : record.sentence, LONGEST.sentence);
}

/** No lines if there are no results. */
export function resultTable(detection: Detection, explanations?: Explanations): Iterable<string> {
  const { results, isJob, all } = detection;
  const [first] = results;
  const grade: Columns = [
    {
      title: 'grade',
      right: true,
      cell: ({ anomaly_grade: value }) => (value > 0 ? Math.max(0.01, value).toFixed(2) : ''),
    },
  ];
  const columns: Columns = [
    ...timeColumn(detection),
    ...entityColumns(detection),
    ...(all ? featureColumns(detection) : []),
    { title: 'severity', cell: ({ record }) => (record ? severityOf(record.score) : '') },
    { title: 'score', right: true, cell: ({ record }) => (record ? `${Math.floor(record.score)}` : '') },
    ...(isJob ? [] : grade),
    {
      title: 'what happened',
      cell: (result) =>
        explanationOf(detection, result, explanations?.(result)) +
        lasting(detection, result) +
        placeNote(explanations?.(result)),
    },
  ];
  return first ? tableLines(columns, results) : [];
}
